/* Layer 5 for our own mesh: the user's pattern and sizes are run at a light load, where every count
 * has a known mean. Another simulator may define its patterns differently, so it is not asked. */
#include <string.h>

#include "base/units.h"
#include "validators/support/mesh.h"
#include "validators/support/mesh_walk.h"

enum { PACKETS = 30000, MOST_FLITS = 300000, LARGEST_SIDE = 24 };
/* The most links that a walk may follow. */
#define MOST_STEPS 2e7

/* The user's mesh and pattern, with packets of one flit. A mesh too large to walk is cut down. */
static sp_scenario pattern_case(const sp_experiment *experiment)
{
    const sp_scenario *given = experiment->scenario;
    const sp_traffic_config *traffic = &given->traffic;
    sp_scenario plain = sp_mesh_case(experiment);
    sp_mesh_config *mesh = &plain.mesh;
    sp_mesh_facts facts = sp_mesh_facts_of(&given->mesh);
    bool is_large =
        pow(facts.nodes, 2) * facts.mean_distance > MOST_STEPS && traffic->pattern != SP_MATRIX;
    mesh->columns = (uint32_t)sp_min(given->mesh.columns, is_large ? LARGEST_SIDE : UINT32_MAX);
    mesh->rows = (uint32_t)sp_min(given->mesh.rows, is_large ? LARGEST_SIDE : UINT32_MAX);
    mesh->entry = given->mesh.entry;
    uint32_t nodes = sp_theory_mesh_nodes(mesh);
    plain.traffic =
        (sp_traffic_config){traffic->pattern == SP_NO_PATTERN ? SP_UNIFORM : traffic->pattern,
                            sp_real_of(1),
                            {traffic->senders.known, sp_min(traffic->senders.value, nodes - 1)},
                            traffic->unbalance,
                            traffic->hotspot_share,
                            traffic->hotspot_port % nodes,
                            .matrix = traffic->matrix,
                            .burst_packets = 1,
                            .packet_flits = sp_count_of(1)};
    return plain;
}

static void compare_sum(sp_verdict *verdict, const char *what, double quick, double walked)
{
    sp_compare_near(verdict, quick, walked, 1e-9 * (1 + walked),
                    "theory gives %s as %.9g; route by route it is %.9g", what, quick, walked);
}

static void compare_count(sp_verdict *verdict, uint32_t node, const char *verb, double count,
                          double mean, double slack)
{
    /* Chance exceeds this once in 10^9, by Bernstein's inequality. */
    double allowance = 6.6 * sqrt(mean) + 15 + slack;
    sp_compare_near(verdict, count, mean, allowance,
                    "router %u %s %.0f flits; the pattern gives %.0f +- %.0f", node, verb, count,
                    mean, allowance);
}

static void compare_routers(sp_verdict *verdict, const sp_scenario *plain, const sp_mesh_walk *walk,
                            const sp_metrics *metrics)
{
    const sp_counts *flits = &metrics->total.flits;
    double scale = plain->traffic.load.value * (double)plain->measure_cycles;
    double count = (double)flits->received.value;
    /* What was inside at the window's edges, and what a host sent to its second choice. */
    double slack = (double)(flits->in_flight_start.value + flits->in_flight_end.value) +
                   (plain->mesh.entry == SP_ENTRY_EDGE ? 0.005 * count : 0);
    double diameter = sp_mesh_facts_of(&plain->mesh).diameter;
    double hops = metrics->total.latency.average_hops.value;
    double allowance = 6.6 * sqrt(walk->hops_variance / count) + diameter * (15 + slack) / count;
    sp_compare_near(verdict, hops, walk->bounds.mean_hops, allowance + 1e-9,
                    "packets cross %.5g links; the pattern's routes have %.5g +- %.2g", hops,
                    walk->bounds.mean_hops, allowance);
    for (uint32_t node = 0; node < sp_min(metrics->routers.count, metrics->inputs.count); node++) {
        const sp_router_load *load = &walk->routers[node];
        const sp_router_metrics *seen = &metrics->routers.items[node];
        double onward = load->link[0][0] + load->link[0][1] + load->link[1][0] + load->link[1][1];
        compare_count(verdict, node, "injects",
                      (double)metrics->inputs.items[node].received_bytes.value /
                          plain->mesh.flit_bytes,
                      scale * load->injected, slack);
        compare_count(verdict, node, "ejects", (double)seen->local.value, scale * load->ejected,
                      slack);
        if (plain->mesh.routing == SP_ROUTING_XY)
            compare_count(verdict, node, "forwards", (double)seen->forwarded.value, scale * onward,
                          slack);
    }
}

static void expect_walked_loads(sp_experiment *experiment, sp_verdict *verdict, sp_scenario plain,
                                const sp_mesh_walk *walk)
{
    bool has_host = plain.mesh.entry == SP_ENTRY_EDGE;
    double load = sp_mesh_light_load(&plain) * walk->bounds.load * (has_host ? 0.02 : 4);
    sp_mesh_set_load(&plain, fmin(load, 1), PACKETS);
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (metrics)
        compare_routers(verdict, &plain, walk, metrics);

    sp_mesh_bounds bounds = sp_mesh_bounds_of(&plain);
    compare_sum(verdict, "the channel bound", bounds.load, walk->bounds.load);
    compare_sum(verdict, "the throughput bound", bounds.flits, walk->bounds.flits);
    if (strcmp(bounds.limited_by, walk->bounds.limited_by) != 0)
        sp_compare(verdict, false, 0, 1, "theory names %s as the limit; route by route it is %s",
                   bounds.limited_by, walk->bounds.limited_by);
    compare_sum(verdict, "the mean hops", bounds.mean_hops, walk->bounds.mean_hops);
    compare_sum(verdict, "the best source's hops", bounds.least_mean_hops,
                walk->bounds.least_mean_hops);
    if (plain.traffic.pattern == SP_UNIFORM && !has_host)
        compare_sum(verdict, "the mean distance", sp_mesh_facts_of(&plain.mesh).mean_distance,
                    walk->bounds.mean_hops);
}

void sp_mesh_check_pattern(sp_experiment *experiment, sp_verdict *verdict)
{
    if (!sp_mesh_is_ours(experiment, verdict))
        return;
    sp_scenario plain = pattern_case(experiment);
    /* With one message from each source, the record lists who sent to whom, and theory.mesh_record
     * judges the list. Nothing more can be said of a permutation. */
    sp_scenario listed = plain;
    listed.traffic.load = (sp_real){0};
    listed.traffic.flow_bytes = sp_count_of(1);
    if (plain.traffic.pattern != SP_MATRIX && plain.mesh.entry != SP_ENTRY_EDGE &&
        !sp_experiment_run(experiment, &listed))
        return;
    if (plain.traffic.pattern == SP_PERMUTATION ||
        sp_theory_mesh_offered_ratio(&plain).value < 1e-9)
        plain.traffic.pattern = SP_UNIFORM;
    sp_arena *arena = NULL;
    sp_mesh_walk walk;
    if (sp_mesh_walk_of(&plain, &arena, &walk))
        expect_walked_loads(experiment, verdict, plain, &walk);
    else
        sp_verdict_set(verdict, SP_INCONCLUSIVE, "out of memory");
    sp_arena_free(&arena);
}

/* One router is the cheapest place to draw many packets. */
void sp_mesh_check_sizes(sp_experiment *experiment, sp_verdict *verdict)
{
    if (!sp_mesh_is_ours(experiment, verdict))
        return;
    sp_scenario plain = sp_mesh_case(experiment);
    sp_mesh_set_open(&plain, 1, 1);
    plain.mesh.router = (sp_router_config){.single_cycle = true};
    plain.mesh.buffer_flits = SP_AMPLE_FLITS;
    if (sp_theory_mesh_load(experiment->scenario).known)
        plain.traffic = experiment->scenario->traffic;
    plain.traffic.pattern = SP_UNIFORM;
    plain.traffic.matrix.count = 0;
    plain.traffic.load = sp_real_of(0.5);
    plain.warmup_cycles = 0;
    plain.measure_cycles =
        (uint64_t)(2 * fmin(PACKETS * sp_theory_mesh_sizes_of(&plain).mean, MOST_FLITS));
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (metrics)
        sp_mesh_compare_mean_size(&plain, &metrics->total, verdict);
    sp_otherwise_needs(verdict, "packets short enough for a window to hold some");
}
