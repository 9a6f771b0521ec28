/* What a report draws of one scenario: its record, what happened over time, and how its latency
 * grows with load. None of it bears on a verdict. */
#ifndef SWITCHPROOF_EXHIBIT_H
#define SWITCHPROOF_EXHIBIT_H

#include "switchproof/run.h"
#include "switchproof/sweep.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A run's events, summed over spans of time. Its size does not grow with the run's length. */
typedef struct sp_recording sp_recording;

/* NULL for a system that has no events, and when memory runs out. */
sp_recording *sp_recording_create(const sp_scenario *scenario);
/* Run with `tells_left_inside`. Otherwise the packets that are still queued at the end are
 * missed. */
sp_observer sp_recording_observer(sp_recording *recording);
void sp_recording_free(sp_recording *recording);

/* Start from {0}. It owns all its members except the name, and borrows from the scenario. */
typedef struct {
    const char *name;
    sp_metrics metrics;
    sp_recording *recording; /* of the run that gave the metrics; may be NULL */
    sp_sweep curve;          /* the scenario at other loads; may have no points */
} sp_exhibit;

/* Makes the runs that the exhibit lacks: a recorded run of our model and, if the options ask for
 * layer 4, the runs of the curve. Any other subject is run too, unless its record is already in
 * `metrics` or the options asked for it with `record`. */
bool sp_exhibit_prepare(sp_exhibit *exhibit, const sp_subject *subject, const sp_scenario *scenario,
                        const sp_validation *options, sp_error *error);

/* Names the architecture of ours that the design of `scenario` behaves most like, in the facts
 * architecture.*, and gives the sweep the curves to draw beside its own. The sweep may have no
 * points. It does nothing for any other system, or if the design fails a run. */
void sp_compare_design(const sp_subject *subject, const sp_scenario *scenario, sp_sweep *sweep,
                       sp_verdicts *verdicts);

void sp_exhibit_free(sp_exhibit *exhibit);

#ifdef __cplusplus
}
#endif

#endif
