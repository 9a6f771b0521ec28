/* Layer 3 with its files. It joins the validator, which compares, to the format, which reads and
 * writes baselines, so that neither depends on the other. */
#include "formats/results/golden.h"

#include <string.h>

#include "base/text.h"
#include "validators/regression/regression.h"

bool sp_golden_check(const sp_subject *subject, const sp_golden *golden, sp_count seed,
                     const sp_validation *options, sp_verdicts *verdicts, sp_error *error)
{
    for (size_t i = 0; i < golden->count; i++) {
        char note[SP_MESSAGE_SIZE];
        const sp_baseline *baseline = &golden->items[i];
        if (!baseline->file || baseline->changes || sp_path_is_regular(baseline->file))
            continue;
        sp_format(
            note, sizeof note,
            "The baseline %s is compared on its own copy of the scenario: %s is no longer there.",
            baseline->name, baseline->file);
        sp_verdicts_add_not_checked(verdicts, note);
    }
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

/* `fresh` has the name, the scenario and where that came from. */
static bool update(const sp_subject *subject, sp_baseline fresh, const sp_golden *old,
                   const char *directory, sp_verdicts *verdicts, sp_error *error)
{
    const sp_scenario *scenario = &fresh.scenario;
    sp_metrics metrics = {0};
    if (!subject->run(subject->context, scenario, &metrics, error))
        return false;
    sp_verdicts laws = {0};
    sp_validate_metrics(&metrics,
                        &(sp_validation){.name = fresh.name, .is_exact = subject->is_exact}, &laws);
    bool ok = true;
    if (sp_verdicts_overall(&laws) == SP_PASS) {
        sp_figure figures[SP_MOST_FIGURES];
        size_t count = sp_figures_of(&metrics, sp_metrics_get, figures);
        ok = subject->is_exact || sp_foreign_figures_of(subject, scenario, &metrics, sp_metrics_get,
                                                        figures, &count, error);
        fresh.digest = metrics.digest ? metrics.digest : "none";
        fresh.scenario.design.sources = metrics.design.sources;
        fresh.figures.items = figures;
        fresh.figures.count = count;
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

bool sp_golden_update(const sp_subject *subject, const sp_scenario *scenario, const char *name,
                      const sp_golden *old, const char *directory, sp_verdicts *verdicts,
                      sp_error *error)
{
    sp_baseline fresh = {.name = name, .scenario = *scenario};
    for (size_t i = 0; i < old->count; i++)
        if (scenario == &old->items[i].scenario) {
            fresh.file = old->items[i].file;
            fresh.settings = old->items[i].settings;
        }
    return update(subject, fresh, old, directory, verdicts, error);
}

bool sp_golden_update_file(const sp_subject *subject, const sp_scenario *scenario, const char *path,
                           sp_texts settings, const sp_golden *old, const char *directory,
                           sp_verdicts *verdicts, sp_error *error)
{
    char name[SP_PATH_SIZE];
    sp_baseline_name(name, old, path, scenario);
    sp_baseline fresh = {.name = name,
                         .scenario = *scenario,
                         .settings = settings,
                         .file = sp_path_is_regular(path) ? path : NULL};
    return update(subject, fresh, old, directory, verdicts, error);
}
