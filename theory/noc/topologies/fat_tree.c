/* A k-ary n-tree. Level 0 has the leaves, and the links between levels l and l + 1 change digit l.
 */
#include "theory/noc/topologies/levels.h"

/* A route climbs to level l, and comes down again, unless both nodes are in one block of k^l. */
static void facts(const sp_noc *noc, sp_mesh_facts *all)
{
    const sp_mesh_config *mesh = noc->mesh;
    uint32_t above = (uint32_t)mesh->levels.value - 1;
    all->diameter = 2 * above;
    for (uint32_t level = 1; level <= above; level++)
        all->mean_distance += 2 - 2.0 * sp_levels_power(mesh, level) / noc->nodes;
    all->links = 2 * above * noc->nodes;
    all->degree = (above < 2 ? above : 2) * (uint32_t)mesh->radix.value;
    all->cut_links = 2 * sp_levels_cut(mesh);
}

static sp_noc_attachment attachment(const sp_noc *noc, uint32_t node)
{
    uint32_t leaf = node / (uint32_t)noc->mesh->radix.value;
    return (sp_noc_attachment){leaf, leaf, 1};
}

static sp_noc_links links(const sp_noc *noc, uint32_t from, uint32_t to)
{
    const sp_mesh_config *mesh = noc->mesh;
    uint32_t width = sp_levels_width(mesh);
    uint32_t child = from < to ? from : to;
    uint32_t parent = from < to ? to : from;
    bool is_joined = parent / width == child / width + 1 &&
                     sp_levels_with(mesh, child + width, child / width, 0) ==
                         sp_levels_with(mesh, parent, child / width, 0);
    return (sp_noc_links){is_joined, mesh->router.link_cycles};
}

/* A router is above the leaves that share its digits from its level up. */
static uint32_t next(const sp_noc *noc, uint32_t here, uint32_t target, bool is_descending,
                     sp_noc_hop *hops)
{
    const sp_mesh_config *mesh = noc->mesh;
    uint32_t k = (uint32_t)mesh->radix.value;
    uint32_t width = sp_levels_width(mesh);
    uint32_t level = here / width;
    uint32_t leaves = sp_levels_power(mesh, level);
    (void)is_descending;
    if (here % width / leaves == target % width / leaves) {
        if (level)
            hops[0] = (sp_noc_hop){sp_levels_with(mesh, here - width, level - 1,
                                                  sp_levels_digit(mesh, target, level - 1)),
                                   1};
        return level > 0;
    }
    for (uint32_t value = 0; value < k; value++)
        hops[value] = (sp_noc_hop){sp_levels_with(mesh, here + width, level, value), 1.0 / k};
    return k;
}

const sp_noc_theory sp_router_tree_theory = {sp_levels_nodes,
                                             sp_levels_routers,
                                             sp_levels_vc_classes,
                                             NULL,
                                             facts,
                                             attachment,
                                             links,
                                             next,
                                             sp_levels_is_upper};
