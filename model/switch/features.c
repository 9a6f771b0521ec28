#include "model/switch/features.h"

#include "model/engine/clock.h"
#include "scenario/switch.h"
#include "scenario/workload/traffic.h"

sp_features sp_features_of(const sp_scenario *scenario)
{
    const sp_switch_config *config = &scenario->switch_config;
    const sp_traffic_config *traffic = &scenario->traffic;
    const sp_buffer_config *buffer = &config->input_buffer;
    sp_traffic_profile profile = sp_traffic_profile_of(scenario);
    sp_clock clock = sp_clock_of(config->clock_frequency_mhz);
    if (config->num_ports > 64 || (profile.priorities & (profile.priorities - 1)) ||
        buffer->architecture != SP_VOQ || config->internal_speedup != 1 ||
        sp_transfer_limit(config) < config->num_ports || config->slow_ports.count ||
        scenario->events.count || !clock.period_ps)
        return SP_GENERAL;

    bool delays = sp_ingress_cycles(config) || sp_egress_cycles(config) ||
                  config->extra_delay_ns > 0 || config->forwarding != SP_SLOTTED ||
                  config->check_frames;
    bool limits = buffer->total_buffer_mb.known || buffer->queue_limit_packets.known ||
                  config->ecn.enabled || config->output_queue.depth_packets.known;
    bool varies =
        sp_traffic_is_finite(traffic) || traffic->arrivals != SP_BERNOULLI ||
        traffic->size_cdf.count || traffic->size_mix.count || traffic->sizes != SP_FIXED_SIZE ||
        8 * clock.khz * profile.largest_bytes != sp_kbps_of_gbps(config->port_bandwidth_gbps);
    return delays || limits || varies ? SP_COMMON : SP_SLOTTED_BUILD;
}
