/* The sums behind one set of metrics: a switch's, or the whole fabric's. They are integers, so they
 * come out the same in whatever order, and on whichever thread, the packets are counted.
 *
 * Each packet has a hash. The hashes that went in, less those that came out, must add up to those
 * of the packets found inside. So one lost packet and one duplicate do not cancel. */
#ifndef SP_FABRIC_METER_H
#define SP_FABRIC_METER_H

#include "model/stats/tally.h"

/* Start from {0}. */
typedef struct {
    sp_passage sent, received;
    sp_time_sum network;
    sp_wide wait_ps;
    uint64_t sent_bytes, received_bytes, hashes;
    sp_passage dropped;
    sp_time_sum dropped_age;
    sp_wide source_wait_ps;
    uint64_t level_packets, level_cells; /* inside as the window opened, by the counts */
    sp_passage at_start, found;
    sp_passage early; /* still on the incoming cable, so counted in the next window */
    uint64_t early_bytes, found_hashes;
} sp_meter;

/* A packet as one meter sees it. */
typedef struct {
    uint64_t hash, first_bit_ps;
    uint32_t bytes, cells;
} sp_metered_packet;

SP_INLINE void sp_meter_sent(sp_meter *meter, sp_metered_packet packet)
{
    sp_passage_add(&meter->sent, packet.cells, packet.first_bit_ps);
    meter->sent_bytes += packet.bytes;
    meter->hashes += packet.hash;
}

SP_INLINE void sp_meter_received(sp_meter *meter, sp_metered_packet packet, uint64_t time_ps)
{
    sp_passage_add(&meter->received, packet.cells, time_ps);
    sp_time_sum_add(&meter->network, packet.cells, time_ps - packet.first_bit_ps);
    meter->received_bytes += packet.bytes;
    meter->hashes -= packet.hash;
}

void sp_meter_dropped(sp_meter *meter, sp_metered_packet packet, uint64_t time_ps);

/* Before the window opens or closes at `edge_ps`, each packet inside is passed to this. */
void sp_meter_in_flight(sp_meter *meter, sp_metered_packet packet, uint64_t edge_ps);
void sp_meter_open(sp_meter *meter);
void sp_meter_merge(sp_meter *sum, const sp_meter *more);

typedef struct {
    sp_clock clock;
    uint64_t start_cycle, end_cycle; /* end_cycle > start_cycle */
    double capacity_gbps;
    double straddling_bytes; /* corrects the throughput for packets across an edge */
} sp_meter_window;

/* The window between the clock's first edges at or after two times. */
sp_meter_window sp_meter_window_of(sp_clock clock, uint64_t start_ps, uint64_t end_ps,
                                   double capacity_gbps);

/* Fills in window, flits, packets, throughput, latency, occupancy and buffer.drop_rate. */
void sp_meter_report(const sp_meter *meter, const sp_histogram *latencies,
                     const sp_meter_window *window, sp_groups *groups);

#endif
