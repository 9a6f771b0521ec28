/* A k-ary n-fly: n levels of k^(n-1) routers, from the sources to the sinks. Output p of a router
 * sets one digit of its position to p, and the levels take the digits from the highest down. */
#include "scenario/network/mesh.h"

static sp_noc_shape shape(const sp_mesh_config *mesh)
{
    uint32_t k = (uint32_t)mesh->radix.value;
    uint64_t width = sp_limited_power(k, mesh->levels.value - 1);
    return (sp_noc_shape){mesh->levels.value * width, k * width, mesh->levels.value > 1 ? k : 0, k,
                          (uint32_t)mesh->levels.value};
}

static void lay_out(const sp_mesh_config *mesh, sp_noc_layout *layout)
{
    uint32_t k = (uint32_t)mesh->radix.value;
    uint32_t width = layout->nodes / k;
    uint32_t last_level = layout->routers - width;
    for (uint32_t first = 0, weight = width / k; first < last_level; first += width, weight /= k)
        for (uint32_t position = 0; position < width; position++) {
            uint32_t digit = position / weight % k;
            for (uint32_t port = 0; port < k; port++)
                sp_noc_join(layout, first + position, port,
                            first + width + position - digit * weight + port * weight, digit,
                            mesh->router.link_cycles);
        }
    for (uint32_t node = 0; node < layout->nodes; node++)
        sp_noc_attach(layout, node, node / k, last_level + node / k, node % k, 1);
}

const sp_noc_topology sp_noc_butterfly = {.keys = SP_TREE_KEYS,
                                          .usual_routing = SP_ROUTING_DESTINATION_TAG,
                                          .routings = 1 << SP_ROUTING_DESTINATION_TAG,
                                          .shape = shape,
                                          .lay_out = lay_out};
