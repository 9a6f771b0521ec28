/* Closed forms for a scenario: the formula alpha + beta x size, and queueing theory. */
#ifndef SWITCHPROOF_ESTIMATE_H
#define SWITCHPROOF_ESTIMATE_H

#include "switchproof/metrics.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The figure of a run that an estimate predicts. */
typedef enum {
    SP_NO_QUANTITY,
    SP_LEAST_LATENCY_NS,
    SP_TOTAL_WAIT_CYCLES, /* in the switch and at the source */
    SP_UTILIZATION,
    SP_DROP_RATE,
    SP_BUFFER_MB,
    SP_PEAK_BUFFER_MB,
    SP_COMPLETION_NS
} sp_quantity;

typedef struct {
    const char *name, *unit;
    const char *assumes;
    sp_real value; /* absent: the queue grows without bound */
    sp_quantity quantity;
    /* Whether the scenario meets the assumptions. If so, a run must agree within `tolerance`, plus
     * what its confidence interval allows. */
    bool fits;
    double tolerance;
} sp_estimate;

enum { SP_MOST_ESTIMATES = 32 };

typedef struct {
    sp_estimate items[SP_MOST_ESTIMATES];
    size_t count;
} sp_estimates;

/* The scenario must have passed sp_scenario_check_runnable. */
void sp_estimate_scenario(const sp_scenario *scenario, sp_estimates *estimates);

/* The value of the estimate with this name; absent if there is none. */
sp_real sp_estimates_get(const sp_estimates *estimates, const char *name);

/* What a run measured, and half the width of its 95% interval if it has one. */
sp_real sp_quantity_of(const sp_metrics *metrics, sp_quantity quantity, sp_real *ci95);

#ifdef __cplusplus
}
#endif

#endif
