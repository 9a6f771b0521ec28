/* Chooses the fast paths of a run. This is the one switch: each part of the model is handed a mask
 * of SP_FAST_* bits from here, and with an empty mask it runs its plain code. docs/fast-paths.md
 * describes each path. */
#ifndef SP_FAST_PATHS_H
#define SP_FAST_PATHS_H

#include "switchproof/metrics.h"

/* The paths that the scenario has not disabled and the CPU can run. */
unsigned sp_allowed_fast_paths(const sp_scenario *scenario);

/* Each of these returns the paths, of those that are `allowed`, that such a part uses. */
unsigned sp_arbiter_fast_paths(unsigned allowed, const sp_switch_config *config);
unsigned sp_traffic_fast_paths(unsigned allowed, const sp_traffic_config *traffic);
unsigned sp_single_switch_fast_paths(unsigned allowed, const sp_scenario *scenario);
unsigned sp_mesh_fast_paths(unsigned allowed, const sp_mesh_config *mesh);
/* `priorities` is a mask of those that the traffic uses. */
unsigned sp_fabric_switch_fast_paths(unsigned allowed, const sp_switch_config *config,
                                     uint32_t priorities, bool has_outside_arbiter);

/* Sets the record's `code_path`. Fails only for want of memory. */
bool sp_report_code_path(sp_metrics *metrics, unsigned paths);

#endif
