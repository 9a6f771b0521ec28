/* Runs a mesh through its window, and reports the rates and the state that it ended in. */
#include "model/noc/run.h"

#include <inttypes.h>

#include "base/text.h"
#include "model/fast/paths.h"
#include "model/noc/report.h"
#include "model/noc/saturation.h"

typedef struct {
    uint64_t end_cycle, offered_flits;
    sp_batches latency, throughput;
    sp_backlog at_start, at_end;
} window;

static void add_batch(sp_batches *batches, double sum_so_far, double weight_so_far)
{
    for (uint32_t b = 0; b < batches->count; b++) {
        sum_so_far -= batches->sum[b];
        weight_so_far -= batches->weight[b];
    }
    batches->sum[batches->count] = sum_so_far;
    batches->weight[batches->count++] = weight_so_far;
}

static void measure_endless(sp_network *network, const sp_scenario *scenario, window *seen)
{
    const sp_mesh_monitor *monitor = &network->monitor;
    uint64_t start = network->monitor.start_cycle = scenario->warmup_cycles;
    sp_network_run(network, start);
    sp_mesh_open_window(network, start);
    seen->at_start = sp_backlog_of(network, start);
    for (uint64_t batch = 1; batch <= SP_BATCHES; batch++) {
        uint64_t cycles = scenario->measure_cycles * batch / SP_BATCHES;
        sp_network_run(network, start + cycles);
        add_batch(&seen->latency,
                  (double)(monitor->whole.network_cycles + monitor->source_wait_cycles),
                  (double)monitor->whole.received);
        add_batch(&seen->throughput, (double)monitor->flits.received,
                  (double)cycles * network->nodes);
    }
    seen->end_cycle = start + scenario->measure_cycles;
    seen->at_end = sp_backlog_of(network, seen->end_cycle);
    seen->offered_flits = seen->at_end.offered_flits - seen->at_start.offered_flits;
}

static void measure_finite(sp_network *network, window *seen)
{
    sp_network_run(network, SP_NEVER);
    /* The last credits come home after the last flit, unless the network has stopped. */
    bool is_empty = network->monitor.flits.sent == network->monitor.flits.received;
    seen->end_cycle = is_empty ? network->monitor.last_cycle + 1 : network->now;
    seen->offered_flits = sp_backlog_of(network, SP_NEVER).offered_flits;
}

static sp_real percentile_ns(const sp_network *network, uint32_t percent)
{
    const sp_mesh_monitor *monitor = &network->monitor;
    uint64_t cycles =
        sp_histogram_percentile(&monitor->latencies, monitor->whole.received, percent);
    return sp_real_of(sp_mesh_ns(network, (double)cycles));
}

static void report_latency(const sp_network *network, const window *seen,
                           sp_latency_metrics *latency)
{
    const sp_mesh_monitor *monitor = &network->monitor;
    if (monitor->flits.received)
        latency->flit_cycles =
            sp_real_of((double)monitor->flits.network_cycles / (double)monitor->flits.received);
    if (!monitor->whole.received)
        return;
    double count = (double)monitor->whole.received;
    double mean = (double)(monitor->whole.network_cycles + monitor->source_wait_cycles) / count;
    sp_interval interval = sp_batches_interval(&seen->latency);
    latency->average_cycles = sp_real_of(mean);
    latency->average_ns = sp_real_of(sp_mesh_ns(network, mean));
    latency->min_ns = sp_real_of(sp_mesh_ns(network, (double)monitor->latencies.least));
    latency->p50_ns = percentile_ns(network, 50);
    latency->p95_ns = percentile_ns(network, 95);
    latency->p99_ns = percentile_ns(network, 99);
    latency->max_ns = sp_real_of(sp_mesh_ns(network, (double)monitor->latencies.most));
    latency->ci95_cycles = interval.ci95;
    latency->batch_correlation = interval.correlation;
    latency->network_cycles = sp_real_of((double)monitor->whole.network_cycles / count);
    latency->source_wait_cycles = sp_real_of((double)monitor->source_wait_cycles / count);
    latency->average_hops = sp_real_of((double)monitor->routers / count - 1);
}

static void report_rates(const sp_network *network, const window *seen, sp_groups *groups)
{
    uint64_t cycles = seen->end_cycle - network->monitor.start_cycle;
    double flits = (double)network->monitor.flits.received / (double)cycles;
    double bytes = flits * network->config.flit_bytes;
    groups->window.cycles = sp_count_of(cycles);
    groups->window.ns = sp_real_of(sp_mesh_ns(network, (double)cycles));
    groups->throughput = (sp_throughput_metrics){
        .total_gbps = sp_real_of(8 * bytes / sp_mesh_ns(network, 1)),
        .bytes_per_cycle = sp_real_of(bytes),
        .utilization_ratio = sp_real_of(flits / network->nodes),
        .offered_ratio = sp_real_of((double)seen->offered_flits / (double)cycles / network->nodes),
        .ci95_ratio = sp_batches_interval(&seen->throughput).ci95};
    report_latency(network, seen, &groups->latency);
}

/* This may run the network on, so everything else must have been reported. */
static bool report_state(sp_network *network, const window *seen, sp_metrics *metrics)
{
    char text[SP_MESSAGE_SIZE / 2];
    if (!sp_network_find_deadlock(network, text, sizeof text))
        return false;
    if (text[0]) {
        metrics->state = SP_DEADLOCKED;
        metrics->total.congestion.deadlock = sp_arena_text(&metrics->storage, text);
        return metrics->total.congestion.deadlock;
    }
    if (!sp_traffic_is_finite(&metrics->scenario.traffic))
        metrics->state = sp_network_is_saturated(network, seen->at_start, seen->at_end)
                             ? SP_SATURATED
                             : SP_STABLE;
    return !network->out_of_memory;
}

static bool report(sp_network *network, const window *seen, sp_metrics *metrics)
{
    char digest[17];
    sp_format(digest, sizeof digest, "%016" PRIx64, network->monitor.digest);
    metrics->digest = sp_arena_text(&metrics->storage, digest);
    report_rates(network, seen, &metrics->total);
    return metrics->digest && sp_report_code_path(metrics, network->fast_paths) &&
           sp_mesh_report_counts(network, seen->end_cycle, metrics) &&
           sp_mesh_report_paths(network, metrics) &&
           (!network->config.check_dependencies ||
            sp_network_check_dependencies(network, metrics)) &&
           report_state(network, seen, metrics);
}

bool sp_mesh_run(const sp_scenario *scenario, sp_metrics *metrics, sp_error *error)
{
    *metrics = (sp_metrics){.scenario = *scenario};
    metrics->scenario.storage = NULL;
    sp_network *network = sp_network_create(scenario);
    window seen = {0};
    if (network && sp_traffic_is_finite(&scenario->traffic))
        measure_finite(network, &seen);
    else if (network)
        measure_endless(network, scenario, &seen);
    bool ok = network && !network->out_of_memory && report(network, &seen, metrics);
    sp_network_destroy(network);
    if (!ok)
        sp_metrics_free(metrics);
    return ok || sp_fail(error, "out of memory");
}
