/* Layer 3: baselines and published figures. A golden directory has `baselines/NAME.json`, which
 * only sp_golden_update writes, and `published/`, for figures from papers, peers and hardware. */
#ifndef SWITCHPROOF_GOLDEN_H
#define SWITCHPROOF_GOLDEN_H

#include "switchproof/validate.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const char *key; /* as for sp_metrics_get */
    double value, tolerance;
    bool own_seed_only; /* its noise is unknown, so only its own seed is compared */
} sp_figure;

typedef struct {
    const char *name, *path;
    const char *source; /* set for a published figure */
    const char *digest; /* set for a baseline */
    sp_scenario scenario;
    SP_LIST(sp_figure) figures;
} sp_baseline;

typedef struct {
    sp_baseline *items;
    size_t count;
    sp_arena *storage;
} sp_golden;

/* NULL is our own directory. A directory with nothing in it is an empty set. The settings are
 * applied to every scenario, to see what they would move. */
bool sp_golden_load(const char *directory, sp_texts settings, sp_golden *golden, sp_error *error);
void sp_golden_free(sp_golden *golden);

/* Keeps only the baselines that were made from this scenario, ignoring its seed and labels. */
void sp_golden_keep_matching(sp_golden *golden, const sp_scenario *scenario);

/* Runs each baseline's scenario and compares the results. `seed`, if known, replaces their seeds.
 * An empty set gives not_run. */
bool sp_golden_check(const sp_subject *subject, const sp_golden *golden, sp_count seed,
                     const sp_validation *options, sp_verdicts *verdicts, sp_error *error);

/* Runs the scenario and writes it as `directory`/baselines/`name`.json. The verdict says what moved
 * since the baseline of that name in `old`. A run that fails layer 1 or 2 is not written. */
bool sp_golden_update(const sp_subject *subject, const sp_scenario *scenario, const char *name,
                      const sp_golden *old, const char *directory, sp_verdicts *verdicts,
                      sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
