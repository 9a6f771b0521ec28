/* The `expect` and `waivers` of a file. They bear on the verdict and never on a run. */
#ifndef SWITCHPROOF_EXPECTATIONS_H
#define SWITCHPROOF_EXPECTATIONS_H

#include "switchproof/value.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Limits on one figure. At least one of the two is known. */
typedef struct {
    const char *key; /* such as "latency.p99_ns" or "flows[2].slowdown" */
    sp_real at_most, at_least;
} sp_target;

typedef SP_LIST(sp_target) sp_targets;

/* A check that is allowed to fail, to be inconclusive or not to run. */
typedef struct {
    const char *check; /* an id, or the start of several ids and a `*` */
    const char *reason;
    const char *design, *scenario; /* if either is set, only its verdicts are waived */
    const char *place;             /* the file and line that state it */
} sp_check_waiver;

typedef SP_LIST(sp_check_waiver) sp_check_waivers;

#ifdef __cplusplus
}
#endif

#endif
