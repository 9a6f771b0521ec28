#include "scenario/network/mesh.h"

#include "base/units.h"

const char *const sp_mesh_topology_names[] = {[SP_MESH_OPEN] = "mesh",
                                              [SP_MESH_TORUS] = "torus",
                                              [SP_MESH_FLATTENED_BUTTERFLY] = "flattened_butterfly",
                                              [SP_MESH_BUTTERFLY] = "butterfly",
                                              [SP_MESH_FAT_TREE] = "fat_tree",
                                              [SP_MESH_DRAGONFLY] = "dragonfly",
                                              [SP_MESH_GRAPH] = "graph",
                                              NULL};

const char *const sp_mesh_routing_names[] = {[SP_ROUTING_XY] = "xy",
                                             [SP_ROUTING_ADAPTIVE] = "adaptive",
                                             [SP_ROUTING_XY_YX] = "xy_yx",
                                             [SP_ROUTING_TABLE] = "table",
                                             [SP_ROUTING_NEAREST_ANCESTOR] = "nearest_ancestor",
                                             [SP_ROUTING_DESTINATION_TAG] = "destination_tag",
                                             [SP_ROUTING_MINIMAL] = "minimal",
                                             [SP_ROUTING_VALIANT] = "valiant",
                                             [SP_ROUTING_UGAL] = "ugal",
                                             NULL};

const sp_noc_topology *sp_noc_topology_of(const sp_mesh_config *mesh)
{
    static const sp_noc_topology *const topologies[] = {
        [SP_MESH_OPEN] = &sp_noc_open_mesh,
        [SP_MESH_TORUS] = &sp_noc_torus,
        [SP_MESH_FLATTENED_BUTTERFLY] = &sp_noc_flattened_butterfly,
        [SP_MESH_BUTTERFLY] = &sp_noc_butterfly,
        [SP_MESH_FAT_TREE] = &sp_noc_fat_tree,
        [SP_MESH_DRAGONFLY] = &sp_noc_dragonfly,
        [SP_MESH_GRAPH] = &sp_noc_graph,
    };
    return topologies[mesh->topology];
}

uint32_t sp_mesh_nodes(const sp_mesh_config *mesh)
{
    return (uint32_t)sp_noc_topology_of(mesh)->shape(mesh).nodes;
}

uint64_t sp_limited_power(uint64_t base, uint64_t exponent)
{
    uint64_t power = 1;
    for (uint64_t i = 0; i < exponent; i++)
        power = sp_min(power * base, UINT32_MAX);
    return power;
}

bool sp_mesh_is_planar(const sp_mesh_config *mesh)
{
    return (mesh->topology == SP_MESH_OPEN || mesh->topology == SP_MESH_TORUS) &&
           !mesh->depths.count && sp_or_one(mesh->concentration) == 1 &&
           !mesh->floorplan.columns.known;
}

static uint32_t links_along(const sp_mesh_config *mesh, uint32_t k, uint32_t from, uint32_t to)
{
    uint32_t apart = from > to ? from - to : to - from;
    return mesh->topology == SP_MESH_TORUS ? (uint32_t)sp_min(apart, k - apart) : apart;
}

uint32_t sp_mesh_distance(const sp_mesh_config *mesh, uint32_t from, uint32_t to)
{
    return links_along(mesh, mesh->columns, from % mesh->columns, to % mesh->columns) +
           links_along(mesh, mesh->rows, from / mesh->columns, to / mesh->columns);
}

bool sp_mesh_has_link_delays(const sp_mesh_config *mesh)
{
    bool has_delays = mesh->floorplan.wire_delay || mesh->global_link_cycles.known;
    for (size_t i = 0; i < mesh->links.count; i++)
        has_delays |= mesh->links.items[i].cycles.known || mesh->links.items[i].return_cycles.known;
    for (size_t i = 0; i < mesh->nodes.count; i++)
        has_delays |= mesh->nodes.items[i].cycles.known;
    return has_delays;
}

uint32_t sp_router_speed(const sp_router_config *router)
{
    return router->internal_speedup.known ? (uint32_t)lround(1000 * router->internal_speedup.value)
                                          : 1000;
}

sp_mesh_timing sp_mesh_timing_of(const sp_mesh_config *mesh)
{
    const sp_router_config *router = &mesh->router;
    uint32_t inside = router->switch_alloc_cycles + router->crossbar_cycles;
    if (router->single_cycle || inside + router->link_cycles == 0)
        return (sp_mesh_timing){
            .flight = 1, .eject = 1, .inject_credit = 1, .credit = 1, .eject_credit = 1};
    uint32_t link = sp_mesh_has_link_delays(mesh) ? 1 : router->link_cycles;
    uint32_t local_link = link > 0;
    uint32_t release = (uint32_t)sp_max(router->switch_alloc_cycles, 1);
    uint32_t hidden = router->speculative
                          ? (uint32_t)sp_min(router->vc_alloc_cycles, router->switch_alloc_cycles)
                          : 0;
    /* A faster router may pass all its stages within the cycle. */
    if (sp_router_speed(router) > 1000)
        inside = release = 1;
    return (sp_mesh_timing){.route = router->route_cycles,
                            .vc_alloc = router->vc_alloc_cycles - hidden,
                            .inject = (inside > 0) + local_link,
                            .flight = inside + link,
                            .eject = inside + local_link,
                            .inject_credit = release + local_link,
                            .credit = release + link + router->credit_cycles,
                            .eject_credit = 1 + local_link + router->credit_cycles,
                            .link = link};
}
