/* Layer 5 for our own mesh: its credit loops, its fewest VCs, and what `estimate` says of it. */
#include "base/units.h"
#include "validators/support/estimate_review.h"
#include "validators/support/mesh.h"

enum { LOOP_FLITS = 5, LARGEST_SIDE = 6 };

/* Sends packets from node 0 through an idle mesh. NULL: the verdict is settled. */
static const sp_metrics *send(sp_experiment *experiment, sp_scenario scenario, uint32_t to,
                              uint64_t packets, uint64_t flits)
{
    sp_flow flow = {.to = to, .bytes = packets * flits};
    scenario.mesh.flit_bytes = 1;
    scenario.traffic = (sp_traffic_config){.flows = {&flow, 1}, .mtu_bytes = sp_count_of(flits)};
    return sp_experiment_run(experiment, &scenario);
}

static void compare_loop(sp_verdict *verdict, const char *which, double cycles, double expected)
{
    sp_compare_near(verdict, cycles, expected, 1e-6,
                    "a credit of %s comes round in %.6g cycles; the stages add up to %g", which,
                    cycles, expected);
}

/* With one credit for each link, flits are one loop apart. The source's loop is the shortest, so it
 * shows only in how long a second packet waits to enter. */
void sp_mesh_check_credit_loops(sp_experiment *experiment, sp_verdict *verdict)
{
    if (!sp_mesh_is_ours(experiment, verdict))
        return;
    sp_scenario pair = *experiment->scenario;
    pair.mesh.columns = 2;
    pair.mesh.rows = pair.mesh.vcs = pair.mesh.buffer_flits = 1;
    pair.mesh.routing = SP_ROUTING_XY;
    sp_router_costs costs = sp_router_costs_of(&pair.mesh.router);
    for (uint32_t hops = 0; hops <= 1; hops++) {
        const sp_metrics *lone = send(experiment, pair, hops, 1, LOOP_FLITS);
        if (!lone)
            return;
        double tail =
            sp_experiment_latency_cycles(experiment, lone) - costs.ends - hops * costs.hop;
        compare_loop(verdict, hops ? "a link" : "a sink", tail / (LOOP_FLITS - 1),
                     hops ? costs.link_loop : costs.sink_loop);
    }
    const sp_metrics *two = send(experiment, pair, 0, 2, 1);
    if (two)
        compare_loop(verdict, "a source",
                     2 * SP_READ(experiment, two, total.latency.source_wait_cycles) - costs.head,
                     costs.source_loop);
}

/* If the model sets aside too few escape VCs, or wants more than there are, this run deadlocks. */
void sp_mesh_check_fewest_vcs(sp_experiment *experiment, sp_verdict *verdict)
{
    if (!sp_mesh_is_ours(experiment, verdict))
        return;
    sp_scenario plain = sp_mesh_case(experiment);
    plain.mesh.columns = (uint32_t)sp_min(experiment->scenario->mesh.columns, LARGEST_SIDE);
    plain.mesh.rows = (uint32_t)sp_min(experiment->scenario->mesh.rows, LARGEST_SIDE);
    plain.mesh.vcs = sp_theory_mesh_needed_vcs(&plain.mesh);
    plain.mesh.buffer_flits = 2;
    plain.traffic.packet_flits = sp_count_of(1);
    sp_mesh_set_overload(&plain);
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (!metrics)
        return;
    double delivered = sp_experiment_delivered_ratio(experiment, metrics);
    sp_compare(verdict, delivered > 0, delivered, 0,
               "with %u VCs at full load, %.4g of the line rate is delivered", plain.mesh.vcs,
               delivered);
}

/* The flits a cycle that all sources together offer at load 1. */
static double offered_flits(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    double nodes = (double)scenario->mesh.rows * scenario->mesh.columns;
    if (scenario->mesh.entry == SP_ENTRY_EDGE)
        return scenario->mesh.rows;
    if (traffic->pattern == SP_INCAST)
        return traffic->senders.known ? fmin((double)traffic->senders.value, nodes - 1) : nodes - 1;
    if (traffic->pattern != SP_MATRIX)
        return nodes;
    double flits = 0;
    for (size_t from = 0; from < traffic->matrix.count; from++)
        for (size_t to = 0; to < traffic->matrix.items[from].count; to++)
            flits += traffic->matrix.items[from].items[to];
    return flits;
}

/* boundary.mesh_pattern holds the bounds of a pattern to its routes. Without one, only the ports
 * where flits enter are a limit. */
static sp_mesh_bounds review_bounds(sp_estimate_review *review)
{
    const char *source = "the pattern";
    const sp_scenario *scenario = review->own;
    const sp_traffic_config *traffic = &scenario->traffic;
    const sp_mesh_config *mesh = &scenario->mesh;
    double nodes = (double)mesh->rows * mesh->columns;
    double offered = offered_flits(scenario);
    bool is_endless = !sp_traffic_is_finite(traffic);
    bool has_routes = is_endless && offered > 0 && traffic->pattern != SP_PERMUTATION;
    bool has_host = mesh->entry == SP_ENTRY_EDGE;
    sp_mesh_bounds bounds =
        has_routes ? sp_mesh_bounds_of(scenario)
                   : (sp_mesh_bounds){.load = 1, .flits = has_host ? mesh->rows : nodes};
    bounds.is_exact = has_routes && !has_host;
    if (bounds.is_exact) {
        sp_expect_estimate(review, "mean_hops", bounds.mean_hops, 1e-9, source);
        sp_expect_estimate(review, "channel_load_bound", bounds.load, 0, source);
    }
    sp_expect_estimate(review, "throughput_bound", bounds.flits / nodes, 0, source);
    /* A matrix gives rates, so it needs no load. */
    double load = traffic->load.known ? traffic->load.value : 1;
    if (is_endless && (traffic->load.known || traffic->pattern == SP_MATRIX) && load <= bounds.load)
        sp_expect_estimate(review, "throughput", load * offered / nodes, 0, source);
    return bounds;
}

void sp_review_mesh_estimates(sp_experiment *experiment, const sp_estimates *printed,
                              sp_verdict *verdict)
{
    const char *source = "a lone packet";
    const sp_scenario *scenario = experiment->scenario;
    const sp_mesh_config *mesh = &scenario->mesh;
    sp_estimate_review review = {experiment, verdict, scenario, .printed = printed};
    uint64_t flits = (uint64_t)llround(sp_theory_mesh_sizes_of(scenario).mean);
    uint32_t furthest = sp_mesh_furthest_node(mesh);
    const sp_metrics *far = send(experiment, *scenario, furthest, 1, flits);
    const sp_metrics *self = far ? send(experiment, *scenario, 0, 1, flits) : NULL;
    if (!self)
        return;
    double longest = sp_experiment_latency_cycles(experiment, far);
    sp_expect_estimate(&review, "longest_idle_latency", longest, 1e-9, source);
    sp_mesh_bounds bounds = review_bounds(&review);
    double hops_saved = sp_theory_mesh_distance(mesh, 0, furthest) - bounds.mean_hops;
    if (bounds.is_exact)
        sp_expect_estimate(&review, "zero_load_latency",
                           bounds.mean_hops > 0
                               ? longest - hops_saved * sp_router_costs_of(&mesh->router).hop
                               : sp_experiment_latency_cycles(experiment, self),
                           1e-9, source);

    const sp_metrics *own = NULL;
    if (scenario->traffic.flows.count == 1)
        own = experiment->own_run ? experiment->own_run : sp_experiment_run(experiment, scenario);
    if (own && own->total.packets.sent.value == 1)
        sp_expect_estimate(&review, "lone_packet_latency", own->total.latency.min_ns.value, 1e-9,
                           source);
    sp_estimate_review_finish(&review);
}

void sp_mesh_check_estimates(sp_experiment *experiment, sp_verdict *verdict)
{
    if (!sp_mesh_is_ours(experiment, verdict))
        return;
    sp_estimates printed;
    sp_estimate_scenario(experiment->scenario, &printed);
    sp_review_mesh_estimates(experiment, &printed, verdict);
}
