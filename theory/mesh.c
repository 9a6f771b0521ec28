#include "theory/mesh.h"

#include <math.h>
#include <stdlib.h>

#include "theory/noc/noc.h"

bool sp_theory_mesh_is_planar(const sp_mesh_config *mesh)
{
    return (mesh->topology == SP_MESH_OPEN || mesh->topology == SP_MESH_TORUS) &&
           !mesh->depths.count && sp_count_or(mesh->concentration, 1) == 1 &&
           !mesh->floorplan.columns.known;
}

bool sp_theory_mesh_has_planar_routes(const sp_mesh_config *mesh)
{
    return sp_theory_mesh_is_planar(mesh) &&
           (mesh->routing == SP_ROUTING_XY || mesh->routing == SP_ROUTING_ADAPTIVE);
}

/* The router's own cycles in 1,000 of a link. */
static uint32_t speed_of(const sp_router_config *router)
{
    return router->internal_speedup.known ? (uint32_t)round(router->internal_speedup.value * 1000)
                                          : 1000;
}

bool sp_theory_mesh_is_basic(const sp_mesh_config *mesh)
{
    const sp_router_config *router = &mesh->router;
    return sp_theory_mesh_has_planar_routes(mesh) && !mesh->class_vcs.known &&
           !router->wait_for_tail_credit && speed_of(router) == 1000 &&
           sp_count_or(router->input_speedup, 1) == 1 &&
           sp_count_or(router->output_speedup, 1) == 1;
}

static bool has_two_legs(const sp_mesh_config *mesh)
{
    return mesh->routing == SP_ROUTING_VALIANT || mesh->routing == SP_ROUTING_UGAL;
}

sp_mesh_facts sp_mesh_facts_of(const sp_mesh_config *mesh)
{
    sp_noc noc;
    bool is_open = sp_noc_open(&noc, mesh);
    sp_mesh_facts facts = {noc.nodes, .routers = noc.routers,
                           .shortest_link = mesh->router.link_cycles,
                           .longest_link = mesh->router.link_cycles, .longest_node_link = 1};
    if (is_open)
        noc.topology->facts(&noc, &facts);
    facts.longest_route = facts.diameter * (has_two_legs(mesh) ? 2 : 1);
    sp_noc_close(&noc);
    return facts;
}

uint32_t sp_theory_mesh_nodes(const sp_mesh_config *mesh)
{
    return sp_noc_theory_of(mesh)->nodes(mesh);
}

static uint32_t planar_distance(const sp_mesh_config *mesh, uint32_t from, uint32_t to)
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

uint32_t sp_theory_mesh_distance(const sp_mesh_config *mesh, uint32_t from, uint32_t to)
{
    if (sp_theory_mesh_is_planar(mesh))
        return planar_distance(mesh, from, to);
    sp_noc noc;
    uint32_t hops = 0;
    if (sp_noc_open(&noc, mesh))
        hops = sp_noc_hops(&noc, noc.topology->attachment(&noc, from).source,
                           noc.topology->attachment(&noc, to).sink);
    sp_noc_close(&noc);
    /* A detour over two global links may be shorter than a dragonfly's minimal route. */
    return mesh->topology == SP_MESH_DRAGONFLY && has_two_legs(mesh) && hops > 2 ? 2 : hops;
}

bool sp_theory_mesh_node_at(const sp_mesh_config *mesh, sp_place place, uint32_t *node)
{
    if (place.kind == SP_AT_COORDINATES) {
        *node = place.row * mesh->columns + place.column;
        return sp_theory_mesh_is_planar(mesh) && place.column < mesh->columns &&
               place.row < mesh->rows;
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

/* Each leg, or each order of the dimensions, needs classes of its own. */
uint32_t sp_theory_mesh_needed_vcs(const sp_mesh_config *mesh)
{
    uint32_t classes = sp_noc_theory_of(mesh)->vc_classes(mesh);
    if (has_two_legs(mesh) || mesh->routing == SP_ROUTING_XY_YX)
        return 2 * classes;
    return classes + (mesh->routing == SP_ROUTING_ADAPTIVE);
}

/* In m cycles a faster router takes m x speed / 1,000 steps, rounded up or down. A flit leaves at
 * the end of the cycle that has its last step. */
static sp_router_costs faster_costs(const sp_router_config *router, uint32_t head)
{
    uint32_t speed = speed_of(router);
    uint32_t steps = head + router->switch_alloc_cycles + router->crossbar_cycles;
    uint32_t least = (steps - 1) * 1000 / speed + 1;
    uint32_t most = (steps * 1000 + speed - 1) / speed;
    uint32_t node_links = router->link_cycles ? 2 : 0;
    return (sp_router_costs){.head = least - 1,
                             .hop = least + router->link_cycles,
                             .ends = 1 + node_links + least,
                             .link_loop = 2 + 2 * router->link_cycles + router->credit_cycles,
                             .source_loop = 2 + node_links,
                             .sink_loop = 2 + node_links + router->credit_cycles,
                             .slack = most - least};
}

sp_router_costs sp_router_costs_of(const sp_router_config *router)
{
    uint32_t body = router->switch_alloc_cycles + router->crossbar_cycles;
    if (router->single_cycle || (!body && !router->link_cycles))
        return (sp_router_costs){
            .hop = 1, .ends = 1, .link_loop = 2, .source_loop = 1, .sink_loop = 2};
    uint32_t head = router->route_cycles + router->vc_alloc_cycles;
    /* Speculation runs the two allocators side by side. */
    if (router->speculative)
        head = router->route_cycles +
               (uint32_t)fdim(router->vc_alloc_cycles, router->switch_alloc_cycles);
    if (speed_of(router) > 1000)
        return faster_costs(router, head);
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

double sp_theory_mesh_least_hop(const sp_mesh_config *mesh)
{
    sp_router_config router = mesh->router;
    /* Only these two can have links that are shorter than link_cycles, and none is under a cycle.
     */
    if (mesh->topology == SP_MESH_GRAPH && router.link_cycles > 1)
        router.link_cycles = 1;
    else if (mesh->topology == SP_MESH_DRAGONFLY)
        router.link_cycles = sp_mesh_facts_of(mesh).shortest_link;
    return sp_router_costs_of(&router).hop;
}

double sp_theory_mesh_least_cycles(const sp_scenario *scenario, double hops)
{
    const sp_conventions *stated = &scenario->conventions;
    double later_flits =
        stated->latency_ends == SP_TO_HEAD ? 0 : sp_theory_mesh_sizes_of(scenario).smallest - 1;
    return hops * sp_theory_mesh_least_hop(&scenario->mesh) +
           later_flits * sp_convention_count(stated->cycles_per_flit);
}

sp_mesh_config sp_theory_mesh_slowest(const sp_mesh_config *mesh)
{
    sp_mesh_facts facts = sp_mesh_facts_of(mesh);
    sp_mesh_config slow = *mesh;
    slow.router.internal_speedup.known = false;
    slow.router.link_cycles = facts.longest_link + facts.longest_node_link - 1;
    return slow;
}

/* Beyond the basic mesh, the rule below takes the longest links and the longest routes, counts the
 * rivals of a larger router, and lets each packet hold its VC for a trip of the credits. */
static double most_cycles_in_network(const sp_scenario *scenario, double hops)
{
    sp_mesh_facts facts = sp_mesh_facts_of(&scenario->mesh);
    sp_mesh_config slow = sp_theory_mesh_slowest(&scenario->mesh);
    sp_router_costs costs = sp_router_costs_of(&slow.router);
    uint32_t flits = sp_theory_mesh_sizes_of(scenario).largest;
    double ports = fmax(1, (facts.degree + (double)facts.nodes / facts.routers) / 5);
    hops = 1 + (has_two_legs(&slow) ? facts.longest_route : hops);
    double held = tail_cycles(&slow, hops, flits) + costs.hop +
                  (slow.router.wait_for_tail_credit ? costs.link_loop : 0);
    return sp_theory_mesh_idle_cycles(&slow, hops, flits) + facts.longest_node_link +
           2 * hops * ports * fmax(slow.vcs, 1) * fmax(slow.buffer_flits, held);
}

/* The rule counts two cycles for each flit that a port can buffer. If a packet takes longer than a
 * buffer to pass, the packet's time counts instead. A packet with no hops still passes a router. */
double sp_theory_mesh_most_cycles(const sp_scenario *scenario, double hops)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    if (!mesh->buffer_flits)
        return INFINITY;
    /* A detour through a third node may double the route. */
    hops *= scenario->conventions.routes == SP_ROUTES_NON_MINIMAL ? 2 : 1;
    if (!sp_theory_mesh_is_basic(mesh))
        return most_cycles_in_network(scenario, hops) *
               sp_convention_count(scenario->conventions.cycles_per_flit);
    hops = fmax(hops, 1);
    uint32_t flits = sp_theory_mesh_sizes_of(scenario).largest;
    double tail = tail_cycles(mesh, hops, flits);
    uint32_t hop_cycles = sp_router_costs_of(&mesh->router).hop;
    double idle = hop_cycles == 1 ? hops + tail : sp_theory_mesh_idle_cycles(mesh, hops, flits);
    return (idle + 2 * hops * fmax(mesh->vcs, 1) * fmax(mesh->buffer_flits, tail + hop_cycles)) *
           sp_convention_count(scenario->conventions.cycles_per_flit);
}
