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
    const char *file;    /* the file that the scenario came from, if that is known */
    sp_texts settings;   /* and what was applied over it */
    const char *changes; /* set if that scenario is known to have changed; it names the keys */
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

/* Keeps only the baselines that were made from this scenario, ignoring its seed, its labels and
 * the keys that only say how it is judged. */
void sp_golden_keep_matching(sp_golden *golden, const sp_scenario *scenario);

/* The same for a scenario that was read from `path`. If no baseline matches, those that were made
 * from an earlier state of that file are kept, with `changes` set. */
void sp_golden_keep_for_file(sp_golden *golden, const sp_scenario *scenario, const char *path);

/* Sets `changes` in each baseline whose file no longer gives its scenario, and in each that seems
 * to stand for one of `files` and does not match it. `settings` are those of sp_golden_load. */
bool sp_golden_find_changes(sp_golden *golden, sp_texts settings, sp_texts files, sp_error *error);

/* Runs each baseline's scenario and compares the results. `seed`, if known, replaces their seeds.
 * An empty set gives not_run, and a baseline with `changes` is inconclusive. */
bool sp_golden_check(const sp_subject *subject, const sp_golden *golden, sp_count seed,
                     const sp_validation *options, sp_verdicts *verdicts, sp_error *error);

/* Runs the scenario and writes it as `directory`/baselines/`name`.json. The verdict says what moved
 * since the baseline of that name in `old`. A run that fails layer 1 or 2 is not written. */
bool sp_golden_update(const sp_subject *subject, const sp_scenario *scenario, const char *name,
                      const sp_golden *old, const char *directory, sp_verdicts *verdicts,
                      sp_error *error);

/* The same for a scenario that was read from `path` with `settings`, which the baseline records. It
 * takes the file's name, and a number too if another file's baseline has that name. */
bool sp_golden_update_file(const sp_subject *subject, const sp_scenario *scenario, const char *path,
                           sp_texts settings, const sp_golden *old, const char *directory,
                           sp_verdicts *verdicts, sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
