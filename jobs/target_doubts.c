#include "jobs/target_doubts.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "jobs/intervals.h"

/* Twenty batches on a straight line have a correlation of 0.85, and independent ones pass 0.7 less
 * than once in a thousand runs. */
#define DRIFT_CORRELATION 0.7

/* A lone switch never sends a dropped packet again, so its flow never completes. */
static bool has_lost_flow(const sp_metrics *metrics)
{
    for (size_t i = 0; i < metrics->flows.count; i++)
        if (!metrics->flows.items[i].completion_ns.known && metrics->total.packets.dropped.value)
            return true;
    return metrics->scenario.system == SP_SWITCH && metrics->total.packets.dropped.value;
}

static bool ends_paused(const sp_scenario *scenario)
{
    for (size_t i = 0; i < scenario->events.count; i++) {
        const sp_disturbance *pause = &scenario->events.items[i];
        bool is_open = pause->action == SP_PAUSE;
        for (const sp_disturbance *later = pause + 1;
             is_open && later < scenario->events.items + scenario->events.count; later++)
            is_open = later->action == SP_PAUSE ||
                      (later->port.known &&
                       (!pause->port.known || later->port.value != pause->port.value));
        if (is_open)
            return true;
    }
    return false;
}

/* Latency counts only the packets that were delivered. Those still inside at the end, or still at
 * their sources, must be few and no older than the rest. */
static bool leaves_packets_behind(const sp_metrics *metrics)
{
    const sp_groups *groups = &metrics->total;
    const sp_counts *packets = &groups->packets;
    double inside = (double)packets->in_flight_end.value;
    double sent = (double)packets->sent.value;
    double growth = inside - (double)packets->in_flight_start.value;
    if (packets->sent.known && growth > 0.02 * sent + 6 * sqrt(inside))
        return true;
    if (groups->latency.max_ns.known && groups->window.cycles.value && inside > 0 &&
        !packets->dropped.value) {
        double period_ns = groups->window.ns.value / (double)groups->window.cycles.value;
        if (packets->carried_cycles.value * period_ns / inside > groups->latency.max_ns.value)
            return true;
    }
    const sp_throughput_metrics *rates = &groups->throughput;
    return (rates->utilization_ratio.known && !packets->dropped.value && sent > 1000 &&
            rates->utilization_ratio.value < 0.9 * rates->offered_ratio.value) ||
           ends_paused(&metrics->scenario);
}

/* Why a time that meets its limit may only do so because the run ended. */
static const char *why_unsettled(const sp_metrics *metrics, const sp_target *target)
{
    if (!target->at_most.known ||
        !(strstr(target->key, "latency.") || strstr(target->key, "slowdown.") ||
          strcmp(target->key, "completion_ns") == 0))
        return NULL;
    if (metrics->unfinished_flows.value)
        return "It leaves out the flows that did not finish: see why they did not";
    if (!strstr(target->key, "latency.") && has_lost_flow(metrics))
        return "Packets were lost, so some flows never completed, and the true figure is not "
               "known: see packets.dropped";
    if (sp_run_is_finite(metrics))
        return NULL;
    if (metrics->state == SP_SATURATED || metrics->state == SP_DEADLOCKED)
        return "The network is saturated or deadlocked, so latency has no steady value: lower the "
               "load";
    if (metrics->total.latency.batch_correlation.value > DRIFT_CORRELATION)
        return "Latency drifts through the window: lengthen run.warmup_cycles and "
               "run.measure_cycles, or lower the load";
    return leaves_packets_behind(metrics)
               ? "It leaves out packets that were still waiting when the run ended: see "
                 "packets.in_flight_end, and look for an output that is overloaded or paused"
               : NULL;
}

static bool covers_whole_run(const char *key)
{
    return sp_starts_with(key, "completion_ns") || sp_starts_with(key, "flows[") ||
           sp_starts_with(key, "slowdown.") || sp_starts_with(key, "nic.") ||
           sp_starts_with(key, "unfinished_flows");
}

const char *sp_target_doubt(const sp_metrics *metrics, const sp_target *target, double value)
{
    const char *key = target->key;
    if (value < 0 && !strstr(key, "carried_cycles") && !strstr(key, "correlation"))
        return "This figure cannot be below 0: correct the record";
    if (target->at_most.value > 1 && (strstr(key, "utilization") || strstr(key, "drop_rate")))
        return "This figure is a ratio, so no run could exceed that limit: write 40% or 0.4, not "
               "40";
    if (target->at_most.known && metrics->scenario.fabric.warmup_ns > 0 &&
        sp_run_is_finite(metrics) && !covers_whole_run(key))
        return "It leaves out all that happened before fabric.warmup_ns: set that to 0";
    return why_unsettled(metrics, target);
}
