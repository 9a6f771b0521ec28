#include "model/fabric/meter.h"

typedef __int128 signed_wide;

void sp_meter_dropped(sp_meter *meter, sp_metered_packet packet, uint64_t time_ps)
{
    sp_passage_add(&meter->dropped, packet.cells, time_ps);
    sp_time_sum_add(&meter->dropped_age, packet.cells, time_ps - packet.first_bit_ps);
    meter->hashes -= packet.hash;
}

void sp_meter_in_flight(sp_meter *meter, sp_metered_packet packet, uint64_t edge_ps)
{
    bool is_early = packet.first_bit_ps > edge_ps;
    sp_passage_add(is_early ? &meter->early : &meter->found, packet.cells, packet.first_bit_ps);
    meter->early_bytes += is_early ? packet.bytes : 0;
    meter->found_hashes += packet.hash;
}

static uint64_t count_of(const sp_passage *passage, bool cells)
{
    return cells ? sp_passage_cells(passage) : passage->packets;
}

/* How much is inside, according to the counts. It wraps below zero on a thread that only receives,
 * and comes right when the meters are merged. */
static uint64_t level_of(const sp_meter *meter, bool cells)
{
    return (cells ? meter->level_cells : meter->level_packets) + count_of(&meter->sent, cells) -
           count_of(&meter->early, cells) - count_of(&meter->received, cells) -
           count_of(&meter->dropped, cells);
}

void sp_meter_open(sp_meter *meter)
{
    *meter = (sp_meter){.sent = meter->early,
                        .sent_bytes = meter->early_bytes,
                        .hashes = meter->hashes,
                        .level_packets = level_of(meter, false),
                        .level_cells = level_of(meter, true),
                        .at_start = meter->found};
}

static void merge_times(sp_time_sum *sum, const sp_time_sum *more)
{
    sum->ps += more->ps;
    sum->more_ps += more->more_ps;
}

static void merge_passage(sp_passage *sum, const sp_passage *more)
{
    sum->packets += more->packets;
    sum->more_cells += more->more_cells;
    merge_times(&sum->times, &more->times);
}

void sp_meter_merge(sp_meter *sum, const sp_meter *more)
{
    merge_passage(&sum->sent, &more->sent);
    merge_passage(&sum->received, &more->received);
    merge_passage(&sum->dropped, &more->dropped);
    merge_passage(&sum->at_start, &more->at_start);
    merge_passage(&sum->found, &more->found);
    merge_passage(&sum->early, &more->early);
    merge_times(&sum->network, &more->network);
    merge_times(&sum->dropped_age, &more->dropped_age);
    sum->wait_ps += more->wait_ps;
    sum->source_wait_ps += more->source_wait_ps;
    sum->sent_bytes += more->sent_bytes;
    sum->received_bytes += more->received_bytes;
    sum->early_bytes += more->early_bytes;
    sum->hashes += more->hashes;
    sum->found_hashes += more->found_hashes;
    sum->level_packets += more->level_packets;
    sum->level_cells += more->level_cells;
}

sp_meter_window sp_meter_window_of(sp_clock clock, uint64_t start_ps, uint64_t end_ps,
                                   double capacity_gbps)
{
    uint64_t start = sp_clock_cycle_from(&clock, start_ps);
    return (sp_meter_window){clock, start, sp_max(sp_clock_cycle_from(&clock, end_ps), start + 1),
                             capacity_gbps, 0};
}

/* The sum, over the packets, of the time from when each passed until `end_ps`. */
static signed_wide time_until(const sp_passage *passage, bool cells, uint64_t end_ps)
{
    return (signed_wide)((sp_wide)count_of(passage, cells) * end_ps -
                         sp_time_sum_over(&passage->times, cells));
}

/* As in a single switch, occupancy is the integral of the number inside. It uses no latency, so
 * Little's law remains a real check. */
static void report_counts(const sp_meter *meter, const sp_meter_window *window, bool cells,
                          sp_counts *counts, sp_real *occupancy)
{
    uint64_t start_ps = sp_clock_edge_ps(&window->clock, window->start_cycle);
    uint64_t end_ps = sp_clock_edge_ps(&window->clock, window->end_cycle);
    signed_wide carried = time_until(&meter->found, cells, end_ps) -
                          time_until(&meter->at_start, cells, start_ps) +
                          (signed_wide)sp_time_sum_over(&meter->dropped_age, cells);
    int64_t missing = (int64_t)(level_of(meter, cells) - count_of(&meter->found, cells));
    bool is_swapped = !missing && meter->hashes != meter->found_hashes;
    *counts = (sp_counts){
        .sent = sp_count_of(count_of(&meter->sent, cells) - count_of(&meter->early, cells)),
        .received = sp_count_of(count_of(&meter->received, cells)),
        .dropped = sp_count_of(count_of(&meter->dropped, cells)),
        .in_flight_start = sp_count_of(count_of(&meter->at_start, cells)),
        .in_flight_end = sp_count_of(count_of(&meter->found, cells)),
        .lost = sp_count_of(missing > 0 ? (uint64_t)missing : is_swapped),
        .duplicated = sp_count_of(missing < 0 ? (uint64_t)-missing : is_swapped),
        .carried_cycles = sp_real_of(sp_clock_cycles(&window->clock, (double)carried))};

    signed_wide level = (int64_t)(cells ? meter->level_cells : meter->level_packets);
    signed_wide area = level * (end_ps - start_ps) + time_until(&meter->sent, cells, end_ps) -
                       time_until(&meter->early, cells, end_ps) -
                       time_until(&meter->received, cells, end_ps) -
                       time_until(&meter->dropped, cells, end_ps);
    *occupancy = sp_real_of((double)area / (double)(end_ps - start_ps));
}

void sp_meter_report(const sp_meter *meter, const sp_histogram *latencies,
                     const sp_meter_window *window, sp_groups *groups)
{
    uint64_t cycles = window->end_cycle - window->start_cycle;
    double ns = sp_ns_of_ps(sp_clock_edge_ps(&window->clock, window->end_cycle) -
                            sp_clock_edge_ps(&window->clock, window->start_cycle));
    groups->window.cycles = sp_count_of(cycles);
    groups->window.ns = sp_real_of(ns);
    report_counts(meter, window, false, &groups->packets, &groups->occupancy.average_packets);
    report_counts(meter, window, true, &groups->flits, &groups->occupancy.average_flits);
    groups->latency = sp_latency_of(&window->clock, latencies, &meter->received, &meter->network,
                                    meter->source_wait_ps, meter->wait_ps);

    double bytes = fmax((double)meter->received_bytes + window->straddling_bytes, 0);
    double gbps = 8 * bytes / ns;
    double offered_gbps = 8 * (double)(meter->sent_bytes - meter->early_bytes) / ns;
    double capacity_gbps = fmax(window->capacity_gbps, 1e-9); /* even without links */
    groups->throughput.total_gbps = sp_real_of(gbps);
    groups->throughput.bytes_per_cycle =
        sp_real_of(bytes / sp_clock_cycles(&window->clock, ns * 1e3));
    groups->throughput.utilization_ratio = sp_real_of(gbps / capacity_gbps);
    groups->throughput.offered_ratio = sp_real_of(offered_gbps / capacity_gbps);
    uint64_t judged = sp_max(groups->packets.sent.value, meter->dropped.packets);
    groups->buffer.drop_rate =
        sp_real_of((double)meter->dropped.packets / (double)sp_max(judged, 1));
}
