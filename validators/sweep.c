/* Runs the points of a sweep, each under layers 1 and 2. */
#include "switchproof/sweep.h"

#include "base/parallel.h"

typedef struct {
    const sp_subject *subject;
    sp_sweep *sweep;
} grid;

/* A grid has many points, so one that passes gets a single verdict. */
static void keep_telling(sp_point *point, const sp_verdicts *all)
{
    if (sp_verdicts_overall(all) != SP_PASS) {
        sp_verdicts_merge(&point->verdicts, all);
        return;
    }
    sp_verdict summary = {"sweep.point", 2, "Every point of a sweep passes layers 1 and 2",
                          .subject = point->label};
    sp_verdict_set(&summary, SP_PASS, "%zu checks passed", sp_verdicts_count(all, SP_PASS));
    sp_verdicts_add(&point->verdicts, &summary);
}

static bool run_point(void *context, size_t index, sp_error *error)
{
    const grid *all = context;
    sp_point *point = &all->sweep->points[index];
    if (!all->subject->run(all->subject->context, &point->scenario, &point->metrics, error)) {
        sp_error_prefix(error, "at %s: ", point->label);
        return false;
    }
    sp_verdicts verdicts = {0};
    sp_validate_metrics(&point->metrics,
                        &(sp_validation){.name = point->label, .is_exact = all->subject->is_exact},
                        &verdicts);
    keep_telling(point, &verdicts);
    sp_verdicts_free(&verdicts);
    return true;
}

bool sp_sweep_run(const sp_subject *subject, sp_sweep *sweep, const sp_validation *options,
                  sp_verdicts *verdicts, sp_error *error)
{
    grid all = {subject, sweep};
    sp_jobs jobs = {sweep->point_count, run_point,         &all,
                    options->threads,   options->progress, "points"};
    if (!sp_jobs_run(&jobs, error))
        return false;
    for (size_t i = 0; i < sweep->point_count; i++)
        sp_verdicts_merge(verdicts, &sweep->points[i].verdicts);
    return true;
}
