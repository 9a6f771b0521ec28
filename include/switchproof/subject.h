/* What the validators may know of the thing that they judge. */
#ifndef SWITCHPROOF_SUBJECT_H
#define SWITCHPROOF_SUBJECT_H

#include "switchproof/metrics.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Anything that turns a scenario into metrics. `run` may be called from several threads at once. */
typedef struct {
    bool (*run)(void *context, const sp_scenario *scenario, sp_metrics *metrics, sp_error *error);
    void *context;
    bool is_exact; /* where a law is exact, require equality and ignore the tolerances */
} sp_subject;

#ifdef __cplusplus
}
#endif

#endif
