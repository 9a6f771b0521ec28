/* Runs the points of a sweep, each under layers 1 and 2. */
#include "switchproof/sweep.h"

#include <stdlib.h>

#include "switchproof/cases.h"

typedef struct {
    const sp_subject *subject;
    const sp_sweep *sweep;
} grid;

/* A grid has many points, so one that passes gets a single verdict. */
static void keep_notable(const sp_point *point, const sp_verdicts *all, sp_verdicts *kept)
{
    if (sp_verdicts_overall(all) != SP_PASS) {
        sp_verdicts_merge(kept, all);
        return;
    }
    sp_verdict summary = {"sweep.point", 2, "Every point of a sweep passes layers 1 and 2",
                          .subject = point->label};
    sp_verdict_set(&summary, SP_PASS, "%zu checks passed", sp_verdicts_count(all, SP_PASS));
    sp_verdicts_add(kept, &summary);
}

static bool identify_point(void *context, size_t index, sp_hash *key)
{
    const grid *all = context;
    const sp_point *point = &all->sweep->points[index];
    sp_hash_add(key, "point");
    sp_hash_add(key, point->label);
    return sp_subject_is_built_in(all->subject) && !sp_has_rtl(&point->scenario) &&
           sp_hash_add_scenario(key, &point->scenario);
}

static bool run_point(void *context, size_t index, sp_case_result *result, sp_error *error)
{
    const grid *all = context;
    const sp_point *point = &all->sweep->points[index];
    if (!all->subject->run(all->subject->context, &point->scenario, &result->metrics, error)) {
        sp_error_prefix(error, "at %s: ", point->label);
        return false;
    }
    sp_verdicts verdicts = {0};
    sp_validate_metrics(&result->metrics,
                        &(sp_validation){.name = point->label, .is_exact = all->subject->is_exact},
                        &verdicts);
    keep_notable(point, &verdicts, &result->verdicts);
    sp_verdicts_free(&verdicts);
    return true;
}

bool sp_sweep_run(const sp_subject *subject, sp_sweep *sweep, const sp_validation *options,
                  sp_verdicts *verdicts, sp_error *error)
{
    sp_case_result *results = calloc(sweep->point_count + 1, sizeof *results);
    if (!results)
        return sp_fail(error, "out of memory");
    sp_cases cases = {sweep->point_count,      identify_point, run_point,
                      &(grid){subject, sweep}, options->store, options->threads,
                      options->progress,       "points",       options->cluster};
    bool ok = sp_cases_run(&cases, results, error);
    for (size_t i = 0; i < sweep->point_count; i++) {
        sp_point *point = &sweep->points[i];
        point->verdicts = results[i].verdicts;
        point->metrics = results[i].metrics;
        point->metrics.scenario = point->scenario;
        point->metrics.scenario.storage = NULL;
        if (ok)
            sp_verdicts_merge(verdicts, &point->verdicts);
    }
    free(results);
    return ok;
}
