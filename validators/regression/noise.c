/* The tolerances of a baseline for another's program. */
#include <math.h>

#include "base/parallel.h"
#include "base/text.h"
#include "validators/check.h"
#include "validators/regression/regression.h"
#include "validators/support/student.h"

enum { REPLICAS = 9 };

/* For each figure and side, so that a handful together mislead less than once in 1,000 checks. */
#define CHANCE 5e-5

typedef struct {
    const sp_subject *subject;
    const sp_scenario *scenario;
    sp_figure_reader *get;
    const sp_figure *figures;
    size_t count;
    sp_real values[REPLICAS][SP_MOST_FIGURES];
} survey;

static bool run_replica(void *context, size_t index, sp_error *error)
{
    survey *all = context;
    sp_scenario scenario = *all->scenario;
    scenario.seed = sp_replica_seed(scenario.seed, (uint32_t)index + 1);
    sp_metrics metrics = {0};
    if (!all->subject->run(all->subject->context, &scenario, &metrics, error))
        return false;
    for (size_t i = 0; i < all->count; i++)
        all->values[index][i] = all->get(&metrics, all->figures[i].key);
    sp_metrics_free(&metrics);
    return true;
}

bool sp_foreign_figures_of(const sp_subject *subject, const sp_scenario *scenario,
                           const sp_metrics *metrics, sp_figure_reader *get,
                           sp_figure figures[SP_MOST_FIGURES], size_t *count, sp_error *error)
{
    /* It may give its latency or throughput in these units alone. */
    static const char *const others[] = {"latency.average_ns", "throughput.bytes_per_cycle",
                                         "throughput.total_gbps"};
    *count = sp_figures_of(metrics, get, figures);
    for (size_t i = 0; i < SP_LENGTH(others) && *count < SP_MOST_FIGURES; i++) {
        sp_real figure = get(metrics, others[i]);
        if (figure.known)
            figures[(*count)++] =
                (sp_figure){others[i], figure.value, 0.002 * fabs(figure.value), false};
    }
    if (!*count)
        return sp_fail(error, "the subject gives no latency or throughput to keep");
    survey all = {subject, scenario, get, figures, .count = *count};
    if (!sp_jobs_run(&(sp_jobs){REPLICAS, run_replica, .context = &all}, error))
        return false;
    for (size_t i = 0; i < *count; i++) {
        sp_sample sample = {0};
        sp_sample_add(&sample, figures[i].value);
        for (size_t r = 0; r < REPLICAS; r++)
            sp_sample_add(&sample, all.values[r][i].known ? all.values[r][i].value : sample.mean);
        figures[i].tolerance = fmax(figures[i].tolerance, sp_sample_spread(&sample, CHANCE));
        figures[i].own_seed_only = false;
    }
    return true;
}
