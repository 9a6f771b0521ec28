/* From the monitor's sums to a metrics record. */
#include <inttypes.h>

#include "base/text.h"
#include "model/stats/tally.h"

typedef __int128 signed_wide;

/* One window's sums in one unit: packets, or cells. */
typedef struct {
    uint64_t count;
    sp_wide ps;
} amount;

static amount in_unit(const sp_passage *passage, bool cells)
{
    return (amount){cells ? sp_passage_cells(passage) : passage->packets,
                    sp_time_sum_over(&passage->times, cells)};
}

/* The time from each of the events until `end_ps`, summed. */
static signed_wide time_until(amount events, uint64_t end_ps)
{
    return (signed_wide)((sp_wide)events.count * end_ps - events.ps);
}

/* Occupancy is the integral of a level that rises as a packet is sent and falls as one leaves. It
 * reads no latency, which is what gives Little's law something to test. */
static void report_counts(const sp_monitor *monitor, bool cells, uint64_t end_ps, sp_counts *counts,
                          sp_real *occupancy)
{
    const sp_window *window = &monitor->window;
    uint64_t start_ps = sp_clock_edge_ps(&monitor->clock, window->start_cycle);
    amount sent = in_unit(&window->sent, cells);
    amount received = in_unit(&window->received, cells);
    amount dropped = in_unit(&window->dropped, cells);
    amount before = in_unit(&window->at_start, cells);
    amount after = in_unit(&monitor->census.found, cells);
    signed_wide carried = time_until(after, end_ps) - time_until(before, start_ps) +
                          (signed_wide)sp_time_sum_over(&window->dropped_age, cells);
    *counts = (sp_counts){.sent = sp_count_of(sent.count),
                          .received = sp_count_of(received.count),
                          .dropped = sp_count_of(dropped.count),
                          .in_flight_start = sp_count_of(before.count),
                          .in_flight_end = sp_count_of(after.count),
                          .duplicated = sp_count_of(in_unit(&monitor->duplicated, cells).count),
                          .reordered = sp_count_of(in_unit(&monitor->reordered, cells).count),
                          .carried_cycles =
                              sp_real_of(sp_clock_cycles(&monitor->clock, (double)carried))};

    signed_wide level = (int64_t)(cells ? window->level_cells : window->level_packets);
    signed_wide area = level * (end_ps - start_ps) + time_until(sent, end_ps) -
                       time_until(received, end_ps) - time_until(dropped, end_ps);
    *occupancy = sp_real_of((double)area / (double)(end_ps - start_ps));
}

static void report_lost(const sp_monitor *monitor, sp_groups *groups)
{
    uint64_t open = sp_packet_tracker_open_count(&monitor->tracker, SP_MONITOR_ENTRY_SIZE);
    uint64_t lost =
        monitor->cells ? sp_cell_tally_lost(monitor) : open - sp_min(open, monitor->census.known);
    groups->packets.lost = sp_count_of(lost);
    /* The packet tracker keeps no sizes, so lost cells are what the cell counts leave unexplained.
     */
    const sp_window *window = &monitor->window;
    uint64_t came = window->level_cells + sp_passage_cells(&window->sent) +
                    sp_passage_cells(&monitor->duplicated);
    uint64_t seen = sp_passage_cells(&window->received) + sp_passage_cells(&window->dropped) +
                    sp_passage_cells(&monitor->census.found);
    groups->flits.lost = sp_count_of(sp_max(lost, came - sp_min(came, seen)));
}

static sp_real mean_cycles(const sp_clock *clock, sp_wide ps, uint64_t count)
{
    return sp_real_of(sp_clock_cycles(clock, (double)ps / (double)count));
}

sp_latency_metrics sp_latency_of(const sp_clock *clock, const sp_histogram *histogram,
                                 const sp_passage *received, const sp_time_sum *network,
                                 sp_wide source_wait_ps, sp_wide wait_ps)
{
    uint64_t count = received->packets;
    if (!count)
        return (sp_latency_metrics){0};
    sp_wide total_ps = network->ps + source_wait_ps;
    return (sp_latency_metrics){
        .average_ns = sp_real_of((double)total_ps / (double)count / 1e3),
        .min_ns = sp_real_of(sp_ns_of_ps(histogram->least)),
        .p50_ns = sp_real_of(sp_ns_of_ps(sp_histogram_percentile(histogram, count, 50))),
        .p95_ns = sp_real_of(sp_ns_of_ps(sp_histogram_percentile(histogram, count, 95))),
        .p99_ns = sp_real_of(sp_ns_of_ps(sp_histogram_percentile(histogram, count, 99))),
        .max_ns = sp_real_of(sp_ns_of_ps(histogram->most)),
        .average_cycles = mean_cycles(clock, total_ps, count),
        .network_cycles = mean_cycles(clock, network->ps, count),
        .flit_cycles =
            mean_cycles(clock, sp_time_sum_over(network, true), sp_passage_cells(received)),
        .wait_cycles = mean_cycles(clock, wait_ps, count),
        .source_wait_cycles = mean_cycles(clock, source_wait_ps, count)};
}

static void report_latency(const sp_monitor *monitor, sp_latency_metrics *latency)
{
    const sp_window *window = &monitor->window;
    sp_interval interval = sp_interval_of_totals(window->latency_batches);
    *latency = sp_latency_of(&monitor->clock, &monitor->latencies, &window->received,
                             &window->network, window->source_wait_ps, window->wait_ps);
    latency->ci95_cycles =
        (sp_real){interval.ci95.known, sp_clock_cycles(&monitor->clock, interval.ci95.value)};
    latency->batch_correlation = interval.correlation;
}

/* A packet that straddles an edge of the window counts for the part inside it. */
static void report_throughput(sp_monitor *monitor, uint64_t end_ps, sp_groups *groups)
{
    double bytes = (double)sp_window_received_bytes(monitor) +
                   sp_census_end(&monitor->census, end_ps) - monitor->window.bytes_out_at_start;
    double gbps = 8 * bytes / groups->window.ns.value;
    double cycles = sp_clock_cycles(&monitor->clock, groups->window.ns.value * 1e3);
    double line_bytes_per_cycle =
        monitor->capacity_gbps / 8 / sp_clock_cycles(&monitor->clock, 1e3);
    sp_real ci95 = sp_interval_of_totals(monitor->window.byte_batches).ci95;
    groups->throughput.total_gbps = sp_real_of(gbps);
    groups->throughput.bytes_per_cycle = sp_real_of(bytes / cycles);
    groups->throughput.utilization_ratio = sp_real_of(gbps / monitor->capacity_gbps);
    groups->throughput.ci95_ratio = (sp_real){ci95.known, ci95.value / line_bytes_per_cycle};
}

static bool report_shares(const sp_monitor *monitor, sp_metrics *metrics)
{
    sp_share_metrics *inputs = sp_arena_take(&metrics->storage, monitor->ports, sizeof *inputs);
    sp_share_metrics *classes = sp_arena_take(&metrics->storage, SP_PRIORITIES, sizeof *classes);
    if (!inputs || !classes)
        return false;
    for (uint32_t input = 0; input < monitor->ports; input++)
        inputs[input] = (sp_share_metrics){input, sp_count_of(0), sp_count_of(0)};
    size_t count = 0;
    SP_FOR_EACH_BIT (p, monitor->priorities) {
        sp_share_metrics *class = &classes[count++];
        *class = (sp_share_metrics){(uint32_t)p, sp_count_of(0), sp_count_of(0)};
        for (uint32_t input = 0; input < monitor->ports; input++) {
            inputs[input].received_bytes.value += monitor->window.received_bytes[p][input];
            inputs[input].dropped_bytes.value += monitor->window.dropped_bytes[p][input];
            class->received_bytes.value += monitor->window.received_bytes[p][input];
            class->dropped_bytes.value += monitor->window.dropped_bytes[p][input];
        }
    }
    metrics->inputs.items = inputs;
    metrics->inputs.count = monitor->ports;
    metrics->priorities.items = classes;
    metrics->priorities.count = count;
    return true;
}

bool sp_monitor_close(sp_monitor *monitor, uint64_t cycle, sp_metrics *metrics)
{
    const sp_window *window = &monitor->window;
    sp_groups *groups = &metrics->total;
    cycle = sp_max(cycle, window->start_cycle + 1);
    uint64_t end_ps = sp_clock_edge_ps(&monitor->clock, cycle);
    groups->window.cycles = sp_count_of(cycle - window->start_cycle);
    groups->window.ns =
        sp_real_of(sp_ns_of_ps(end_ps - sp_clock_edge_ps(&monitor->clock, window->start_cycle)));
    report_counts(monitor, false, end_ps, &groups->packets, &groups->occupancy.average_packets);
    report_counts(monitor, true, end_ps, &groups->flits, &groups->occupancy.average_flits);
    report_lost(monitor, groups);
    sp_cell_tally_settle(monitor);
    report_latency(monitor, &groups->latency);
    report_throughput(monitor, end_ps, groups);
    uint64_t judged = sp_max(window->sent.packets, window->dropped.packets);
    groups->buffer.drop_rate =
        sp_real_of((double)window->dropped.packets / (double)sp_max(judged, 1));

    char digest[17];
    sp_format(digest, sizeof digest, "%016" PRIx64, monitor->digest);
    metrics->digest = sp_arena_text(&metrics->storage, digest);
    return metrics->digest && report_shares(monitor, metrics);
}
