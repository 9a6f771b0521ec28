#include "theory/mesh.h"

#include <math.h>
#include <stdlib.h>

/* The facts of one row or column of k routers. */
static sp_mesh_facts line_facts(const sp_mesh_config *mesh, uint32_t k)
{
    if (k == 1)
        return (sp_mesh_facts){0};
    if (mesh->topology == SP_MESH_TORUS)
        return (sp_mesh_facts){.links = 2 * k,
                               .degree = 2,
                               .diameter = k / 2,
                               .mean_distance = floor(k * (k / 4.0)) / k,
                               .bisection = {2}};
    return (sp_mesh_facts){.links = 2 * (k - 1),
                           .degree = k == 2 ? 1 : 2,
                           .diameter = k - 1,
                           .mean_distance = (k - 1.0 / k) / 3,
                           .bisection = {1}};
}

/* A mesh is the Cartesian product of a row and a column. */
sp_mesh_facts sp_mesh_facts_of(const sp_mesh_config *mesh)
{
    sp_mesh_facts row = line_facts(mesh, mesh->columns);
    sp_mesh_facts column = line_facts(mesh, mesh->rows);
    return (sp_mesh_facts){sp_theory_mesh_nodes(mesh),
                           row.links * mesh->rows + column.links * mesh->columns,
                           row.degree + column.degree,
                           row.diameter + column.diameter,
                           row.mean_distance + column.mean_distance,
                           {row.bisection[0] * mesh->rows, column.bisection[0] * mesh->columns}};
}

uint32_t sp_theory_mesh_nodes(const sp_mesh_config *mesh)
{
    return mesh->rows * mesh->columns;
}

uint32_t sp_theory_mesh_distance(const sp_mesh_config *mesh, uint32_t from, uint32_t to)
{
    div_t a = div((int)from, (int)mesh->columns);
    div_t b = div((int)to, (int)mesh->columns);
    double x = a.rem - b.rem;
    double y = a.quot - b.quot;
    /* remainder() gives the difference that is nearest to zero. */
    if (mesh->topology == SP_MESH_TORUS)
        return (uint32_t)(fabs(remainder(x, mesh->columns)) + fabs(remainder(y, mesh->rows)));
    return (uint32_t)(fabs(x) + fabs(y));
}

bool sp_theory_mesh_node_at(const sp_mesh_config *mesh, sp_place place, uint32_t *node)
{
    if (place.kind == SP_AT_COORDINATES) {
        *node = place.row * mesh->columns + place.column;
        return place.column < mesh->columns && place.row < mesh->rows;
    }
    *node = place.index;
    return place.kind == SP_AT_INDEX && place.index < sp_theory_mesh_nodes(mesh);
}

bool sp_theory_mesh_hops(const sp_mesh_config *mesh, sp_place from, sp_place to, double *hops)
{
    uint32_t a;
    uint32_t b;
    if (!sp_theory_mesh_node_at(mesh, from, &a) || !sp_theory_mesh_node_at(mesh, to, &b))
        return false;
    *hops = sp_theory_mesh_distance(mesh, a, b);
    return true;
}

/* The links of a ring can wait for each other in a cycle if a route takes two of them. */
uint32_t sp_theory_mesh_needed_vcs(const sp_mesh_config *mesh)
{
    bool has_cycle =
        mesh->topology == SP_MESH_TORUS && (line_facts(mesh, mesh->columns).diameter >= 2 ||
                                            line_facts(mesh, mesh->rows).diameter >= 2);
    return 1U + has_cycle + (mesh->routing == SP_ROUTING_ADAPTIVE);
}

sp_router_costs sp_router_costs_of(const sp_router_config *router)
{
    uint32_t body = router->switch_alloc_cycles + router->crossbar_cycles;
    if (router->single_cycle || (!body && !router->link_cycles))
        return (sp_router_costs){
            .hop = 1, .ends = 1, .link_loop = 2, .source_loop = 1, .sink_loop = 2};
    uint32_t head = router->route_cycles + router->vc_alloc_cycles;
    /* A node's two links take a cycle each, and so does its interface, unless the router's own
     * links or stages take no time. */
    uint32_t node_links = router->link_cycles ? 2 : 0;
    uint32_t interface = body ? 1 : 0;
    /* A buffer's slot is free after switch allocation, and never within the same cycle. */
    uint32_t freeing = router->switch_alloc_cycles ? router->switch_alloc_cycles : 1;
    return (sp_router_costs){.head = head,
                             .hop = head + body + router->link_cycles,
                             .ends = interface + node_links + head + body,
                             .link_loop =
                                 body + 2 * router->link_cycles + freeing + router->credit_cycles,
                             .source_loop = interface + node_links + freeing,
                             .sink_loop = body + node_links + 1 + router->credit_cycles};
}

/* From head to tail. Flits follow at one a cycle, but stall after each full buffer until the first
 * credit is back. No loop is longer than a link's, and a source's is no longer than a sink's. */
static double tail_cycles(const sp_mesh_config *mesh, double hops, uint64_t flits)
{
    sp_router_costs costs = sp_router_costs_of(&mesh->router);
    double loop = hops > 0 ? costs.link_loop : costs.sink_loop;
    uint64_t stalls = mesh->buffer_flits ? (flits - 1) / mesh->buffer_flits : 0;
    return (double)(flits - 1) + (double)stalls * fdim(loop, mesh->buffer_flits);
}

double sp_theory_mesh_idle_cycles(const sp_mesh_config *mesh, double hops, uint64_t flits)
{
    sp_router_costs costs = sp_router_costs_of(&mesh->router);
    return costs.ends + hops * costs.hop + tail_cycles(mesh, hops, flits);
}

double sp_theory_mesh_least_cycles(const sp_scenario *scenario, double hops)
{
    return hops * sp_router_costs_of(&scenario->mesh.router).hop +
           sp_theory_mesh_sizes_of(scenario).smallest - 1;
}

/* The rule counts two cycles for each flit that a port can buffer. If a packet takes longer than a
 * buffer to pass, the packet's time counts instead. A packet with no hops still passes a router. */
double sp_theory_mesh_most_cycles(const sp_scenario *scenario, double hops)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    if (!mesh->buffer_flits)
        return INFINITY;
    hops = fmax(hops, 1);
    uint32_t flits = sp_theory_mesh_sizes_of(scenario).largest;
    double tail = tail_cycles(mesh, hops, flits);
    uint32_t hop_cycles = sp_router_costs_of(&mesh->router).hop;
    double idle = hop_cycles == 1 ? hops + tail : sp_theory_mesh_idle_cycles(mesh, hops, flits);
    return idle + 2 * hops * fmax(mesh->vcs, 1) * fmax(mesh->buffer_flits, tail + hop_cycles);
}
