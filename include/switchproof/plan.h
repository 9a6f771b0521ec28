/* A sign-off plan: what is to be judged. Paths are resolved against the plan's own. */
#ifndef SWITCHPROOF_PLAN_H
#define SWITCHPROOF_PLAN_H

#include "switchproof/error.h"
#include "switchproof/value.h"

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
} sp_plan;

/* NULL is our own plan. */
bool sp_plan_load(const char *path, sp_plan *plan, sp_error *error);
void sp_plan_free(sp_plan *plan);

#endif
