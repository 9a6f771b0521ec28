/* Layer 1 for a mesh's record. */
#include <math.h>

#include "validators/support/mesh.h"

/* Chance goes beyond this many standard deviations once in 10^9 runs. */
#define DEVIATIONS 6.0
/* What a window is taken to hold, if the record does not say. */
#define USUAL_PACKETS 1e4

/* As a share of all nodes' line rate. */
static sp_real delivered_ratio(const sp_check_context *context)
{
    sp_real bytes = sp_delivered_bytes_per_cycle(context);
    return (sp_real){bytes.known, bytes.value / context->line_bytes_per_cycle.value};
}

double sp_mesh_window_slack(const sp_check_context *context, const sp_mesh_bounds *bounds)
{
    const sp_counts *flits = &context->groups->flits;
    sp_real window = sp_window_cycles(context);
    if (!window.known)
        return 0;
    double inside = (double)flits->in_flight_start.value + (double)flits->in_flight_end.value;
    double luck = DEVIATIONS * sqrt(bounds->flits * window.value *
                                    sp_theory_mesh_burst_flits(context->scenario) *
                                    (1 - bounds->share) / bounds->share);
    return (inside / bounds->share + luck) / window.value;
}

static bool is_congested(const sp_check_context *context, const sp_mesh_bounds *bounds)
{
    const sp_scenario *scenario = context->scenario;
    sp_real offered = sp_theory_mesh_offered_ratio(scenario);
    sp_real delivered = delivered_ratio(context);
    sp_state state = context->metrics->state;
    return state == SP_SATURATED || state == SP_DEADLOCKED || scenario->traffic.flows.count > 1 ||
           scenario->traffic.flow_bytes.known || scenario->traffic.arrivals == SP_BURSTY ||
           scenario->traffic.arrivals == SP_ON_OFF ||
           (offered.known && (sp_theory_mesh_load(scenario).value > 0.9 * bounds->load ||
                              (delivered.known && delivered.value < 0.97 * offered.value)));
}

/* How many destinations were drawn for what the window delivered. */
static double draws_of(const sp_check_context *context)
{
    const sp_groups *groups = context->groups;
    double mean = sp_theory_mesh_sizes_of(context->scenario).mean;
    sp_real window = sp_window_cycles(context);
    sp_real bytes = sp_delivered_bytes_per_cycle(context);
    double packets = groups->packets.received.known ? (double)groups->packets.received.value
                     : window.known && bytes.known
                         ? bytes.value * window.value / context->flit_bytes.value / mean
                         : USUAL_PACKETS;
    return fmax(packets * mean / sp_theory_mesh_burst_flits(context->scenario), 1e-9);
}

/* How far the mean distance of the delivered may lie from the pattern's. Distances between 0 and D
 * deviate by at most D / 2, and the window's edges hold back the long routes first. */
static double hops_allowance(const sp_check_context *context)
{
    double diameter = sp_mesh_facts_of(&context->scenario->mesh).longest_route;
    const sp_counts *packets = &context->groups->packets;
    double inside = (double)packets->in_flight_start.value + (double)packets->in_flight_end.value;
    double edges = packets->received.value ? inside / (double)packets->received.value : 0;
    return diameter * (DEVIATIONS / 2 / sqrt(draws_of(context)) + edges);
}

void sp_mesh_mean_span(const sp_check_context *context, double *least, double *most)
{
    const sp_scenario *scenario = context->scenario;
    sp_mesh_bounds bounds = sp_mesh_bounds_of(scenario);
    bool congested = is_congested(context, &bounds);
    /* In overload, the best placed sources may be the only ones served. */
    double hops = congested ? bounds.least_mean_hops : bounds.mean_hops;
    *least = sp_theory_mesh_least_cycles(scenario, fmax(hops - hops_allowance(context), 0));
    if (!congested && bounds.mean_longer_cycles > 0) {
        sp_mesh_facts facts = sp_mesh_facts_of(&scenario->mesh);
        *least += fdim(bounds.mean_longer_cycles,
                       hops_allowance(context) * (facts.longest_link - facts.shortest_link));
    }
    /* With no load to go by, a long wait at the sources is the sign of congestion. */
    const sp_latency_metrics *latency = &context->groups->latency;
    congested |= !sp_theory_mesh_load(scenario).known && latency->network_cycles.known &&
                 latency->average_cycles.value > 2 * latency->network_cycles.value;
    *most = congested ? INFINITY
                      : sp_theory_mesh_most_cycles(scenario,
                                                   sp_mesh_facts_of(&scenario->mesh).longest_route);
}

/* At any load, an unlucky packet may wait without limit. */
double sp_mesh_path_ceiling(const sp_check_context *context, double hops)
{
    const sp_scenario *scenario = context->scenario;
    bool has_rivals = sp_theory_mesh_load(scenario).known || scenario->traffic.flows.count > 1 ||
                      scenario->traffic.flow_bytes.known;
    return has_rivals ? INFINITY : sp_theory_mesh_most_cycles(scenario, hops);
}

/* A flow's head has to cross the mesh, and its other flits follow at one a cycle. */
static void compare_flow(const sp_check_context *context, sp_verdict *verdict, const char *key,
                         size_t index, sp_real end_ns, const sp_flow *flow)
{
    const sp_mesh_config *mesh = &context->scenario->mesh;
    double cycles =
        ceil((double)flow->bytes / mesh->flit_bytes) - 1 +
        sp_theory_mesh_distance(mesh, flow->from, flow->to) * sp_theory_mesh_least_hop(mesh);
    double least = cycles * context->period_ns.value;
    double ns = end_ns.value - flow->start_ns - flow->compute_ns;
    /* Times are doubles, and a flow may start late. */
    double rounding = 0.001 + 1e-14 * end_ns.value;
    if (end_ns.known)
        sp_compare_by(verdict, ns >= least * (1 - context->tolerances.latency) - rounding,
                      ns - least * (1 - context->tolerances.latency) + rounding, ns, least,
                      "by %s, flows[%zu] took at most %.9g ns; its route and its flits need %.9g",
                      key, index, ns, least);
}

void sp_mesh_check_completion(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_metrics *metrics = context->metrics;
    const sp_traffic_config *traffic = &context->scenario->traffic;
    for (size_t i = 0; i < traffic->flows.count && context->period_ns.known; i++) {
        const sp_flow *flow = &traffic->flows.items[i];
        if (metrics->flows.count == traffic->flows.count)
            compare_flow(context, verdict, "its own end", i, metrics->flows.items[i].completion_ns,
                         flow);
        compare_flow(context, verdict, "completion_ns", i, metrics->completion_ns, flow);
    }
    sp_otherwise_needs(verdict,
                       "completion_ns or flows, of a mesh with a clock and a list of flows");
}

static void check_hops(const sp_check_context *context, sp_verdict *verdict)
{
    sp_real hops = context->groups->latency.average_hops;
    if (context->scenario->system != SP_MESH || !hops.known) {
        sp_otherwise_needs(verdict, "a mesh, and latency.average_hops");
        return;
    }
    sp_mesh_bounds bounds = sp_mesh_bounds_of(context->scenario);
    double diameter = sp_mesh_facts_of(&context->scenario->mesh).longest_route;
    double allowance = hops_allowance(context) + 1e-5 * diameter;
    if (context->scenario->conventions.routes == SP_ROUTES_NON_MINIMAL) {
        double least = bounds.least_mean_hops - allowance;
        sp_compare_by(verdict, hops.value >= least, hops.value - least, hops.value,
                      bounds.least_mean_hops,
                      "packets cross %.5g links; even minimal routes have %.5g", hops.value,
                      bounds.least_mean_hops);
        return;
    }
    if (bounds.is_exact && !is_congested(context, &bounds))
        sp_compare_near(verdict, hops.value, bounds.mean_hops, allowance + 0.03 * bounds.mean_hops,
                        "packets cross %.5g links; the pattern needs %.5g +- %.2g", hops.value,
                        bounds.mean_hops, allowance);
    sp_compare_by(verdict, hops.value >= 0 && hops.value <= diameter, diameter - hops.value,
                  hops.value, diameter, "packets cross %.5g links; no route has more than %g",
                  hops.value, diameter);
}

/* Our own model judges saturation by its backlog, which a slight overload builds no faster than
 * chance. Returns the overload, as a share of the bound, that a run of this length must show. */
static double visible_overload(const sp_scenario *scenario)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    sp_mesh_config slow = sp_theory_mesh_slowest(mesh);
    double half_run = (double)(scenario->warmup_cycles + scenario->measure_cycles) / 2;
    double burst = sp_theory_mesh_burst_flits(scenario);
    double rate = sp_theory_mesh_offered_ratio(scenario).value * sp_theory_mesh_nodes(mesh);
    double crossing = sp_theory_mesh_idle_cycles(&slow, sp_mesh_facts_of(mesh).longest_route, 1);
    return 0.05 + 2 * sqrt(2 * burst * rate / half_run) + DEVIATIONS * sqrt(burst / half_run) +
           (20 * burst + crossing) / half_run;
}

static void check_channel_load(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    sp_state state = context->metrics->state;
    if (scenario->system != SP_MESH || !state || !sp_theory_mesh_load(scenario).known) {
        sp_otherwise_needs(verdict, "a mesh at a load, and state");
        return;
    }
    double load = sp_theory_mesh_load(scenario).value;
    double bound = sp_mesh_bounds_of(scenario).load;
    bool is_over = load > bound * (1 + context->tolerances.throughput) + 1e-9;
    if (is_over && state == SP_STABLE && context->is_exact &&
        load <= bound * (1 + visible_overload(scenario))) {
        sp_doubt(verdict, load, bound,
                 "the load is %.6g, and the busiest channel is full at %.6g, but the run is too "
                 "short to show it: raise run.measure_cycles",
                 load, bound);
        return;
    }
    sp_compare_by(verdict, !is_over || state != SP_STABLE, bound - load, load, bound,
                  "the load is %.6g, and the busiest channel is full at %.6g%s", load, bound,
                  is_over && state == SP_STABLE ? ", yet the state is given as stable" : "");
}

const sp_check sp_mesh_theory_checks[] = {
    {"theory.hops", "Packets cross as many links as their pattern's minimal routes have",
     .judge = check_hops},
    {"theory.channel_load", "No load above that which fills the busiest channel is sustained",
     .judge = check_channel_load},
    {"theory.mesh_record", "A mesh has its scenario's links, routes, destinations and sizes",
     .judge = sp_mesh_check_record},
    {0}};
