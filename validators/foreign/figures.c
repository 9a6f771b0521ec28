/* What a record and its scenario say, from whichever keys they have. */
#include "validators/foreign/foreign.h"

enum { MOST_WALKED_NODES = 256, UNSTATED_HOP_CYCLES = 6 };
/* What a window is taken to hold, if the record does not say. */
#define USUAL_PACKETS 1e4

sp_real sp_delivered_ratio(const sp_check_context *context)
{
    const sp_groups *groups = context->groups;
    sp_real line = context->line_bytes_per_cycle;
    sp_real bytes = sp_delivered_bytes_per_cycle(context);
    sp_real window = sp_window_cycles(context);
    sp_real packet_bytes = sp_packet_bytes(context);
    if (!line.known)
        return groups->throughput.utilization_ratio;
    if (bytes.known)
        return sp_real_of(bytes.value / line.value);
    if (window.known && groups->flits.received.known && context->scenario->system == SP_MESH)
        return sp_real_of((double)groups->flits.received.value * context->flit_bytes.value /
                          window.value / line.value);
    if (window.known && groups->packets.received.known && packet_bytes.known)
        return sp_real_of((double)groups->packets.received.value * packet_bytes.value /
                          window.value / line.value);
    return (sp_real){0};
}

sp_real sp_mean_latency_cycles(const sp_check_context *context)
{
    const sp_latency_metrics *latency = &context->groups->latency;
    if (latency->average_cycles.known)
        return latency->average_cycles;
    if (latency->network_cycles.known && latency->source_wait_cycles.known)
        return sp_real_of(latency->network_cycles.value + latency->source_wait_cycles.value);
    return sp_in_cycles(context, latency->average_ns);
}

bool sp_mesh_has_load(const sp_scenario *scenario)
{
    return scenario->system == SP_MESH && scenario->traffic.pattern != SP_NO_PATTERN &&
           sp_theory_mesh_load(scenario).known;
}

/* A metrics file need not describe its router. One cycle a hop is then a floor, but no estimate. */
static double likely_hop_cycles(const sp_mesh_config *mesh)
{
    uint32_t hop = sp_router_costs_of(&mesh->router).hop;
    return hop > 1 || mesh->router.single_cycle ? hop : UNSTATED_HOP_CYCLES;
}

/* Each channel has its buffers and a flit in each stage. An interface may also count a packet for
 * each VC as sent. */
double sp_mesh_capacity_flits(const sp_scenario *scenario)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    if (!mesh->buffer_flits)
        return INFINITY;
    sp_mesh_facts facts = sp_mesh_facts_of(mesh);
    double nodes = sp_theory_mesh_nodes(mesh);
    double vcs = fmax(mesh->vcs, 1);
    return (facts.links + 2 * nodes) * (vcs * mesh->buffer_flits + likely_hop_cycles(mesh)) +
           nodes * vcs * sp_theory_mesh_sizes_of(scenario).largest;
}

static double likely_trip_cycles(const sp_mesh_config *mesh)
{
    sp_router_costs costs = sp_router_costs_of(&mesh->router);
    return fmax(costs.head + costs.link_loop, likely_hop_cycles(mesh) + 2);
}

double sp_mesh_crossing_cycles(const sp_scenario *scenario)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    bool detours =
        mesh->routing != SP_ROUTING_XY || scenario->conventions.routes == SP_ROUTES_NON_MINIMAL;
    double hops = sp_mesh_facts_of(mesh).diameter * (detours ? 2.0 : 1.0);
    double flit_cycles = fmax(sp_convention_count(scenario->conventions.cycles_per_flit),
                              likely_trip_cycles(mesh) / fmax(mesh->buffer_flits, 1));
    return fmax((hops + 2) * likely_hop_cycles(mesh), sp_theory_mesh_idle_cycles(mesh, hops, 1)) +
           sp_theory_mesh_sizes_of(scenario).largest * flit_cycles;
}

/* Even a router that holds a VC until the tail's credit is back keeps a link busy for `efficiency`
 * of the time. Blocking may cost as much as three quarters of the rest. */
bool sp_mesh_is_lightly_loaded(const sp_scenario *scenario)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    if (!sp_mesh_has_load(scenario) || mesh->topology > SP_MESH_TORUS ||
        mesh->vcs < sp_theory_mesh_needed_vcs(mesh))
        return false;
    sp_scenario ordered = *scenario;
    ordered.mesh.routing = SP_ROUTING_XY;
    ordered.conventions.routes = SP_ROUTES_AS_ROUTING;
    sp_mesh_bounds bounds = sp_mesh_bounds_of(&ordered);
    double flits = fmax(fmin(mesh->buffer_flits, sp_theory_mesh_sizes_of(scenario).smallest), 1);
    double lanes = fmax(floor((double)mesh->vcs / sp_theory_mesh_needed_vcs(mesh)), 1);
    double efficiency = fmin(1, sqrt(lanes) * flits / (flits + likely_trip_cycles(mesh)));
    bool is_ordered =
        mesh->routing == SP_ROUTING_XY && scenario->conventions.routes <= SP_ROUTES_AS_ROUTING;
    return (bounds.is_exact || mesh->entry == SP_ENTRY_EDGE) &&
           sp_theory_mesh_load(scenario).value <= bounds.load * efficiency / (is_ordered ? 4 : 12);
}

/* A source that falls behind by a tenth makes its packets wait for a twentieth of the window. So a
 * latency near idle, in a window that is far longer, shows that none did. */
const char *sp_mesh_why_carried(const sp_check_context *context)
{
    const sp_scenario *scenario = context->scenario;
    sp_state state = context->metrics->state;
    if (state)
        return state == SP_STABLE ? "the state is given as stable" : NULL;
    if (sp_mesh_is_lightly_loaded(scenario))
        return "the load is far below saturation";
    sp_real latency = sp_mean_latency_cycles(context);
    sp_real window = sp_window_cycles(context);
    bool shows_no_backlog = latency.known &&
                            scenario->conventions.latency_starts != SP_FROM_INJECTION &&
                            latency.value < sp_mesh_crossing_cycles(scenario) &&
                            (!window.known || window.value > 200 * latency.value);
    sp_real network = context->groups->latency.network_cycles;
    shows_no_backlog |= latency.known && network.known && latency.value > network.value &&
                        window.value > 500 * (latency.value - network.value);
    return shows_no_backlog ? "the latency shows no wait at the sources" : NULL;
}

/* By Bernstein's inequality, at odds of 10^9. A window that opens on an empty mesh also loses what
 * arrives in one latency. */
double sp_mesh_rate_noise(const sp_check_context *context, double flits_a_cycle)
{
    const sp_scenario *scenario = context->scenario;
    double burst = sp_theory_mesh_burst_flits(scenario);
    double all =
        sp_theory_mesh_offered_ratio(scenario).value * sp_theory_mesh_nodes(&scenario->mesh);
    sp_real window = sp_window_cycles(context);
    if (!window.known && !(all > 0))
        return 0;
    double cycles = window.known ? window.value : USUAL_PACKETS * burst / all;
    double crossing = sp_mesh_crossing_cycles(scenario);
    double latency = fmin(fmax(sp_mean_latency_cycles(context).value, crossing), 4 * crossing);
    return (6.6 * sqrt(flits_a_cycle * cycles * burst) + (flits_a_cycle > 0 ? 15 * burst : 0) +
            flits_a_cycle * latency) /
           cycles;
}

bool sp_mesh_can_be_walked(const sp_scenario *scenario)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    uint32_t nodes = sp_theory_mesh_nodes(mesh);
    return sp_mesh_has_load(scenario) && scenario->traffic.pattern != SP_PERMUTATION &&
           mesh->topology <= SP_MESH_TORUS && nodes == mesh->columns * mesh->rows &&
           nodes <= MOST_WALKED_NODES && mesh->routing == SP_ROUTING_XY &&
           mesh->entry == SP_ENTRY_ALL && scenario->conventions.routes <= SP_ROUTES_AS_ROUTING &&
           sp_theory_mesh_offered_ratio(scenario).value > 0;
}

bool sp_mesh_lacks_in_flight(const sp_check_context *context, const sp_counts *counts)
{
    const sp_scenario *scenario = context->scenario;
    return scenario->system == SP_MESH && !context->is_exact && !counts->in_flight_start.known &&
           !counts->in_flight_end.known && sp_window_cycles(context).known &&
           !scenario->traffic.flows.count && !scenario->traffic.flow_bytes.known;
}
