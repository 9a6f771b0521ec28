#include "scenario/network/mesh.h"

#include "base/units.h"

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

uint32_t sp_mesh_hop_cycles(const sp_router_config *router)
{
    sp_mesh_timing timing = sp_mesh_timing_of(router);
    return timing.route + timing.vc_alloc + timing.flight;
}

/* Round a ring of three, no packet takes two links, so none waits for one while holding another. */
uint32_t sp_mesh_escape_vcs(const sp_mesh_config *mesh)
{
    return mesh->topology == SP_MESH_TORUS && (mesh->columns > 3 || mesh->rows > 3) ? 2 : 1;
}

bool sp_mesh_may_deadlock(const sp_mesh_config *mesh)
{
    return mesh->vcs < sp_mesh_escape_vcs(mesh) + (mesh->routing == SP_ROUTING_ADAPTIVE);
}

static uint32_t apart(const sp_mesh_config *mesh, uint32_t a, uint32_t b, uint32_t k)
{
    uint32_t straight = a > b ? a - b : b - a;
    return mesh->topology == SP_MESH_TORUS ? (uint32_t)sp_min(straight, k - straight) : straight;
}

uint32_t sp_mesh_distance(const sp_mesh_config *mesh, uint32_t from, uint32_t to)
{
    return apart(mesh, from % mesh->columns, to % mesh->columns, mesh->columns) +
           apart(mesh, from / mesh->columns, to / mesh->columns, mesh->rows);
}

static bool locate(const sp_mesh_config *mesh, sp_place *place)
{
    if (place->kind == SP_AT_COORDINATES && place->column < mesh->columns &&
        place->row < mesh->rows)
        *place = (sp_place){SP_AT_INDEX, .index = place->row * mesh->columns + place->column};
    return place->kind == SP_AT_INDEX && place->index < sp_mesh_nodes(mesh);
}

bool sp_mesh_hops(const sp_mesh_config *mesh, sp_place from, sp_place to, double *hops)
{
    if (!locate(mesh, &from) || !locate(mesh, &to))
        return false;
    *hops = sp_mesh_distance(mesh, from.index, to.index);
    return true;
}

double sp_mesh_diameter(const sp_mesh_config *mesh)
{
    uint32_t around = mesh->columns / 2 + mesh->rows / 2;
    return mesh->topology == SP_MESH_TORUS ? around : mesh->columns + mesh->rows - 2;
}

/* From head to tail. Each buffer's worth of flits takes a trip of the slowest credit on the way. */
static double tail_cycles(const sp_mesh_config *mesh, double hops, uint64_t flits)
{
    sp_mesh_timing timing = sp_mesh_timing_of(&mesh->router);
    uint64_t trip =
        hops > 0 ? timing.flight + timing.credit
                 : sp_max(timing.inject + timing.inject_credit, timing.eject + timing.eject_credit);
    uint64_t depth = mesh->buffer_flits ? mesh->buffer_flits : trip;
    uint64_t cycles = (flits - 1) / depth * sp_max(depth, trip) + (flits - 1) % depth;
    return (double)cycles;
}

double sp_mesh_idle_cycles(const sp_mesh_config *mesh, double hops, uint64_t flits)
{
    sp_mesh_timing timing = sp_mesh_timing_of(&mesh->router);
    return timing.inject + hops * sp_mesh_hop_cycles(&mesh->router) + timing.route +
           timing.vc_alloc + timing.eject + tail_cycles(mesh, hops, flits);
}

double sp_mesh_least_cycles(const sp_scenario *scenario, double hops)
{
    return hops * sp_mesh_hop_cycles(&scenario->mesh.router) + sp_mesh_sizes_of(scenario).smallest -
           1;
}

/* The rule counts two cycles for each flit that a port can buffer. Where packets are longer than
 * that, it is a packet that one waits for. A packet that needs no link still passes one router. */
double sp_mesh_most_cycles(const sp_scenario *scenario, double hops)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    if (!mesh->buffer_flits)
        return INFINITY;
    hops = fmax(hops, 1);
    uint32_t flits = sp_mesh_sizes_of(scenario).largest;
    double tail = tail_cycles(mesh, hops, flits);
    uint32_t hop_cycles = sp_mesh_hop_cycles(&mesh->router);
    double idle = hop_cycles == 1 ? hops + tail : sp_mesh_idle_cycles(mesh, hops, flits);
    return idle + 2 * hops * fmax(mesh->vcs, 1) * fmax(mesh->buffer_flits, tail + hop_cycles);
}
