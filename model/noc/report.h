/* From a network and its packet monitor to a metrics record. Each call that returns a bool fails
 * only for want of memory. */
#ifndef SP_NOC_REPORT_H
#define SP_NOC_REPORT_H

#include "model/noc/network.h"
#include "model/stats/batches.h"
#include "switchproof/metrics.h"

/* counts.c. What is in flight is found by looking, never by subtracting. Open and close the window
 * once every cycle before `cycle` has been run. */
void sp_mesh_open_window(sp_network *network, uint64_t cycle);
bool sp_mesh_report_counts(sp_network *network, uint64_t cycle, sp_metrics *metrics);

/* paths.c: flows and paths. */
bool sp_mesh_report_paths(const sp_network *network, sp_metrics *metrics);

static inline double sp_mesh_ns(const sp_network *network, double cycles)
{
    return cycles * 1e3 / sp_mesh_mhz(&network->config);
}

#endif
