#include <math.h>

#include "theory/noc/noc.h"

static void add(sp_estimates *estimates, const char *name, double value, const char *unit,
                const char *assumes, sp_quantity quantity)
{
    estimates->items[estimates->count++] =
        (sp_estimate){name, unit, assumes, sp_real_of(value), .quantity = quantity};
}

static void estimate_lone_packet(const sp_scenario *scenario, sp_estimates *estimates)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    const sp_flow *flow = scenario->traffic.flows.items;
    if (scenario->traffic.flows.count != 1)
        return;
    sp_mesh_message message = sp_mesh_message_of(scenario, flow->bytes);
    if (message.packets != 1)
        return;
    double cycles = sp_theory_mesh_idle_cycles(
        mesh, sp_theory_mesh_distance(mesh, flow->from, flow->to), message.flits);
    double mhz = mesh->clock_frequency_mhz.known ? mesh->clock_frequency_mhz.value : 1000;
    add(estimates, "lone_packet_latency", cycles * 1e3 / mhz, "ns", "an idle network",
        SP_LEAST_LATENCY_NS);
}

static void estimate_idle_plane(const sp_scenario *scenario, const sp_mesh_bounds *bounds,
                                sp_estimates *estimates)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    uint64_t flits = (uint64_t)llround(sp_theory_mesh_sizes_of(scenario).mean);
    estimate_lone_packet(scenario, estimates);
    add(estimates, "longest_idle_latency",
        sp_theory_mesh_idle_cycles(mesh, sp_mesh_facts_of(mesh).diameter, flits), "cycles",
        "a lone packet between the furthest nodes", SP_NO_QUANTITY);
    if (!bounds->is_exact)
        return;
    add(estimates, "mean_hops", bounds->mean_hops, "links", "minimal routes", SP_NO_QUANTITY);
    add(estimates, "zero_load_latency", sp_theory_mesh_idle_cycles(mesh, bounds->mean_hops, flits),
        "cycles", "packets of the mean size that never meet", SP_NO_QUANTITY);
}

static void estimate_idle_network(const sp_scenario *scenario, sp_estimates *estimates)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    sp_mesh_facts facts = sp_mesh_facts_of(mesh);
    add(estimates, "routers", facts.routers, "routers", "the topology", SP_NO_QUANTITY);
    add(estimates, "links", facts.links, "links", "each direction counts", SP_NO_QUANTITY);
    add(estimates, "degree", facts.degree, "links", "the most that leave a router", SP_NO_QUANTITY);
    add(estimates, "diameter", facts.diameter, "links", "minimal routes", SP_NO_QUANTITY);
    add(estimates, "mean_distance", facts.mean_distance, "links", "all pairs of nodes",
        SP_NO_QUANTITY);
    add(estimates, "bisection", facts.cut_links, "links", "one direction", SP_NO_QUANTITY);
    sp_noc noc;
    sp_noc_loads loads;
    if (sp_noc_open(&noc, mesh) && sp_noc_loads_of(&noc, scenario, &loads)) {
        sp_noc_span idle =
            sp_noc_idle_cycles(mesh, loads.hops, loads.link_cycles, loads.node_cycles,
                               sp_theory_mesh_sizes_of(scenario).mean);
        add(estimates, "mean_hops", loads.hops, "links", "the routes of an idle network",
            SP_NO_QUANTITY);
        add(estimates, "zero_load_latency", (idle.least + idle.most) / 2, "cycles",
            "packets that never meet, and never wait for a credit", SP_NO_QUANTITY);
    }
    sp_noc_close(&noc);
}

void sp_mesh_estimate(const sp_scenario *scenario, sp_estimates *estimates)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    sp_mesh_bounds bounds = sp_mesh_bounds_of(scenario);
    estimates->count = 0;
    if (sp_theory_mesh_is_basic(mesh))
        estimate_idle_plane(scenario, &bounds, estimates);
    else
        estimate_idle_network(scenario, estimates);
    if (bounds.is_exact)
        add(estimates, "channel_load_bound", bounds.load, "load",
            "every source keeps up, and the busiest channel is never idle", SP_NO_QUANTITY);
    add(estimates, "throughput_bound", bounds.flits / sp_theory_mesh_nodes(mesh), "of line rate",
        bounds.limited_by, SP_NO_QUANTITY);
    sp_real offered = sp_theory_mesh_offered_ratio(scenario);
    if (offered.known && sp_theory_mesh_load(scenario).value <= bounds.load)
        add(estimates, "throughput", offered.value, "of line rate", "a load below saturation",
            SP_UTILIZATION);
}
