/* The monitor's running sums, shared by the half that counts and the half that reports. */
#ifndef SP_STATS_TALLY_H
#define SP_STATS_TALLY_H

#include "model/engine/clock.h"
#include "model/stats/histogram.h"
#include "model/stats/ledger.h"
#include "model/stats/monitor.h"

/* Packets that passed one point, with the sum of a time for each, plain and weighted by cells. */
typedef struct {
    uint64_t packets, cells;
    sp_wide packet_ps, cell_ps;
} sp_passage;

static inline void sp_passage_add(sp_passage *passage, uint32_t cells, uint64_t ps)
{
    passage->packets++;
    passage->cells += cells;
    passage->packet_ps += ps;
    passage->cell_ps += (sp_wide)ps * cells;
}

typedef struct {
    sp_passage found; /* with the times of their first bits */
    uint64_t known;   /* those that the ledger expects */
    uint32_t on_wire_count;
    struct {
        sp_departure departure;
        uint32_t bytes;
    } on_wire[SP_MAX_PORTS];
} sp_census;

typedef struct {
    uint64_t start_cycle;
    uint64_t level_packets, level_cells; /* sent less gone, as the window opened */
    sp_passage at_start;
    double bytes_out_at_start;
    sp_passage sent, received, dropped;  /* with the times of those events */
    sp_wide network_ps, network_cell_ps; /* of the received, from the times that they carry */
    sp_wide dropped_age_ps, dropped_age_cell_ps;
    sp_wide source_wait_ps, wait_ps;
    uint64_t received_bytes[SP_PRIORITIES][SP_MAX_PORTS];
    uint64_t dropped_bytes[SP_PRIORITIES][SP_MAX_PORTS];
    sp_batches latency_batches, byte_batches; /* running totals until the window closes */
} sp_window;

struct sp_monitor {
    sp_clock clock;
    uint32_t ports, priorities;
    double capacity_gbps;
    sp_ledger ledger;
    uint64_t *next_id; /* for each priority, input and output, one past the last delivered */
    uint64_t digest;
    sp_passage duplicated, reordered;
    sp_census census;
    sp_window window;
    sp_histogram latencies;
};

/* Forgets the census, and returns how many bytes of it had left by then. */
double sp_census_end(sp_census *census, uint64_t time_ps);
uint64_t sp_window_received_bytes(const sp_monitor *monitor);

#endif
