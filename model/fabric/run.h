#ifndef SP_FABRIC_RUN_H
#define SP_FABRIC_RUN_H

#include "switchproof/run.h"

/* sp_run_with, for a fabric that has passed its checks. */
bool sp_fabric_run(const sp_scenario *scenario, const sp_run_options *options, sp_metrics *metrics,
                   sp_error *error);

#endif
