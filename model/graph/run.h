#ifndef SP_GRAPH_RUN_H
#define SP_GRAPH_RUN_H

#include "switchproof/run.h"

/* `metrics` comes holding only its scenario. */
bool sp_graph_run(const sp_scenario *scenario, const sp_run_options *options, sp_metrics *metrics,
                  sp_error *error);

#endif
