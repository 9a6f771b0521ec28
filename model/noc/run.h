#ifndef SP_NOC_RUN_H
#define SP_NOC_RUN_H

#include "switchproof/metrics.h"

/* The mesh's part of sp_run. The scenario must have passed sp_scenario_check_runnable. */
bool sp_mesh_run(const sp_scenario *scenario, sp_metrics *metrics, sp_error *error);

#endif
