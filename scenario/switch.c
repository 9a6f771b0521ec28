#include "scenario/switch.h"

#include "base/units.h"

double sp_port_gbps(const sp_switch_config *config, uint32_t port)
{
    for (size_t i = 0; i < config->slow_ports.count; i++)
        if (config->slow_ports.items[i].port == port)
            return config->slow_ports.items[i].bandwidth_gbps;
    return config->port_bandwidth_gbps;
}

double sp_line_capacity_gbps(const sp_switch_config *config)
{
    double gbps = config->num_ports * config->port_bandwidth_gbps;
    for (size_t i = 0; i < config->slow_ports.count; i++)
        gbps -= config->port_bandwidth_gbps - config->slow_ports.items[i].bandwidth_gbps;
    return gbps;
}

double sp_period_ns(const sp_switch_config *config)
{
    return 1e6 / (double)sp_khz_of_mhz(config->clock_frequency_mhz);
}

double sp_cell_bytes(const sp_switch_config *config)
{
    return config->port_bandwidth_gbps * sp_period_ns(config) / 8;
}

uint64_t sp_cells_of(const sp_switch_config *config, uint64_t bytes)
{
    return sp_divide_up(bytes * 8 * sp_khz_of_mhz(config->clock_frequency_mhz),
                        sp_kbps_of_gbps(config->port_bandwidth_gbps));
}

uint32_t sp_transfer_limit(const sp_switch_config *config)
{
    double backplane_gbps = config->backplane_bandwidth_tbps.value * 1e3 * (1 + 1e-12);
    if (!config->backplane_bandwidth_tbps.known || backplane_gbps >= sp_line_capacity_gbps(config))
        return config->num_ports;
    return (uint32_t)(backplane_gbps / (config->port_bandwidth_gbps * config->internal_speedup));
}

uint64_t sp_ingress_cycles(const sp_switch_config *config)
{
    const sp_stage_cycles *stages = &config->stage_cycles;
    return (uint64_t)stages->phy_rx + stages->parser + stages->ingress_match +
           stages->traffic_manager + stages->voq_enqueue;
}

uint64_t sp_egress_cycles(const sp_switch_config *config)
{
    const sp_stage_cycles *stages = &config->stage_cycles;
    return (uint64_t)stages->arbiter_per_iteration * config->max_iterations +
           stages->xbar_traverse + stages->egress_process + stages->output_schedule;
}
