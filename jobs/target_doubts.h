/* A figure can be within its limit only because of what the run left out. */
#ifndef SP_JOBS_TARGET_DOUBTS_H
#define SP_JOBS_TARGET_DOUBTS_H

#include "switchproof/metrics.h"

/* Why a figure that meets its target is no evidence for it, and what to do; or NULL. */
const char *sp_target_doubt(const sp_metrics *metrics, const sp_target *target, double value);

#endif
