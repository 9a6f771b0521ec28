/* Layer 3 with its files. It joins the validator, which compares, to the format, which reads and
 * writes baselines, so that neither depends on the other. */
#include "formats/results/golden.h"

#include <string.h>

#include "validators/regression/regression.h"

bool sp_golden_check(const sp_subject *subject, const sp_golden *golden, sp_count seed,
                     const sp_validation *options, sp_verdicts *verdicts, sp_error *error)
{
    return sp_baselines_check(subject, golden, seed, sp_metrics_get, options, verdicts, error);
}

static sp_verdict describe_change(const sp_baseline *fresh, const sp_golden *old,
                                  const sp_metrics *metrics)
{
    const sp_baseline *before = NULL;
    for (size_t i = 0; i < old->count; i++)
        if (old->items[i].digest && strcmp(old->items[i].name, fresh->name) == 0)
            before = &old->items[i];
    sp_verdict change =
        sp_baseline_compare(before ? before : fresh, metrics, sp_metrics_get,
                            before && before->scenario.seed == fresh->scenario.seed);
    sp_verdict verdict = change;
    if (change.outcome == SP_INCONCLUSIVE)
        sp_verdict_set(&change, SP_PASS, "the same within noise");
    sp_verdict_set(&verdict, SP_PASS, "written: %s", before ? change.message : "new");
    return verdict;
}

bool sp_golden_update(const sp_subject *subject, const sp_scenario *scenario, const char *name,
                      const sp_golden *old, const char *directory, sp_verdicts *verdicts,
                      sp_error *error)
{
    sp_metrics metrics = {0};
    if (!subject->run(subject->context, scenario, &metrics, error))
        return false;
    sp_verdicts laws = {0};
    sp_validate_metrics(&metrics, &(sp_validation){.name = name, .is_exact = subject->is_exact},
                        &laws);
    bool ok = true;
    if (sp_verdicts_overall(&laws) == SP_PASS) {
        sp_figure figures[SP_MOST_FIGURES];
        size_t count = sp_figures_of(&metrics, sp_metrics_get, figures);
        ok = subject->is_exact || sp_foreign_figures_of(subject, scenario, &metrics, sp_metrics_get,
                                                        figures, &count, error);
        sp_baseline fresh = {.name = name,
                             .digest = metrics.digest ? metrics.digest : "none",
                             .scenario = *scenario,
                             .figures = {figures, count}};
        sp_verdict verdict = describe_change(&fresh, old, &metrics);
        ok = ok && sp_baseline_write(&fresh, directory, error);
        sp_verdicts_add(verdicts, &verdict);
    } else {
        sp_verdicts_merge(verdicts, &laws);
    }
    sp_verdicts_free(&laws);
    sp_metrics_free(&metrics);
    return ok;
}
