/* The program under mpirun. Process 0 does what the program does alone. The others are helpers:
 * they follow the same command in silence up to the work that is shared, and end with it. */
#ifndef SP_CLI_CLUSTER_H
#define SP_CLI_CLUSTER_H

#include "cli/cli.h"
#include "switchproof/run.h"
#include "switchproof/tools.h"

/* cluster.c */
/* Call it first: it looks whether mpirun started us, and silences a helper. */
void cli_cluster_notice(void);
bool cli_is_helper(void);

/* Before a command runs. If it `shares` no work, the helpers end here. */
bool cli_cluster_join(bool shares, sp_error *error);

/* NULL unless there are helpers. */
const sp_cluster *cli_cluster(void);

/* Fails in every process unless all have the same hash. `what` names what was hashed. */
bool cli_cluster_agree(const sp_hash *hash, const char *what, sp_error *error);

/* After the shared work, or in its place: the helpers end here. Process 0 gets `ok` back, unless
 * another failed, whose message it then gets. Later calls do nothing. */
bool cli_cluster_part(bool ok, sp_error *error);

/* The options, with the helpers and a share of the cores for a list of cases. */
sp_validation cli_shared(sp_validation options);

/* For `doctor`. */
sp_tool_state cli_cluster_probe(void);

/* simulate.c */
/* One run on the threads and processes that there are; then the helpers end. The observer hears
 * every process's events. */
bool cli_simulate(const cli_arguments *arguments, const sp_scenario *scenario,
                  sp_run_options options, sp_metrics *metrics, sp_error *error);

/* The model on those threads, for work whose runs come one after another. The helpers end. */
sp_subject cli_threaded_model(const cli_arguments *arguments);

#endif
