/* Tells a saturated mesh from a stable one by watching its backlog: the flits that the sources have
 * offered and the sinks have not yet received. It uses no bound from theory. */
#ifndef SP_NOC_SATURATION_H
#define SP_NOC_SATURATION_H

#include "model/noc/network.h"

typedef struct {
    uint64_t cycle;
    uint64_t offered_flits; /* since cycle 0 */
    uint64_t flits;         /* of those, the ones at a source or in the mesh */
    bool has_long_queue;    /* some source holds more than a stable queue would */
} sp_backlog;

/* Every cycle before `cycle` must have been run. */
sp_backlog sp_backlog_of(const sp_network *network, uint64_t cycle);

/* Takes the backlog at the two ends of the window. If the window is too short to tell, the network
 * is run on, so that the answer does not depend on it. */
bool sp_network_is_saturated(sp_network *network, sp_backlog earlier, sp_backlog latest);

#endif
