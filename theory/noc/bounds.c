/* The limits that the nodes' ports, a cut and the busiest link set on any network of routers. */
#include <math.h>

#include "theory/mesh_limit.h"
#include "theory/noc/noc.h"

typedef struct {
    const sp_noc *noc;
    double *arriving; /* at each node, beyond its part of the uniform traffic */
    double uniform, senders, busiest_port;
    double upper_share; /* of the sinks, those on the cut's upper side */
    double crossing[2]; /* from each side of the cut */
    sp_mesh_limit cut[2], hot_node;
    /* Of the source at hand: its side, and the shares that cross and that go to the hot node. */
    bool side;
    double crossing_share, hot_share;
    uint32_t hot;
} traffic_sums;

static bool is_sink_upper(const sp_noc *noc, uint32_t node)
{
    return noc->topology->is_upper(noc, noc->topology->attachment(noc, node).sink);
}

static void send_to(traffic_sums *all, uint32_t to, double share, double weight)
{
    all->arriving[to] += share * weight;
    all->crossing_share += share * (is_sink_upper(all->noc, to) != all->side);
    all->hot_share += share * (to == all->hot);
}

static void add_source(traffic_sums *all, const sp_scenario *scenario, uint32_t node, double weight)
{
    const sp_noc *noc = all->noc;
    bool is_matrix = scenario->traffic.pattern == SP_MATRIX;
    sp_mesh_destinations to =
        is_matrix ? (sp_mesh_destinations){0} : sp_mesh_destinations_of(scenario, node);
    all->side = noc->topology->is_upper(noc, noc->topology->attachment(noc, node).source);
    all->crossing_share = to.uniform_share * (all->side ? 1 - all->upper_share : all->upper_share);
    all->hot_share = to.uniform_share / noc->nodes;
    for (uint32_t i = 0; i < 2; i++)
        send_to(all, to.node[i], to.share[i], weight);
    for (uint32_t i = 0; i < to.group_nodes; i++)
        send_to(all, to.group_first + i, 1.0 / to.group_nodes, weight);
    for (uint32_t i = 0; is_matrix && i < noc->nodes; i++)
        send_to(all, i, scenario->traffic.matrix.items[node].items[i] / weight, weight);
    sp_note_limit(&all->cut[all->side], all->crossing_share);
    sp_note_limit(&all->hot_node, all->hot_share);
    all->crossing[all->side] += weight * all->crossing_share;
    all->uniform += weight * to.uniform_share;
    all->busiest_port = fmax(all->busiest_port, weight);
    all->senders++;
}

/* These hold for any routing. */
static void limit_by_ports_and_cut(sp_noc *noc, const sp_scenario *scenario, sp_mesh_facts facts,
                                   sp_mesh_bounds *bounds)
{
    traffic_sums all = {
        noc, sp_arena_take(&noc->storage, noc->nodes, sizeof(double)),
        .hot = scenario->traffic.pattern == SP_HOTSPOT ? scenario->traffic.hotspot_port : 0};
    for (uint32_t node = 0; node < noc->nodes; node++)
        all.upper_share += is_sink_upper(noc, node);
    all.upper_share /= noc->nodes;
    for (uint32_t node = 0; all.arriving && node < noc->nodes; node++)
        if (sp_theory_mesh_source_weight(scenario, node) > 0)
            add_source(&all, scenario, node, sp_theory_mesh_source_weight(scenario, node));
    if (!all.arriving || all.senders <= 0)
        return;
    double busiest = all.busiest_port;
    for (uint32_t node = 0; node < noc->nodes; node++)
        busiest = fmax(busiest, all.arriving[node] + all.uniform / noc->nodes);
    if (facts.cut_links) {
        busiest = fmax(busiest, fmax(all.crossing[0], all.crossing[1]) / facts.cut_links);
        sp_apply_limit(bounds, all.senders, all.cut, 2, facts.cut_links, "the bisection's links");
    }
    sp_apply_limit(bounds, all.senders, &all.hot_node, 1, 1, "the busiest node's ports");
    bounds->load = 1 / busiest;
}

/* Where routes adapt, only the mean load of the links is certain. In a dragonfly, not even that is,
 * as a detour over two global links may be the shorter route. */
static void limit_by_routes(const sp_noc *noc, const sp_noc_loads *loads, sp_mesh_facts facts,
                            sp_mesh_bounds *bounds)
{
    const sp_mesh_config *mesh = noc->mesh;
    bounds->is_exact = mesh->routing != SP_ROUTING_UGAL;
    if (!bounds->is_exact && mesh->topology == SP_MESH_DRAGONFLY)
        return;
    double busiest = sp_noc_is_oblivious(mesh) ? loads->busiest_link
                                               : loads->hops * loads->flits / fmax(facts.links, 1);
    bounds->load = 1 / fmax(1 / bounds->load, busiest);
    bounds->mean_hops = loads->hops;
    bounds->mean_longer_cycles = fdim(loads->link_cycles, loads->hops * facts.shortest_link);
}

sp_mesh_bounds sp_noc_bounds_of(const sp_scenario *scenario)
{
    sp_pattern pattern = scenario->traffic.pattern;
    sp_mesh_bounds bounds = {1, sp_theory_mesh_nodes(&scenario->mesh), 1,
                             .limited_by = "the nodes' ports"};
    if (pattern == SP_NO_PATTERN || pattern == SP_PERMUTATION || scenario->traffic.flow_bytes.known)
        return bounds;
    sp_noc noc;
    sp_noc_loads loads;
    if (sp_noc_open(&noc, &scenario->mesh)) {
        sp_mesh_facts facts = sp_mesh_facts_of(&scenario->mesh);
        limit_by_ports_and_cut(&noc, scenario, facts, &bounds);
        if (sp_noc_loads_of(&noc, scenario, &loads))
            limit_by_routes(&noc, &loads, facts, &bounds);
    }
    sp_noc_close(&noc);
    return bounds;
}

sp_noc_span sp_noc_idle_cycles(const sp_mesh_config *mesh, double hops, double link_cycles,
                               double node_cycles, double flits)
{
    sp_router_costs costs = sp_router_costs_of(&mesh->router);
    double least = costs.ends + (node_cycles - 2) + hops * (costs.hop - mesh->router.link_cycles) +
                   link_cycles + flits - 1;
    return (sp_noc_span){least, least + (hops + 1) * costs.slack};
}
