/* Every figure that `estimate` prints must be held by its system's review. Each scenario's figures
 * are spoiled one at a time, in every way, so an estimate that is added without a check fails here.
 */
#include "tests/support.h"
#include "validators/support/estimate_review.h"

static sp_verdict reviewed(const sp_metrics *run, const sp_estimates *printed)
{
    static sp_estimate_reviewer *const reviewers[] = {[SP_SWITCH] = sp_review_estimates,
                                                      [SP_MESH] = sp_review_mesh_estimates,
                                                      [SP_FABRIC] = sp_review_fabric_estimates};
    sp_subject model = sp_model_subject();
    sp_experiment experiment = {&model, &run->scenario, .own_run = run};
    sp_verdict verdict = {0};
    reviewers[run->scenario.system](&experiment, printed, &verdict);
    sp_experiment_finish(&experiment, &verdict);
    return verdict;
}

static void expect_refused(const sp_metrics *run, sp_estimates printed, size_t index,
                           sp_estimate spoiled, const char *fault)
{
    printed.items[index] = spoiled;
    cr_expect_eq(reviewed(run, &printed).outcome, SP_FAIL, "%s %s", spoiled.name, fault);
}

static void expect_figure_held(const sp_metrics *run, const sp_estimates *right, size_t index)
{
    const sp_estimate figure = right->items[index];
    for (int sign = -1; sign <= 1; sign += 2) {
        sp_estimate spoiled = figure;
        spoiled.value = sp_real_of(figure.value.value * (1 + 0.01 * sign) + 1e-4 * sign);
        expect_refused(run, *right, index, spoiled, "is off");
        spoiled = figure;
        spoiled.tolerance *= 1 + 0.001 * sign;
        if (figure.fits)
            expect_refused(run, *right, index, spoiled, "has another tolerance");
    }
    sp_estimate flipped = figure;
    flipped.fits = !figure.fits;
    expect_refused(run, *right, index, flipped, "has the other mark");
    sp_estimates fewer = *right;
    fewer.items[index] = fewer.items[--fewer.count];
    cr_expect_eq(reviewed(run, &fewer).outcome, SP_FAIL, "%s is missing", figure.name);
}

/* `fitting` is how many of the figures should be marked as fitting. */
static void expect_all_held(const char *text, const char *settings, size_t fitting)
{
    sp_metrics *run = run_of(scenario_of(text, settings), NULL);
    sp_estimates right;
    sp_estimate_scenario(&run->scenario, &right);
    sp_verdict sound = reviewed(run, &right);
    cr_expect_eq(sound.outcome, SP_PASS, "%s: %s", settings, sound.message);
    size_t marked = 0;
    for (size_t i = 0; i < right.count; i++) {
        expect_figure_held(run, &right, i);
        marked += right.items[i].fits;
    }
    cr_expect_eq(marked, fitting, "%s", settings);
    right.count++;
    expect_refused(run, right, right.count - 1, (sp_estimate){.name = "unheard_of"}, "is extra");
    sp_metrics_free(run);
}

#define SHORT "run={warmup_cycles: 0, measure_cycles: 200};"

static const char star[] = "fabric:\n"
                           "  topology: {type: star, hosts: 6}\n"
                           "  link: {bandwidth_gbps: 100, latency_ns: 300}\n";

#define LEAVES "fabric.topology={type: leaf_spine, leaves: 2, hosts_per_leaf: 3, spines: 2};"
#define SPRAY LEAVES "fabric.routing=spray;"

Test(estimates, each_of_a_collective_is_held)
{
    expect_all_held(star, "traffic.collective={op: all_reduce, bytes: 60000, repeats: 2}", 1);
    expect_all_held(star, "traffic.collective={op: all_to_all, bytes: 6001}", 0);
    expect_all_held(
        star, SPRAY "traffic.collective={op: broadcast, bytes: 9000, step_compute_ns: 70}", 0);
}

Test(estimates, each_of_a_fabrics_flows_or_load_is_held)
{
    expect_all_held(star, "traffic={pattern: incast, flow_bytes: 9000}", 1);
    expect_all_held(star, LEAVES "traffic.flows=[{from: 0, to: 5, bytes: 9000}]", 1);
    expect_all_held(star, LEAVES "traffic={pattern: permutation, flow_bytes: 9000}", 0);
    expect_all_held(star, SPRAY "traffic={pattern: tornado, flow_bytes: 9000}", 0);
    expect_all_held(star, SHORT SPRAY "traffic={pattern: tornado, load: 0.3}", 0);
}

Test(estimates, each_of_a_mesh_is_held)
{
    const char *mesh = "mesh: {columns: 3, rows: 1, flit_bytes: 8}\n";
    expect_all_held(mesh, SHORT "traffic.matrix=[[0, 0.1, 0.2], [0, 0, 0.1], [0.05, 0, 0]]", 0);
    expect_all_held(mesh, "traffic.flows=[{from: 0, to: 2, bytes: 30}]", 0);
}

Test(estimates, each_of_a_switchs_incast_is_held)
{
    expect_all_held(CELLS, "traffic={pattern: incast, flow_bytes: 640, mtu_bytes: 64}", 1);
}

/* Each host has two links of 400 Gb/s, and its leaf has one. */
Test(estimates, a_sprayed_flow_gets_no_more_than_its_leafs_uplinks)
{
    sp_estimates printed;
    sp_estimate_scenario(scenario_of(star, SPRAY
                                     "fabric.link.bandwidth_gbps=800;fabric.topology.spines=1;"
                                     "fabric.topology.uplink.bandwidth_gbps=400;"
                                     "traffic.flows=[{from: 0, to: 5, bytes: 9000}]"),
                         &printed);
    expect_near(sp_estimates_get(&printed, "beta").value, 8.0 / 400, 1e-12);
}
