/* Processes played by threads, so that a split run can be tested without MPI. */
#ifndef SP_TESTS_CLUSTER_H
#define SP_TESTS_CLUSTER_H

#include "tests/support.h"

/* Runs the scenario as so many processes, up to 8, and returns what the first of them got. */
sp_metrics *run_in_processes(const sp_scenario *scenario, uint32_t processes, uint32_t threads);

#endif
