/* A fat tree of routers, the k-ary n-tree: n levels of k^(n-1) routers, numbered from the leaves
 * up. Ports 0 to k - 1 lead up, and the next k down. A link between levels l and l + 1 changes
 * digit l of a router's position. */
#include "scenario/network/mesh.h"

static sp_noc_shape shape(const sp_mesh_config *mesh)
{
    uint32_t k = (uint32_t)mesh->radix.value;
    uint64_t width = sp_limited_power(k, mesh->levels.value - 1);
    return (sp_noc_shape){mesh->levels.value * width, k * width, mesh->levels.value > 1 ? 2 * k : 0,
                          k, 2 * (uint32_t)mesh->levels.value - 1};
}

static void lay_out(const sp_mesh_config *mesh, sp_noc_layout *layout)
{
    uint32_t k = (uint32_t)mesh->radix.value;
    uint32_t width = layout->nodes / k;
    for (uint32_t first = 0, weight = 1; weight < width; first += width, weight *= k)
        for (uint32_t position = 0; position < width; position++) {
            uint32_t digit = position / weight % k;
            for (uint32_t port = 0; port < k; port++) {
                uint32_t child = first + position;
                uint32_t parent = child + width - digit * weight + port * weight;
                sp_noc_join(layout, child, port, parent, k + digit, mesh->router.link_cycles);
                sp_noc_join(layout, parent, k + digit, child, port, mesh->router.link_cycles);
            }
        }
    for (uint32_t node = 0; node < layout->nodes; node++)
        sp_noc_attach(layout, node, node / k, node / k, node % k, 1);
}

const sp_noc_topology sp_noc_fat_tree = {.keys = SP_TREE_KEYS,
                                         .usual_routing = SP_ROUTING_NEAREST_ANCESTOR,
                                         .routings = 1 << SP_ROUTING_NEAREST_ANCESTOR,
                                         .shape = shape,
                                         .lay_out = lay_out};
