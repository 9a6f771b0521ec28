/* The metrics that only the switch itself can give. The packets that it holds are counted by
 * walking the queues, so that the validators can check the counters against them. */
#include "model/switch/state.h"

static void count_packet(void *context, const sp_packet *packet, const sp_departure *departure)
{
    (void)packet;
    (void)departure;
    ++*(uint64_t *)context;
}

void sp_switch_open_window(sp_switch *sw)
{
    sw->counters = (sp_switch_counters){.since = sw->now, .peak_bytes = sw->used_bytes};
    sp_visit_buffer(sw, count_packet, &sw->counters.admitted);
}

static void report_buffer(const sp_switch *sw, sp_buffer_metrics *buffer)
{
    const sp_switch_counters *counters = &sw->counters;
    double cycles = (double)sp_max(sw->now - counters->since, 1);
    buffer->peak_usage_mb = sp_real_of((double)counters->peak_bytes / SP_MB);
    buffer->average_usage_mb = sp_real_of((double)counters->byte_cycles / cycles / SP_MB);
    buffer->overflow_count = sp_count_of(counters->overflows);
    if (sw->config.input_buffer.total_buffer_mb.known)
        buffer->peak_utilization =
            sp_real_of((double)counters->peak_bytes / (double)sw->plan.pool_bytes);
}

static void report_congestion(const sp_switch *sw, sp_congestion_metrics *congestion)
{
    const sp_switch_counters *counters = &sw->counters;
    uint64_t paused_cycles = counters->paused_cycles;
    SP_FOR_EACH_BIT (p, sw->plan.lossless)
        SP_FOR_EACH_PORT (input, &sw->classes[p].pausing, sw->words)
            paused_cycles +=
                sw->now - sp_max(sw->classes[p].per_port[input].pausing_since, counters->since);
    congestion->ecn_marked_packets = sp_count_of(counters->marks);
    congestion->pfc_pause_count = sp_count_of(counters->pauses);
    congestion->pfc_total_pause_us =
        sp_real_of((double)paused_cycles * 1e3 / (double)sw->clock.khz);
    congestion->pfc_deadlocks = sp_count_of(counters->deadlocks);
    if (sw->plan.lossless) {
        congestion->lossless_drops = sp_count_of(counters->lossless_drops);
        congestion->pfc_headroom_kb = sp_real_of((double)sw->plan.headroom_bytes / SP_KB);
    }
}

static void report_credits(const sp_switch *sw, sp_groups *groups)
{
    groups->credits.total = groups->credits.available = sp_count_of(0);
    groups->credits.in_use = groups->credits.returning = sp_count_of(0);
    SP_FOR_EACH_BIT (p, sw->priorities) {
        groups->credits.total.value += sw->ports * sw->config.output_queue.depth_packets.value;
        for (uint32_t output = 0; output < sw->ports; output++) {
            uint32_t returning =
                sw->fabric_build ? sp_in_fabric_returning(sw, output, (uint32_t)p) : 0;
            groups->credits.available.value += sw->classes[p].per_port[output].credits - returning;
            groups->credits.returning.value += returning;
        }
    }
    sp_visit_outputs(sw, count_packet, &groups->credits.in_use.value);
    sp_visit_queue(sw, sw->returning, count_packet, &groups->credits.returning.value);
}

bool sp_switch_close_window(const sp_switch *sw, sp_metrics *metrics)
{
    const sp_switch_counters *counters = &sw->counters;
    sp_groups *groups = &metrics->total;
    report_buffer(sw, &groups->buffer);
    report_congestion(sw, &groups->congestion);
    if (sw->has_credits)
        report_credits(sw, groups);
    if (counters->matchings) {
        groups->scheduler.average_iterations = (sp_real){
            !sw->outside_match, (double)counters->iterations / (double)counters->matchings};
        groups->scheduler.match_efficiency =
            sp_real_of((double)counters->sampled_pairs / (double)counters->sampled_best);
    }
    if (counters->deadlocks)
        groups->congestion.deadlock = sp_arena_text(&metrics->storage, counters->deadlock);

    sp_router_metrics *router = sp_arena_take(&metrics->storage, 1, sizeof *router);
    if (!router)
        return false;
    *router = (sp_router_metrics){sp_count_of(counters->admitted), sp_count_of(counters->forwarded),
                                  sp_count_of(0), sp_count_of(0)};
    sp_visit_buffer(sw, count_packet, &router->held.value);
    metrics->routers.items = router;
    metrics->routers.count = 1;
    return true;
}
