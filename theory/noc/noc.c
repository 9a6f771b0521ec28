#include "theory/noc/noc.h"

const sp_noc_theory *sp_noc_theory_of(const sp_mesh_config *mesh)
{
    static const sp_noc_theory *const topologies[] = {
        [SP_MESH_OPEN] = &sp_grid_theory,
        [SP_MESH_TORUS] = &sp_grid_theory,
        [SP_MESH_FLATTENED_BUTTERFLY] = &sp_grid_theory,
        [SP_MESH_BUTTERFLY] = &sp_butterfly_theory,
        [SP_MESH_FAT_TREE] = &sp_router_tree_theory,
        [SP_MESH_DRAGONFLY] = &sp_dragonfly_theory,
        [SP_MESH_GRAPH] = &sp_router_graph_theory,
    };
    return topologies[mesh->topology];
}

bool sp_noc_open(sp_noc *noc, const sp_mesh_config *mesh)
{
    const sp_noc_theory *topology = sp_noc_theory_of(mesh);
    *noc = (sp_noc){mesh, topology, topology->nodes(mesh), .routers = topology->routers(mesh)};
    return !topology->open || topology->open(noc);
}

void sp_noc_close(sp_noc *noc)
{
    sp_arena_free(&noc->storage);
}

uint32_t sp_noc_hops(const sp_noc *noc, uint32_t from, uint32_t to)
{
    uint32_t count = 0;
    for (sp_noc_hop hops[SP_MOST_NEXT_HOPS];
         from != to && noc->topology->next(noc, from, to, false, hops); count++)
        from = hops[0].router;
    return count;
}
