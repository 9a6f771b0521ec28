/* A switch's settings as rates and times, worked out from docs/switch.md. The model has its own
 * versions in scenario/switch.c, and the checks compare the two through what a run shows. */
#include <math.h>

#include "theory/switch.h"

/* The manual gives a clock to the kHz, and a rate to the kb/s. */
static double clock_khz(const sp_switch_config *config)
{
    return round(1e3 * config->clock_frequency_mhz);
}

double sp_theory_port_gbps(const sp_switch_config *config, uint32_t port)
{
    double gbps = config->port_bandwidth_gbps;
    for (size_t i = config->slow_ports.count; i--;)
        if (config->slow_ports.items[i].port == port)
            gbps = config->slow_ports.items[i].bandwidth_gbps;
    return gbps;
}

double sp_theory_line_capacity_gbps(const sp_switch_config *config)
{
    double fast_ports = (double)config->num_ports - (double)config->slow_ports.count;
    double gbps = fast_ports * config->port_bandwidth_gbps;
    for (size_t i = 0; i < config->slow_ports.count; i++)
        gbps += config->slow_ports.items[i].bandwidth_gbps;
    return gbps;
}

double sp_theory_period_ns(const sp_switch_config *config)
{
    return 1e6 / clock_khz(config);
}

double sp_theory_cell_bytes(const sp_switch_config *config)
{
    double bytes_per_ns = config->port_bandwidth_gbps / 8;
    return bytes_per_ns * sp_theory_period_ns(config);
}

uint64_t sp_theory_cells_of(const sp_switch_config *config, uint64_t bytes)
{
    /* Both terms are whole numbers, so a quotient that is whole comes out exactly. */
    long double bits_khz = 8.0L * bytes * clock_khz(config);
    return (uint64_t)ceill(bits_khz / round(1e6 * config->port_bandwidth_gbps));
}

uint32_t sp_theory_transfer_limit(const sp_switch_config *config)
{
    if (!config->backplane_bandwidth_tbps.known)
        return config->num_ports;
    double gbps = 1e3 * config->backplane_bandwidth_tbps.value;
    gbps += 1e-12 * gbps; /* a decimal fraction may fall just short of its value */
    if (sp_theory_line_capacity_gbps(config) <= gbps)
        return config->num_ports;
    return (uint32_t)floor(gbps / config->port_bandwidth_gbps / config->internal_speedup);
}

/* The cycles from the start of stage `first` to the end of stage `last`. */
static uint64_t stage_cycles(const sp_switch_config *config, int first, int last)
{
    const sp_stage_cycles *given = &config->stage_cycles;
    /* Stage 6 stands for the whole of arbitration, with stages 7 and 8. */
    const uint64_t cycles[] = {
        [1] = given->phy_rx,
        [2] = given->parser,
        [3] = given->ingress_match,
        [4] = given->traffic_manager,
        [5] = given->voq_enqueue,
        [6] = (uint64_t)config->max_iterations * given->arbiter_per_iteration,
        [9] = given->xbar_traverse,
        [10] = given->egress_process,
        [11] = given->output_schedule};
    uint64_t sum = 0;
    for (int stage = first; stage <= last; stage++)
        sum += cycles[stage];
    return sum;
}

uint64_t sp_theory_ingress_cycles(const sp_switch_config *config)
{
    return stage_cycles(config, 1, 5);
}

uint64_t sp_theory_egress_cycles(const sp_switch_config *config)
{
    return stage_cycles(config, 6, 11);
}
