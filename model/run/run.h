/* Runs a scenario that is one switch. */
#ifndef SP_RUN_RUN_H
#define SP_RUN_RUN_H

#include "switchproof/run.h"

/* The scenario has passed sp_scenario_check_runnable, and `metrics` holds only its copy. */
bool sp_switch_run(const sp_scenario *scenario, const sp_run_options *options, sp_metrics *metrics,
                   sp_error *error);

#endif
