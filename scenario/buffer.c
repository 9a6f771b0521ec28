#include "scenario/buffer.h"

#include "base/units.h"

#define NO_LIMIT_BYTES (UINT64_C(1) << 62)

double sp_pause_delay_ns(const sp_switch_config *config, double port_gbps)
{
    return 2 * config->link_latency_ns + 8 * SP_PAUSE_FRAME_BYTES / port_gbps;
}

static uint32_t lossless_of(const sp_pfc_config *pfc, uint32_t used)
{
    uint32_t listed = pfc->priorities.count ? 0 : UINT32_MAX;
    for (size_t i = 0; i < pfc->priorities.count; i++)
        listed |= 1U << pfc->priorities.items[i];
    return pfc->enabled ? listed & used : 0;
}

/* Room for the packet that crosses the limit, all that is in the pipeline and on the cable while
 * the pause travels, and the packet that the sender has just begun. */
static uint64_t needed_headroom_bytes(const sp_switch_config *config,
                                      const sp_traffic_profile *profile)
{
    double blind_ns = sp_pause_delay_ns(config, config->port_bandwidth_gbps) +
                      (double)(sp_ingress_cycles(config) + 1) * sp_period_ns(config) +
                      config->extra_delay_ns;
    return (uint64_t)ceil(blind_ns * config->port_bandwidth_gbps / 8 - 1e-6) +
           2 * (uint64_t)profile->largest_bytes;
}

static void set_headroom_aside(sp_buffer_plan *plan, const sp_switch_config *config,
                               const sp_traffic_profile *profile)
{
    uint64_t lanes = (uint64_t)__builtin_popcount(plan->lossless) * profile->senders;
    if (!lanes)
        return;
    plan->needed_headroom_bytes = needed_headroom_bytes(config, profile);
    plan->headroom_bytes = config->pfc.headroom_kb.known
                               ? (uint64_t)(config->pfc.headroom_kb.value * SP_KB)
                               : plan->needed_headroom_bytes;
    /* A pool too small for it keeps room for one packet, and loading warns of the shortfall. */
    uint64_t spare_bytes = plan->pool_bytes - sp_min(plan->pool_bytes, profile->largest_bytes);
    if (lanes * plan->headroom_bytes > spare_bytes)
        plan->headroom_bytes = sp_min(spare_bytes, plan->pool_bytes / 2) / lanes;
    plan->shared_bytes -= lanes * plan->headroom_bytes;
}

sp_buffer_plan sp_buffer_plan_of(const sp_switch_config *config, const sp_traffic_profile *profile)
{
    const sp_buffer_config *buffer = &config->input_buffer;
    uint64_t lanes = (uint64_t)__builtin_popcount(profile->priorities) * config->num_ports;
    sp_buffer_plan plan = {.pool_bytes = NO_LIMIT_BYTES,
                           .shared_bytes = NO_LIMIT_BYTES,
                           .alpha = 1,
                           .queue_count = lanes};
    if (buffer->architecture != SP_OUTPUT_QUEUED)
        plan.queue_count = (buffer->architecture == SP_VOQ ? lanes : 1) * config->num_ports;
    if (!buffer->total_buffer_mb.known)
        return plan;

    plan.pool_bytes = plan.shared_bytes = (uint64_t)(buffer->total_buffer_mb.value * SP_MB + 1e-6);
    plan.lossless = lossless_of(&config->pfc, profile->priorities);
    set_headroom_aside(&plan, config, profile);
    if (buffer->sharing_mode == SP_STATIC) {
        plan.alpha = 0;
        plan.queue_base_bytes = (double)plan.shared_bytes / (double)plan.queue_count;
        plan.port_base_bytes = (double)plan.shared_bytes / (double)lanes;
    } else {
        plan.alpha = buffer->alpha;
        plan.queue_base_bytes = plan.port_base_bytes = buffer->reserved_per_voq_kb * SP_KB;
    }
    return plan;
}
