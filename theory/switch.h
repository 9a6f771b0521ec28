/* What a switch can and cannot do, from its settings alone. */
#ifndef SP_THEORY_SWITCH_H
#define SP_THEORY_SWITCH_H

#include "switchproof/scenario.h"

/* The settings as rates and times. A cell is what a port carries in one cycle. */
double sp_theory_port_gbps(const sp_switch_config *config, uint32_t port);
double sp_theory_line_capacity_gbps(const sp_switch_config *config);
double sp_theory_period_ns(const sp_switch_config *config);
double sp_theory_cell_bytes(const sp_switch_config *config);
uint64_t sp_theory_cells_of(const sp_switch_config *config, uint64_t bytes);

/* How many transfers the backplane carries at once. */
uint32_t sp_theory_transfer_limit(const sp_switch_config *config);

/* The cycles of stages 1 to 5, and of stages 6 to 11. */
uint64_t sp_theory_ingress_cycles(const sp_switch_config *config);
uint64_t sp_theory_egress_cycles(const sp_switch_config *config);

/* First bit in to last bit out through an idle switch, for a packet that begins at `start_ns`. */
double sp_idle_latency_ns(const sp_switch_config *config, uint32_t from, uint32_t to,
                          uint64_t bytes, double start_ns);

/* No packet of this size is faster, whatever its ports and wherever the clock's edges fall. */
double sp_least_latency_ns(const sp_switch_config *config, double bytes);

/* The share of a port's line rate that the crossbar can carry in packets of one size. */
double sp_padding_efficiency(const sp_switch_config *config, uint64_t bytes);

/* The share of its line rate that an output's credits allow. */
double sp_credit_efficiency(const sp_switch_config *config, uint64_t bytes);

/* Whether the switch is sure to keep up with its traffic, by a wide margin. If so, `backlog` is
 * more packets than it should ever hold. */
bool sp_surely_stable(const sp_scenario *scenario, double *backlog);

/* The most that can be delivered, and the name of what limits it. */
double sp_throughput_bound_gbps(const sp_scenario *scenario, const char **limited_by);

#endif
