#include "switchproof/golden.h"

#include <unistd.h>

#include "base/file.h"
#include "tests/support.h"

#define SMALL                                                                                  \
    CELLS "traffic: {pattern: uniform, load: 0.6}\nrun: {warmup_cycles: 500, measure_cycles: " \
          "5000}"

static sp_outcome update(sp_subject subject, const char *settings, const char *says)
{
    sp_golden old;
    sp_verdicts verdicts = {0};
    cr_assert(sp_golden_load(scratch(""), (sp_texts){0}, &old, NULL));
    cr_assert(sp_golden_update(&subject, scenario_of(SMALL, settings), "small", &old, scratch(""),
                               &verdicts, NULL));
    expect_text(verdicts.checks[0].message, says);
    sp_outcome outcome = sp_verdicts_overall(&verdicts);
    sp_verdicts_free(&verdicts);
    sp_golden_free(&old);
    return outcome;
}

static void expect_check(sp_subject subject, sp_count seed, sp_outcome outcome, const char *says)
{
    sp_error error;
    sp_golden golden;
    sp_verdicts verdicts = {0};
    bool ran = sp_golden_load(scratch(""), (sp_texts){0}, &golden, &error) &&
               sp_golden_check(&subject, &golden, seed, &(sp_validation){0}, &verdicts, &error);
    cr_assert(ran, "%s", error.message);
    cr_expect_eq(verdicts.checks[0].outcome, outcome, "%s", verdicts.checks[0].message);
    expect_text(verdicts.checks[0].message, says);
    sp_verdicts_free(&verdicts);
    sp_golden_free(&golden);
}

static bool run_changed(void *context, const sp_scenario *scenario, sp_metrics *metrics,
                        sp_error *error)
{
    sp_scenario changed = *scenario;
    changed.seed += strcmp(context, "stream") == 0;
    changed.switch_config.stage_cycles.parser += strcmp(context, "stage") == 0;
    bool ran = sp_run(&changed, NULL, metrics, error);
    metrics->total.congestion.ecn_marked_packets.value += strcmp(context, "mark") == 0;
    metrics->total.packets.lost.value += strcmp(context, "leak") == 0;
    return ran;
}

Test(golden, tells_identical_from_noise_from_moved)
{
    sp_subject model = sp_model_subject();
    expect_check(model, (sp_count){0}, SP_NOT_RUN, "golden update");
    update(model, "", "new");
    const char *stored = contents(scratch("baselines/small.json"));
    expect_check(model, (sp_count){0}, SP_PASS, "identical");
    expect_check(model, sp_count_of(99), SP_PASS, "the same within noise");
    expect_check((sp_subject){run_changed, "stream", true}, (sp_count){0}, SP_INCONCLUSIVE,
                 "digest went from");
    expect_check((sp_subject){run_changed, "stage", true}, (sp_count){0}, SP_FAIL,
                 "latency.min_ns from 1 ");
    expect_check((sp_subject){run_changed, "mark", true}, (sp_count){0}, SP_FAIL,
                 "ecn_marked_packets");
    expect_check((sp_subject){run_changed, "mark", true}, sp_count_of(99), SP_PASS, "within noise");
    cr_expect_str_eq(contents(scratch("baselines/small.json")), stored);
    update(model, "iterations=4", "moved: latency.average_cycles");
}

Test(golden, a_run_that_breaks_a_law_is_not_stored)
{
    cr_expect_eq(update((sp_subject){run_changed, "leak", true}, "", "throughput"), SP_FAIL);
    cr_expect_neq(access(scratch("baselines/small.json"), F_OK), 0);
}

Test(golden, a_published_figure_can_fail)
{
    cr_assert(sp_directory_make(scratch("published"), NULL));
    scratch_file("published/lone.yaml",
                 "source: arithmetic\nscenario: {switch: {preset_id: tor_400g_32port}, "
                 "traffic: {flows: [{from: 0, to: 1, bytes: 1500}]}}\n"
                 "figures: [{key: 'flows[0].completion_ns', value: 88, tolerance: 0}]");
    expect_check(sp_model_subject(), (sp_count){0}, SP_PASS, "from arithmetic");
    expect_check((sp_subject){run_changed, "stage", true}, (sp_count){0}, SP_FAIL, "to 90");
}
