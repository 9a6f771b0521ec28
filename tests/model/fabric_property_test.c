/* What must hold for any fabric, on ones drawn at random. */
#include <stdlib.h>

#include "tests/cluster.h"
#include "tests/random_scenario.h"
#include "validators/support/fabric.h"

static uint64_t seeds(uint64_t usual)
{
    const char *asked = getenv("FABRIC_SEEDS");
    return asked ? strtoull(asked, NULL, 10) : usual;
}

/* The whole record, but for what says how it was run. */
static const char *text_of_record(sp_metrics *metrics, const sp_scenario *scenario)
{
    sp_metrics plain = *metrics;
    plain.scenario = *scenario;
    plain.engine.windows = (sp_count){0};
    cr_assert(sp_json_write_results(scratch("record.json"), &plain, NULL, NULL));
    sp_metrics_free(metrics);
    return contents(scratch("record.json"));
}

Test(any_fabric, gives_one_record_for_any_step_partition_and_number_of_threads_or_processes)
{
    for (uint64_t seed = 0; seed < seeds(30); seed++) {
        const char *settings;
        const sp_scenario *scenario = random_fabric(seed, &settings);
        const char *expected = text_of_record(run_of(scenario, NULL), scenario);
        sp_scenario other = *scenario;
        other.fabric.engine.time_step_ns = sp_real_of(seed % 2 ? 0.7 : 41);
        cr_expect(!strcmp(text_of_record(run_of(&other, NULL), scenario), expected), "%s",
                  settings);
        other = *scenario;
        other.fabric.partition = seed % 2 ? SP_PARTITION_SCATTER : SP_PARTITION_BLOCKS;
        sp_metrics *split = run_in_processes(&other, (uint32_t)seed % 3 + 1, seed % 3 == 2 ? 1 : 2);
        cr_expect(!strcmp(text_of_record(split, scenario), expected), "%s", settings);
    }
}

Test(any_fabric, obeys_the_laws_and_gives_the_same_again_from_its_resolved_scenario)
{
    for (uint64_t seed = 1000; seed < 1000 + seeds(150); seed++) {
        const char *settings;
        const sp_scenario *scenario = random_fabric(seed, &settings);
        sp_metrics *metrics = run_of(scenario, NULL);
        expect_lawful(metrics, settings);
        cr_assert(sp_scenario_write(scratch("resolved.json"), scenario, NULL));
        sp_metrics *again = run_of(scenario_of(contents(scratch("resolved.json")), ""), NULL);
        cr_expect_str_eq(again->digest, metrics->digest, "%s", settings);
        sp_metrics_free(metrics);
        sp_metrics_free(again);
    }
}

Test(any_fabric, agrees_with_its_estimates)
{
    sp_subject model = sp_model_subject();
    for (uint64_t seed = 5000; seed < 5000 + seeds(100); seed++) {
        const char *settings;
        const sp_scenario *scenario = random_fabric(seed, &settings);
        sp_metrics *metrics = run_of(scenario, NULL);
        sp_verdict verdict = {0};
        sp_experiment_perform((sp_experiment){&model, scenario, .own_run = metrics},
                              &(sp_check){.experiment = sp_check_estimates}, &verdict);
        cr_expect_eq(verdict.outcome, SP_PASS, "%s\n%s", verdict.message, settings);
        sp_metrics_free(metrics);
    }
}
