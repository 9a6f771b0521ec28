#include "theory/buffer.h"

#include <math.h>

#include "base/units.h"

enum { PAUSE_FRAME_BITS = 512 };

/* More than any run can hold. */
#define ENDLESS_BYTES (UINT64_C(1) << 62)

double sp_theory_pause_delay_ns(const sp_switch_config *config, double port_gbps)
{
    double frame_arrives_ns = PAUSE_FRAME_BITS / port_gbps + config->link_latency_ns;
    return frame_arrives_ns + config->link_latency_ns;
}

static bool is_lossless(const sp_switch_config *config, uint32_t priority)
{
    bool is_listed = config->pfc.priorities.count == 0;
    for (size_t i = 0; i < config->pfc.priorities.count; i++)
        is_listed |= config->pfc.priorities.items[i] == priority;
    return is_listed && config->pfc.enabled && config->input_buffer.total_buffer_mb.known;
}

/* The manual's formula, term by term in bytes. */
static uint64_t needed_headroom_bytes(const sp_switch_config *config, uint64_t largest_bytes)
{
    double bytes_per_ns = config->port_bandwidth_gbps / 8;
    double on_the_way =
        bytes_per_ns * sp_theory_pause_delay_ns(config, config->port_bandwidth_gbps);
    double in_stages = (double)sp_theory_ingress_cycles(config) * sp_theory_cell_bytes(config) +
                       bytes_per_ns * config->extra_delay_ns;
    double bytes = on_the_way + in_stages + sp_theory_cell_bytes(config);
    return (uint64_t)ceil(bytes - 1e-6) + largest_bytes + largest_bytes;
}

/* Where the headroom asked for would not leave room for one packet, it is cut so that it leaves
 * that packet and at least half of the pool. */
static uint64_t granted_headroom_bytes(uint64_t asked_bytes, uint64_t shares, uint64_t pool_bytes,
                                       uint64_t largest_bytes)
{
    if (shares * asked_bytes + largest_bytes <= pool_bytes)
        return asked_bytes;
    uint64_t kept_bytes = sp_max(largest_bytes, sp_divide_up(pool_bytes, 2));
    return kept_bytes < pool_bytes ? (pool_bytes - kept_bytes) / shares : 0;
}

static uint64_t queue_count(const sp_switch_config *config, uint64_t priorities)
{
    uint64_t ports = config->num_ports;
    const uint64_t counts[] = {[SP_VOQ] = ports * ports * priorities,
                               [SP_FIFO] = ports,
                               [SP_OUTPUT_QUEUED] = ports * priorities};
    return counts[config->input_buffer.architecture];
}

sp_theory_buffer_plan sp_theory_buffer_plan_of(const sp_switch_config *config,
                                               const sp_theory_traffic_profile *profile)
{
    const sp_buffer_config *buffer = &config->input_buffer;
    sp_theory_buffer_plan plan = {ENDLESS_BYTES, ENDLESS_BYTES, .alpha = 1};
    uint64_t priorities = 0;
    uint64_t headroom_shares = 0;
    for (uint32_t priority = 0; priority < SP_PRIORITIES; priority++) {
        if (!(profile->priorities >> priority & 1))
            continue;
        priorities++;
        if (is_lossless(config, priority)) {
            plan.lossless |= 1U << priority;
            headroom_shares += profile->senders;
        }
    }
    plan.queue_count = queue_count(config, priorities);
    if (!buffer->total_buffer_mb.known)
        return plan;

    plan.pool_bytes = (uint64_t)floor(ldexp(buffer->total_buffer_mb.value, 20) + 1e-6);
    if (headroom_shares) {
        plan.needed_headroom_bytes = needed_headroom_bytes(config, profile->largest_bytes);
        uint64_t asked_bytes = config->pfc.headroom_kb.known
                                   ? (uint64_t)ldexp(config->pfc.headroom_kb.value, 10)
                                   : plan.needed_headroom_bytes;
        plan.headroom_bytes = granted_headroom_bytes(asked_bytes, headroom_shares, plan.pool_bytes,
                                                     profile->largest_bytes);
    }
    plan.shared_bytes = plan.pool_bytes - headroom_shares * plan.headroom_bytes;

    bool is_static = buffer->sharing_mode == SP_STATIC;
    double shared = (double)plan.shared_bytes;
    double reserved = ldexp(buffer->reserved_per_voq_kb, 10);
    plan.alpha = is_static ? 0 : buffer->alpha;
    plan.queue_base_bytes = is_static ? shared / (double)plan.queue_count : reserved;
    plan.port_base_bytes = is_static ? shared / (double)(config->num_ports * priorities) : reserved;
    return plan;
}

double sp_threshold_share_bytes(const sp_theory_buffer_plan *plan, uint32_t saturated)
{
    double pool = (double)plan->shared_bytes;
    return fmin((plan->queue_base_bytes + plan->alpha * pool) / (1 + plan->alpha * saturated),
                pool / saturated);
}

double sp_ecn_probability(double backlog, double kmin, double kmax, double pmax)
{
    if (backlog <= kmin)
        return 0;
    return backlog > kmax ? 1 : pmax * (backlog - kmin) / (kmax - kmin);
}
