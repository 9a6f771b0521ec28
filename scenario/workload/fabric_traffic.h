/* A fabric's traffic, in the terms of one switch's. */
#ifndef SP_SCENARIO_WORKLOAD_FABRIC_TRAFFIC_H
#define SP_SCENARIO_WORKLOAD_FABRIC_TRAFFIC_H

#include "scenario/workload/traffic.h"

/* The priorities and the largest packet of a fabric's traffic, ACKs included. `senders` is 0: for
 * one switch, it is its number of links. */
sp_traffic_profile sp_fabric_traffic_profile(const sp_scenario *scenario);

/* The scenario as the size functions of scenario/workload/traffic.h need it, with the fabric's
 * switch. */
sp_scenario sp_fabric_traffic_view(const sp_scenario *scenario);

#endif
