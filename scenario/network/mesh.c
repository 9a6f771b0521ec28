#include "scenario/network/mesh.h"

#include "base/units.h"

const sp_mesh_links *sp_mesh_links_of(const sp_mesh_config *mesh)
{
    static const sp_mesh_links *const topologies[] = {
        [SP_MESH_OPEN] = &sp_open_mesh_links,
        [SP_MESH_TORUS] = &sp_torus_links,
    };
    return topologies[mesh->topology];
}

uint32_t sp_mesh_distance(const sp_mesh_config *mesh, uint32_t from, uint32_t to)
{
    const sp_mesh_links *links = sp_mesh_links_of(mesh);
    return links->distance(mesh->columns, from % mesh->columns, to % mesh->columns) +
           links->distance(mesh->rows, from / mesh->columns, to / mesh->columns);
}

sp_mesh_timing sp_mesh_timing_of(const sp_router_config *router)
{
    uint32_t inside = router->switch_alloc_cycles + router->crossbar_cycles;
    if (router->single_cycle || inside + router->link_cycles == 0)
        return (sp_mesh_timing){
            .flight = 1, .eject = 1, .inject_credit = 1, .credit = 1, .eject_credit = 1};
    uint32_t local_link = router->link_cycles > 0;
    uint32_t release = (uint32_t)sp_max(router->switch_alloc_cycles, 1);
    return (sp_mesh_timing){.route = router->route_cycles,
                            .vc_alloc = router->vc_alloc_cycles,
                            .inject = (inside > 0) + local_link,
                            .flight = inside + router->link_cycles,
                            .eject = inside + local_link,
                            .inject_credit = release + local_link,
                            .credit = release + router->link_cycles + router->credit_cycles,
                            .eject_credit = 1 + local_link + router->credit_cycles};
}
