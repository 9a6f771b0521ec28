#include "model/engine/random.h"
#include "switchproof/statistics.h"
#include "tests/mesh/support.h"
#include "validators/support/paired.h"
#include "validators/support/student.h"

Test(statistics, students_quantiles_are_those_of_the_tables)
{
    expect_near(sp_student_quantile(0.025, 1), 12.706, 0.001);
    expect_near(sp_student_quantile(0.025, 2), 4.303, 0.001);
    expect_near(sp_student_quantile(0.025, 19), 2.093, 0.001);
    expect_near(sp_student_quantile(0.0005, 5), 6.869, 0.001);
    expect_near(sp_student_quantile(0.0005, 10), 4.587, 0.001);
}

/* A latency of 100 that rises by `rise` at load 1, with normal noise of its own in every run. */
typedef struct {
    double rise, noise;
    uint64_t random;
} noisy;

static bool run_noisy(void *context, const sp_scenario *scenario, sp_metrics *metrics,
                      sp_error *error)
{
    (void)error;
    noisy *subject = context;
    double radius = sqrt(2 * sp_random_exponential(&subject->random));
    double normal = radius * cos(2 * M_PI * sp_random_unit(&subject->random));
    metrics->total.latency.average_cycles =
        sp_real_of(100 + subject->rise * scenario->traffic.load.value + subject->noise * normal);
    return true;
}

static void compare_loads(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_pair pair = {*experiment->scenario, *experiment->scenario, "idle", "full"};
    pair.low.traffic.load.value = 0;
    pair.high.traffic.load.value = 1;
    sp_expect_rise(experiment, verdict, (sp_reading){"latency", sp_experiment_latency_cycles},
                   pair);
}

static unsigned count_outcomes(noisy subject, sp_outcome wanted)
{
    const sp_scenario *scenario = scenario_of(LOADED, "mesh.columns=1;mesh.rows=1");
    unsigned count = 0;
    for (int i = 0; i < 100; i++) {
        sp_verdict verdict = {0};
        sp_experiment_perform((sp_experiment){&(sp_subject){run_noisy, &subject, false},
                                              .scenario = scenario, .skips_laws = true},
                              &(sp_check){.experiment = compare_loads}, &verdict);
        count += verdict.outcome == wanted;
    }
    return count;
}

Test(statistics, noise_neither_passes_a_flat_trend_nor_fails_a_true_one)
{
    cr_expect_eq(count_outcomes((noisy){0, 3, 1}, SP_INCONCLUSIVE), 100);
    cr_expect_eq(count_outcomes((noisy){1, 3, 2}, SP_FAIL), 0);
    cr_expect_eq(count_outcomes((noisy){12, 3, 3}, SP_PASS), 100);
    cr_expect_eq(count_outcomes((noisy){-12, 3, 4}, SP_FAIL), 100);
    cr_expect_eq(count_outcomes((noisy){0, 0, 5}, SP_FAIL), 100);
}

/* A latency that approaches 100 from below, and is known the better the longer the window. */
static bool run_warming(void *context, const sp_scenario *scenario, sp_metrics *metrics,
                        sp_error *error)
{
    (void)context;
    (void)error;
    *metrics = (sp_metrics){.scenario = *scenario};
    metrics->total.latency.average_cycles =
        sp_real_of(100 - 50 * exp(-(double)scenario->warmup_cycles / 2e4));
    metrics->total.latency.ci95_cycles = sp_real_of(50 / sqrt((double)scenario->measure_cycles));
    return true;
}

Test(statistics, a_narrow_interval_is_not_believed_until_the_warm_up_is_over)
{
    sp_metrics metrics;
    sp_verdicts verdicts = {0};
    sp_subject subject = {.run = run_warming};
    cr_assert(sp_run_to_precision(&subject, scenario_of(LOADED, ""), 0.05, 10000000, &metrics,
                                  &verdicts, NULL));
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_PASS);
    expect_near(metrics.total.latency.average_cycles.value, 100,
                metrics.total.latency.ci95_cycles.value);
    cr_assert(sp_run_to_precision(&subject, scenario_of(LOADED, ""), 0.05, 50000, &metrics,
                                  &verdicts, NULL));
    cr_expect_eq(verdicts.checks[1].outcome, SP_INCONCLUSIVE);
    expect_text(verdicts.checks[1].message, "settle");
    sp_verdicts_free(&verdicts);
}

/* Karol, Hluchyj and Morgan: an output queue waits (N - 1) / N x p / (2 (1 - p)) slots. */
Test(statistics, a_run_goes_on_until_it_is_precise_or_says_that_it_is_not)
{
    const char *queue = scratch_file(
        "queue.yaml", CELLS
        "traffic: {pattern: uniform, load: 0.8}\nrun: {warmup_cycles: 0, measure_cycles: 100}");
    const char *json =
        switchproof(0, "run", queue, "--set", "ports=4", "--set", "architecture=output_queued",
                    "--precision", "0.01", "--most-cycles", "9000000", "--json", "-")
            .out;
    expect_near(number_at(json, "latency.wait_cycles"), 1.5,
                2 * number_at(json, "latency.ci95_cycles"));
    cr_expect_leq(number_at(json, "latency.ci95_cycles"),
                  0.01 * number_at(json, "latency.average_cycles"));
    expect_text(switchproof(3, "run", queue, "--precision", "0.00001").out, "statistics.precision");
    const char *mesh = scratch_file("mesh.yaml", LOADED);
    expect_text(
        switchproof(3, "run", mesh, "--set", "mesh.rows=1", "--set", "load=1", "--precision", "0.1")
            .out,
        "not carried");
    expect_text(switchproof(2, "run", mesh, "--precision", "7").err, "--precision");
    expect_text(switchproof(2, "run", mesh, "--most-cycles", "7").err, "--precision");
    const char *finite = EXAMPLE("tor_one_packet");
    expect_text(switchproof(2, "run", finite, "--precision", "0.1").err, "finite");
}

/* Two FIFO inputs saturate at 3/4 (the same paper), and BookSim's 4 by 4 mesh delivers 0.311. */
Test(statistics, the_search_finds_known_saturation_points)
{
    const char *fifo =
        scratch_file("fifo.yaml", CELLS "traffic: {pattern: uniform, load: 0.1}\nrun: "
                                        "{warmup_cycles: 1000, measure_cycles: 100000}");
    const char *json = switchproof(0, "saturation", fifo, "--set", "ports=2", "--set",
                                   "architecture=fifo", "--json", "-")
                           .out;
    expect_near(number_at(json, "saturation.carried_load"), 0.75, 0.01);
    const char *mesh = scratch_file(
        "mesh.yaml",
        "mesh: {columns: 4, rows: 4, flit_bytes: 8, buffer_flits: 4}\ntraffic: {pattern: uniform, "
        "load: 0.1}\nrun: {warmup_cycles: 1000, measure_cycles: 10000}");
    json = switchproof(0, "saturation", mesh, "--json", "-").out;
    expect_near(number_at(json, "saturation.saturated_load"), 0.311, 0.03 * 0.311);
    expect_near(number_at(json, "saturation.full_load_ratio"), 0.311, 0.03 * 0.311);
    expect_text(switchproof(1, "saturation", mesh, "--set", "mesh.routing=adaptive").out,
                "deadlocked");
}
