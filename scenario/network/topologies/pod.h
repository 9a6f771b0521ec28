/* Places in a pod-rack-board-chip topology. */
#ifndef SP_SCENARIO_NETWORK_TOPOLOGIES_POD_H
#define SP_SCENARIO_NETWORK_TOPOLOGIES_POD_H

#include "switchproof/fabric.h"

/* Refuses a place that does not exist, in a message that starts with `key`. */
bool sp_location_check(const sp_topology *topology, const sp_location *at, const char *key,
                       sp_error *error);

/* The number of a chip. What the location leaves out counts as 0. */
uint32_t sp_location_endpoint(const sp_topology *topology, const sp_location *at);

#endif
