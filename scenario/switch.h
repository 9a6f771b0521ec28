/* A switch's settings in the units that the model runs in. */
#ifndef SP_SCENARIO_SWITCH_H
#define SP_SCENARIO_SWITCH_H

#include "switchproof/scenario.h"

double sp_port_gbps(const sp_switch_config *config, uint32_t port);
double sp_line_capacity_gbps(const sp_switch_config *config);
double sp_period_ns(const sp_switch_config *config);
double sp_cell_bytes(const sp_switch_config *config);
uint64_t sp_cells_of(const sp_switch_config *config, uint64_t bytes);

/* How many transfers the backplane carries at once: every port's, unless it is slower than their
 * sum. 0 if it cannot carry one. */
uint32_t sp_transfer_limit(const sp_switch_config *config);

/* The cycles of stages 1 to 5, and of stages 6 to 11. */
uint64_t sp_ingress_cycles(const sp_switch_config *config);
uint64_t sp_egress_cycles(const sp_switch_config *config);

#endif
