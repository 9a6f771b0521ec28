#include "model/fabric/congestion/control.h"

#include "base/units.h"

#define LEAST_WINDOW_PACKETS 0.001
#define LONGEST_GAP_PS 0x1p55

static uint64_t ps_of_us(double us)
{
    return sp_ps_of_ns(us * 1e3);
}

void sp_dcqcn_start(sp_dcqcn *flow, double line_gbps)
{
    *flow = (sp_dcqcn){
        .line_gbps = line_gbps, .rate_gbps = line_gbps, .target_gbps = line_gbps, .alpha = 1};
}

/* With no byte counter, the timer alone leads through one additive step to the hyper ones. */
static void raise_rate(sp_dcqcn *flow, const sp_dcqcn_config *config)
{
    uint64_t fewer = config->byte_counter_bytes ? sp_min(flow->timer_steps, flow->byte_steps)
                                                : flow->timer_steps - 1;
    double step_mbps = 0;
    if (sp_max(flow->timer_steps, flow->byte_steps) > config->fast_steps)
        step_mbps = fewer > config->fast_steps && config->hyper_mbps > 0 ? config->hyper_mbps
                                                                         : config->additive_mbps;
    flow->target_gbps = fmin(flow->target_gbps + step_mbps / 1e3, flow->line_gbps);
    flow->rate_gbps = (flow->rate_gbps + flow->target_gbps) / 2;
    if (flow->rate_gbps > flow->line_gbps * (1 - 1e-9))
        flow->rate_gbps = flow->line_gbps;
}

static void catch_up(sp_dcqcn *flow, const sp_dcqcn_config *config, uint64_t now_ps)
{
    uint64_t period_ps = ps_of_us(config->rate_timer_us);
    while (flow->rate_gbps < flow->line_gbps && flow->timer_ps + period_ps <= now_ps) {
        flow->timer_ps += period_ps;
        flow->timer_steps++;
        raise_rate(flow, config);
    }
}

/* By squaring: the C library's pow differs between machines. */
static double power(double base, uint64_t exponent)
{
    double result = 1;
    for (; exponent; exponent /= 2) {
        result *= exponent % 2 ? base : 1;
        base *= base;
    }
    return result;
}

void sp_dcqcn_hear_cnp(sp_dcqcn *flow, const sp_dcqcn_config *config, uint64_t now_ps)
{
    if (flow->was_cut && now_ps < flow->cut_ps + ps_of_us(config->decrease_interval_us))
        return;
    catch_up(flow, config, now_ps);
    if (flow->was_cut)
        flow->alpha *=
            power(1 - config->g, (now_ps - flow->cut_ps) / ps_of_us(config->alpha_timer_us));
    if (!config->keep_target || flow->timer_steps || flow->byte_steps)
        flow->target_gbps = flow->rate_gbps;
    flow->rate_gbps = fmax(flow->rate_gbps * (1 - flow->alpha / 2),
                           fmin(config->min_rate_mbps / 1e3, flow->rate_gbps));
    flow->alpha = (1 - config->g) * flow->alpha + config->g;
    flow->cut_ps = flow->timer_ps = now_ps;
    flow->bytes = flow->timer_steps = flow->byte_steps = 0;
    flow->was_cut = true;
}

uint64_t sp_dcqcn_send(sp_dcqcn *flow, const sp_dcqcn_config *config, uint32_t bytes,
                       uint64_t now_ps)
{
    if (flow->rate_gbps == flow->line_gbps)
        return 0;
    catch_up(flow, config, now_ps);
    flow->bytes += bytes;
    while (config->byte_counter_bytes && flow->bytes >= config->byte_counter_bytes &&
           flow->rate_gbps < flow->line_gbps) {
        flow->bytes -= config->byte_counter_bytes;
        flow->byte_steps++;
        raise_rate(flow, config);
    }
    return (uint64_t)(8e3 * bytes / flow->rate_gbps);
}

void sp_rtt_start(sp_rtt_window *flow, const sp_rtt_config *config, uint64_t idle_ps,
                  double packet_ps)
{
    double packets = (double)idle_ps / packet_ps + 1;
    *flow = (sp_rtt_window){.packets = packets,
                            .most_packets = packets + config->target_delay_us * 1e6 / packet_ps,
                            .idle_ps = idle_ps,
                            .last_ps = idle_ps};
}

static void shrink(sp_rtt_window *flow, double factor, uint64_t now_ps)
{
    if (now_ps < flow->calm_until_ps)
        return;
    flow->packets = fmax(flow->packets * fmax(factor, 0.5), LEAST_WINDOW_PACKETS);
    flow->calm_until_ps = now_ps + flow->last_ps;
}

void sp_rtt_hear_ack(sp_rtt_window *flow, const sp_rtt_config *config, uint64_t packets,
                     uint64_t round_trip_ps, uint64_t now_ps)
{
    double excess_ps =
        (double)round_trip_ps - (double)flow->idle_ps - config->target_delay_us * 1e6;
    flow->last_ps = round_trip_ps;
    if (excess_ps > 0)
        shrink(flow, 1 - config->beta * excess_ps / (double)round_trip_ps, now_ps);
    else
        flow->packets = fmin(flow->packets + config->additive_packets * (double)packets /
                                                 fmax(flow->packets, 1),
                             flow->most_packets);
}

void sp_rtt_hear_loss(sp_rtt_window *flow, uint64_t now_ps)
{
    shrink(flow, 0.5, now_ps);
}

uint64_t sp_rtt_gap_ps(const sp_rtt_window *flow)
{
    return flow->packets < 1 ? (uint64_t)fmin((double)flow->last_ps / flow->packets, LONGEST_GAP_PS)
                             : 0;
}
