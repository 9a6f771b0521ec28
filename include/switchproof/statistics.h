/* Measurements that choose their own runs. They see a subject only through its metrics, so they
 * work for a switch, a mesh or an external program. */
#ifndef SWITCHPROOF_STATISTICS_H
#define SWITCHPROOF_STATISTICS_H

#include "switchproof/validate.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Runs until the warm-up is over and half the width of the mean latency's 95% interval is at most
 * `precision` times the mean. Each window begins where the one before ended and is twice as long;
 * the warm-up is over when two of them agree. `metrics` gets the last, with the warm-up and window
 * in its scenario. The verdict is inconclusive if that is not reached within `most_cycles`, or the
 * system is saturated. Fails on finite traffic, and if a run does. */
bool sp_run_to_precision(const sp_subject *subject, const sp_scenario *scenario, double precision,
                         uint64_t most_cycles, sp_metrics *metrics, sp_verdicts *verdicts,
                         sp_error *error);

typedef struct {
    double carried;         /* the highest load tried that was carried */
    sp_real saturated;      /* the lowest that was not; absent if full load was carried */
    double full_load_ratio; /* the share of all outputs' line rate that is delivered at load 1 */
} sp_saturation;

/* Bisects the range of loads until it is no wider than `resolution`. Layers 1 and 2 judge every
 * run. The figures are also added as facts. Fails on finite traffic. */
bool sp_find_saturation(const sp_subject *subject, const sp_scenario *scenario, double resolution,
                        sp_saturation *saturation, sp_verdicts *verdicts, sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
