/* A sign-off plan: what is to be judged. Paths are resolved against the plan's own. */
#ifndef SWITCHPROOF_PLAN_H
#define SWITCHPROOF_PLAN_H

#include "switchproof/golden.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const char *file;
    unsigned layers; /* a sum of SP_LAYER(n); 0 for all */
} sp_plan_scenario;

typedef struct {
    const char *name;
    SP_LIST(sp_plan_scenario) scenarios;
    const char *golden; /* a directory, or NULL */
    bool rtl;           /* whether to run our own RTL in lockstep */
    sp_texts duts;
    sp_texts not_checked;
    sp_arena *storage;
    uint32_t figures; /* how many of the first scenarios the report draws */
} sp_plan;

/* NULL is our own plan. */
bool sp_plan_load(const char *path, sp_plan *plan, sp_error *error);
void sp_plan_free(sp_plan *plan);

/* What a plan names, as it was loaded. */
typedef struct {
    const sp_plan *plan;
    const sp_scenario *scenarios; /* one for each of the plan's */
    const sp_golden *golden;
    sp_count seed; /* if known, it replaces the baselines' own */
} sp_plan_inputs;

/* Judges all of a plan except its RTL. Each baseline and each scenario is one case (see cases.h).
 * Of the options, it uses `threads`, `progress` and `store`. After a failure, `verdicts` has those
 * of the cases that finished. */
bool sp_plan_judge(const sp_subject *subject, const sp_plan_inputs *inputs,
                   const sp_validation *options, sp_verdicts *verdicts, sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
