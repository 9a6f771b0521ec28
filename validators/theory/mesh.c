/* Layers 1 and 2 for a mesh's record. */
#include <math.h>

#include "validators/support/mesh.h"

/* Chance goes beyond this many standard deviations once in 10^9 runs. */
#define DEVIATIONS 6.0
/* What a window is taken to hold, if the record does not say. */
#define USUAL_PACKETS 1e4

/* The flits that share one draw of a destination, on average over flits. */
static double lump_flits(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    sp_mesh_sizes sizes = sp_mesh_sizes_of(scenario);
    return (traffic->sizes == SP_EXPONENTIAL_SIZE ? 2 * sizes.mean : sizes.largest) *
           (traffic->arrivals == SP_BURSTY ? 2 * traffic->burst_packets : 1);
}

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
    double luck = DEVIATIONS * sqrt(bounds->flits * window.value * lump_flits(context->scenario) *
                                    (1 - bounds->share) / bounds->share);
    return (inside / bounds->share + luck) / window.value;
}

static bool is_congested(const sp_check_context *context, const sp_mesh_bounds *bounds)
{
    const sp_scenario *scenario = context->scenario;
    sp_real offered = sp_mesh_offered_ratio(scenario);
    sp_real delivered = delivered_ratio(context);
    return context->metrics->state > SP_STABLE || scenario->traffic.flows.count > 1 ||
           scenario->traffic.flow_bytes.known || scenario->traffic.arrivals == SP_BURSTY ||
           (offered.known && (sp_mesh_load(scenario).value > 0.9 * bounds->load ||
                              (delivered.known && delivered.value < 0.97 * offered.value)));
}

/* How many destinations were drawn for what the window delivered. */
static double draws_of(const sp_check_context *context)
{
    const sp_groups *groups = context->groups;
    double mean = sp_mesh_sizes_of(context->scenario).mean;
    sp_real window = sp_window_cycles(context);
    sp_real bytes = sp_delivered_bytes_per_cycle(context);
    double packets = groups->packets.received.known ? (double)groups->packets.received.value
                     : window.known && bytes.known
                         ? bytes.value * window.value / context->flit_bytes.value / mean
                         : USUAL_PACKETS;
    return fmax(packets * mean / lump_flits(context->scenario), 1e-9);
}

/* How far the mean distance of the delivered may lie from the pattern's. Distances between 0 and D
 * deviate by at most D / 2, and the window's edges hold back the long ways first. */
static double hops_allowance(const sp_check_context *context)
{
    double diameter = sp_mesh_diameter(&context->scenario->mesh);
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
    *least = sp_mesh_least_cycles(scenario, fmax(hops - hops_allowance(context), 0));
    *most = congested ? INFINITY : sp_mesh_most_cycles(scenario, sp_mesh_diameter(&scenario->mesh));
}

/* At any load, an unlucky packet may wait without limit. */
double sp_mesh_path_ceiling(const sp_check_context *context, double hops)
{
    const sp_scenario *scenario = context->scenario;
    bool has_rivals = sp_mesh_load(scenario).known || scenario->traffic.flows.count > 1 ||
                      scenario->traffic.flow_bytes.known;
    return has_rivals ? INFINITY : sp_mesh_most_cycles(scenario, hops);
}

/* A flow's head has to cross the mesh, and its other flits follow at one a cycle. */
static void compare_flow(const sp_check_context *context, sp_verdict *verdict, const char *key,
                         size_t index, sp_real end_ns, const sp_flow *flow)
{
    const sp_mesh_config *mesh = &context->scenario->mesh;
    double cycles =
        ceil((double)flow->bytes / mesh->flit_bytes) - 1 +
        (double)sp_mesh_distance(mesh, flow->from, flow->to) * sp_mesh_hop_cycles(&mesh->router);
    double least = cycles * context->period_ns.value;
    double ns = end_ns.value - flow->start_ns - flow->compute_ns;
    /* Times are doubles, and a flow may start late. */
    double rounding = 0.001 + 1e-14 * end_ns.value;
    if (end_ns.known)
        sp_compare_by(verdict, ns >= least * (1 - context->tolerances.latency) - rounding,
                      ns - least * (1 - context->tolerances.latency) + rounding, ns, least,
                      "by %s, flows[%zu] took at most %.9g ns; its way and its flits need %.9g",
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
    double diameter = sp_mesh_diameter(&context->scenario->mesh);
    double allowance = hops_allowance(context) + 1e-5 * diameter;
    if (bounds.is_exact && !is_congested(context, &bounds))
        sp_compare_near(verdict, hops.value, bounds.mean_hops, allowance + 0.03 * bounds.mean_hops,
                        "packets cross %.5g links; the pattern needs %.5g +- %.2g", hops.value,
                        bounds.mean_hops, allowance);
    sp_compare_by(verdict, hops.value >= 0 && hops.value <= diameter, diameter - hops.value,
                  hops.value, diameter,
                  "packets cross %.5g links; no minimal route has more than %g", hops.value,
                  diameter);
}

static void check_channel_load(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    sp_state state = context->metrics->state;
    if (scenario->system != SP_MESH || !state || !sp_mesh_load(scenario).known) {
        sp_otherwise_needs(verdict, "a mesh at a load, and state");
        return;
    }
    double load = sp_mesh_load(scenario).value;
    double bound = sp_mesh_bounds_of(scenario).load;
    bool is_over = load > bound * (1 + context->tolerances.throughput) + 1e-9;
    sp_compare_by(verdict, !is_over || state != SP_STABLE, bound - load, load, bound,
                  "the load is %.6g, and the busiest channel is full at %.6g%s", load, bound,
                  is_over && state == SP_STABLE ? ", yet the state is given as stable" : "");
}

const sp_check sp_mesh_theory_checks[] = {
    {"theory.hops", "Packets cross as many links as their pattern's minimal routes have",
     .judge = check_hops},
    {"theory.channel_load", "No load above that which fills the busiest channel is sustained",
     .judge = check_channel_load},
    {0}};

static void check_progress(const sp_check_context *context, sp_verdict *verdict)
{
    const char *cycle = context->groups->congestion.deadlock;
    if (context->metrics->state == SP_DEADLOCKED)
        sp_verdict_set(verdict, SP_FAIL, "deadlocked: %s", cycle ? cycle : "no cycle is given");
    else if (context->metrics->state)
        sp_verdict_set(verdict, SP_PASS, "%s",
                       context->metrics->state == SP_SATURATED ? "saturated, and still moving"
                                                               : "stable");
    sp_otherwise_needs(verdict, "state");
}

const sp_check sp_mesh_consistency_checks[] = {
    {"consistency.progress", "No channels of a mesh wait for each other in a cycle",
     .judge = check_progress},
    {0}};
