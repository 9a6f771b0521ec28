/* A sign-off plan as a list of cases: its scenarios, which take longest, then its baselines. */
#include "switchproof/plan.h"

#include <stdlib.h>

#include "base/file.h"
#include "base/parallel.h"
#include "base/text.h"
#include "switchproof/cases.h"

typedef struct {
    const sp_subject *subject;
    const sp_plan_inputs *inputs;
    size_t scenarios;
    unsigned threads_each;
} case_list;

static bool identify_baseline(const sp_baseline *baseline, sp_count seed, sp_hash *key)
{
    sp_hash_add(key, baseline->name);
    sp_hash_add(key, baseline->source ? baseline->source : "");
    sp_hash_add(key, baseline->digest ? baseline->digest : "");
    sp_hash_add_number(key, seed.known ? seed.value : baseline->scenario.seed);
    for (size_t i = 0; i < baseline->figures.count; i++) {
        const sp_figure *figure = &baseline->figures.items[i];
        const double numbers[] = {figure->value, figure->tolerance, figure->own_seed_only};
        sp_hash_add(key, figure->key);
        sp_hash_add_bytes(key, numbers, sizeof numbers);
    }
    return !sp_has_rtl(&baseline->scenario) && sp_hash_add_scenario(key, &baseline->scenario);
}

static bool identify(void *context, size_t index, sp_hash *key)
{
    const case_list *all = context;
    const sp_plan_inputs *inputs = all->inputs;
    if (!sp_subject_is_built_in(all->subject))
        return false;
    sp_hash_add(key, index < all->scenarios ? "scenario" : "baseline");
    if (index >= all->scenarios)
        return identify_baseline(&inputs->golden->items[index - all->scenarios], inputs->seed, key);
    sp_hash_add(key, inputs->plan->scenarios.items[index].file);
    sp_hash_add_number(key, inputs->plan->scenarios.items[index].layers);
    return !sp_has_rtl(&inputs->scenarios[index]) &&
           sp_hash_add_scenario(key, &inputs->scenarios[index]);
}

static bool run(void *context, size_t index, sp_case_result *result, sp_error *error)
{
    const case_list *all = context;
    const sp_plan_inputs *inputs = all->inputs;
    sp_validation options = {.threads = all->threads_each};
    if (index >= all->scenarios) {
        sp_golden one = {&inputs->golden->items[index - all->scenarios], .count = 1};
        return sp_golden_check(all->subject, &one, inputs->seed, &options, &result->verdicts,
                               error);
    }
    char name[SP_PATH_SIZE];
    sp_path_stem(name, inputs->plan->scenarios.items[index].file);
    options.name = name;
    options.layers = inputs->plan->scenarios.items[index].layers;
    return sp_validate_scenario(all->subject, &inputs->scenarios[index], &options,
                                &result->verdicts, error);
}

static void note_warnings(const char *path, const sp_scenario *scenario, sp_verdicts *verdicts)
{
    char name[SP_PATH_SIZE];
    sp_path_stem(name, path);
    for (size_t i = 0; i < scenario->warnings.count; i++) {
        char key[SP_PATH_SIZE];
        sp_format(key, sizeof key, "warnings.%s %zu", name, i + 1);
        sp_verdicts_add_fact(verdicts, (sp_fact){key, .text = scenario->warnings.items[i]});
    }
}

bool sp_plan_judge(const sp_subject *subject, const sp_plan_inputs *inputs,
                   const sp_validation *options, sp_verdicts *verdicts, sp_error *error)
{
    /* If there are more threads than scenarios, the spare ones go to the scenarios' experiments. */
    size_t scenarios = inputs->plan->scenarios.count;
    size_t threads = sp_thread_count(options->threads);
    case_list all = {subject, inputs, scenarios,
                     (unsigned)(scenarios ? (threads + scenarios - 1) / scenarios : 1)};
    size_t count = scenarios + inputs->golden->count;
    sp_case_result *results = calloc(count + 1, sizeof *results);
    if (!results)
        return sp_fail(error, "out of memory");
    sp_cases cases = {count,
                      identify,
                      run,
                      &all,
                      options->store,
                      options->threads,
                      options->progress,
                      "scenarios and baselines",
                      options->cluster};
    bool ok = sp_cases_run(&cases, results, error);
    for (size_t i = scenarios; i < count; i++)
        sp_verdicts_merge(verdicts, &results[i].verdicts);
    for (size_t i = 0; i < scenarios; i++) {
        note_warnings(inputs->plan->scenarios.items[i].file, &inputs->scenarios[i], verdicts);
        sp_verdicts_merge(verdicts, &results[i].verdicts);
    }
    for (size_t i = 0; i < count; i++)
        sp_case_result_free(&results[i]);
    free(results);
    return ok;
}
