/* Turns the recorded traces into paths: a hop into the first router, and one out of each router. */
#include "model/noc/report.h"

/* A node or a router. Outside a plane, it is known by its number. */
static sp_place place_of(const sp_network *network, uint32_t index)
{
    const sp_mesh_config *mesh = &network->config;
    if (!sp_mesh_is_planar(mesh))
        return (sp_place){SP_AT_INDEX, .index = index};
    return (sp_place){SP_AT_COORDINATES, .column = index % mesh->columns,
                      .row = index / mesh->columns};
}

static sp_real ns_of(const sp_network *network, uint64_t cycles)
{
    return sp_real_of(sp_mesh_ns(network, (double)cycles));
}

/* From the head's arrival at a router to its arrival at the next, or to the tail's at the sink. */
static sp_breakdown break_down(const sp_network *network, const sp_mesh_trace *trace, uint32_t step,
                               uint64_t *cycle)
{
    const sp_mesh_timing *timing = &network->timing;
    const sp_router_config *stages = &network->config.router;
    bool is_last = step + 1 == trace->step_count;
    uint64_t arrived = *cycle;
    uint64_t granted = trace->steps[step].cycle;
    uint32_t crossing = trace->steps[step].crossing;
    *cycle = is_last ? trace->delivered_cycle : granted + crossing;
    /* In a router that is faster than its links, the stages may take less than they count. */
    uint64_t route = sp_min(timing->route, granted - arrived);
    uint64_t vc_alloc = sp_min(timing->vc_alloc, granted - arrived - route);
    uint64_t inside = sp_min(stages->switch_alloc_cycles + stages->crossbar_cycles,
                             timing->flight - timing->link);
    uint64_t switch_alloc = sp_min(stages->switch_alloc_cycles, inside);
    return (sp_breakdown){.switch_ingress_ns = ns_of(network, route),
                          .switch_queue_ns = ns_of(network, granted - arrived - route - vc_alloc),
                          .switch_schedule_ns = ns_of(network, vc_alloc + switch_alloc),
                          .switch_xbar_ns = ns_of(network, inside - switch_alloc),
                          .propagation_ns = ns_of(network, crossing - inside),
                          .serialization_ns = ns_of(network, *cycle - granted - crossing),
                          .total_ns = ns_of(network, *cycle - arrived)};
}

static bool report_path(const sp_network *network, const sp_mesh_trace *trace, sp_arena **arena,
                        sp_path *path)
{
    sp_place *places = sp_arena_take(arena, trace->step_count, sizeof *places);
    sp_hop *hops = sp_arena_take(arena, trace->step_count + 1, sizeof *hops);
    if (!places || !hops)
        return false;
    uint64_t cycles = trace->delivered_cycle - trace->entered_cycle;
    *path = (sp_path){place_of(network, trace->from),
                      place_of(network, trace->to),
                      {places, trace->step_count},
                      sp_count_of((uint64_t)trace->flits * network->config.flit_bytes),
                      sp_real_of((double)cycles),
                      ns_of(network, cycles),
                      {hops, trace->step_count + 1}};
    uint32_t inject = network->timing.inject + network->layout.sources[trace->from].cycles - 1;
    sp_real inject_ns = ns_of(network, inject);
    hops[0] = (sp_hop){"inject",
                       path->from,
                       place_of(network, trace->steps[0].router),
                       {.propagation_ns = inject_ns, .total_ns = inject_ns}};
    uint64_t cycle = trace->entered_cycle + inject;
    for (uint32_t step = 0; step < trace->step_count; step++) {
        bool is_last = step + 1 == trace->step_count;
        places[step] = place_of(network, trace->steps[step].router);
        hops[step + 1] =
            (sp_hop){is_last ? "eject" : "router", places[step],
                     is_last ? path->to : place_of(network, trace->steps[step + 1].router),
                     break_down(network, trace, step, &cycle)};
    }
    return true;
}

static bool report_flows(const sp_network *network, sp_metrics *metrics)
{
    const sp_offers *offers = &network->offers;
    sp_flow_metrics *flows =
        sp_arena_take(&metrics->storage, offers->flow_count + 1, sizeof *flows);
    if (!flows)
        return false;
    bool is_done = true;
    for (size_t i = 0; i < offers->flow_count; i++) {
        const sp_flow *flow = &offers->flows[i];
        const sp_mesh_flow_state *state = &network->monitor.flows[i];
        flows[i] = (sp_flow_metrics){{SP_AT_INDEX, .index = flow->from},
                                     {SP_AT_INDEX, .index = flow->to},
                                     sp_count_of(flow->bytes),
                                     sp_count_of(0),
                                     sp_real_of(flow->start_ns + flow->compute_ns),
                                     .completion_ns = ns_of(network, state->last_cycle)};
        is_done &= flows[i].completion_ns.known = !state->awaited_packets;
    }
    metrics->flows.items = flows;
    metrics->flows.count = offers->flow_count;
    metrics->completion_ns = is_done ? ns_of(network, network->monitor.last_cycle) : (sp_real){0};
    return true;
}

bool sp_mesh_report_paths(const sp_network *network, sp_metrics *metrics)
{
    const sp_mesh_monitor *monitor = &network->monitor;
    sp_path *paths = sp_arena_take(&metrics->storage, monitor->trace_count + 1, sizeof *paths);
    if (!paths)
        return false;
    metrics->paths.items = paths;
    for (const sp_mesh_trace *trace = monitor->traces;
         trace < monitor->traces + monitor->trace_count; trace++)
        if (trace->delivered_cycle &&
            !report_path(network, trace, &metrics->storage, &paths[metrics->paths.count++]))
            return false;
    return !monitor->flows || report_flows(network, metrics);
}
