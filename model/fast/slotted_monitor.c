/* The monitor of the slotted build, which is told of all the cells of a slot at once. It needs no
 * packet tracker, because ids rise within each pair of ports. A cell that comes twice is out of
 * order, a lost cell shows in the count, and a changed cell shows in the sum of all identities. */
#include <stdlib.h>

#include "model/stats/tally.h"

bool sp_monitor_expect_cells(sp_monitor *monitor, uint32_t bytes)
{
    size_t pairs = (size_t)monitor->ports * monitor->ports;
    monitor->cells = calloc(1, sizeof *monitor->cells + pairs * sizeof(uint64_t));
    if (monitor->cells)
        monitor->cells->bytes = bytes;
    return monitor->cells;
}

void sp_monitor_sent_cells(sp_monitor *monitor, const sp_cells_in *in, uint64_t cycle)
{
    uint32_t count = (uint32_t)__builtin_popcountll(in->inputs);
    uint64_t sum = 0;
    for (uint64_t input = 0; input < monitor->ports; input++)
        sum += sp_identity_of(in->id[input],
                              (uint64_t)in->priority << 16 | in->output[input] << 8 | input) &
               -(in->inputs >> input & 1);
    monitor->cells->open_sum += sum;
    monitor->cells->open_count += count;
    sp_passage_add_cells(&monitor->window.sent, count, cycle * monitor->clock.period_ps);
}

/* Only a repeat of the last cell of a pair of ports is known as a duplicate. A repeat of an older
 * cell counts as reordered. */
static SP_NOINLINE __attribute__((cold)) void note_out_of_turn(sp_monitor *monitor,
                                                               uint64_t identity, uint64_t next)
{
    bool is_repeat = identity + 1 == next;
    sp_passage_add(is_repeat ? &monitor->duplicated : &monitor->reordered, 1, 0);
    monitor->cells->open_count += is_repeat;
    monitor->cells->open_sum += is_repeat ? identity : 0;
}

static void note_waits(sp_monitor *monitor, uint64_t cycles, uint64_t count)
{
    uint64_t period_ps = monitor->clock.period_ps;
    sp_histogram_add_many(&monitor->latencies, (cycles + 1) * period_ps, count);
    monitor->window.wait_ps += (sp_wide)cycles * period_ps * count;
    monitor->window.network.ps += (sp_wide)(cycles + 1) * period_ps * count;
}

/* A wait that may be the longest so far goes straight to the histogram. */
static SP_NOINLINE __attribute__((cold)) void note_long_wait(sp_monitor *monitor, uint64_t cycles)
{
    note_waits(monitor, cycles, 1);
    monitor->cells->wait_bound = sp_min(cycles + 1, SP_SHORT_WAITS);
}

uint64_t sp_monitor_delivered_slot(sp_monitor *monitor, const sp_slot *slot)
{
    sp_cell_tally *tally = monitor->cells;
    const sp_packet *cells = slot->packets;
    uint64_t time_ps = slot->last_bit_ps;
    uint64_t cycle = slot->cycle;
    size_t ports = monitor->ports;
    uint64_t digest = 0;
    uint64_t sum = 0;
    for (const uint32_t *at = slot->indices, *end = at + slot->count; at < end; at++) {
        uint64_t identity = sp_identity(&cells[*at]);
        uint64_t wait = cycle - cells[*at].enqueue_cycle;
        size_t input = cells[*at].input;
        uint64_t *next = &tally->next_identity[input * ports + cells[*at].output];
        if (identity >= *next)
            *next = identity + 1;
        else
            note_out_of_turn(monitor, identity, *next);
        if (wait < tally->wait_bound)
            tally->waits[wait]++;
        else
            note_long_wait(monitor, wait);
        tally->received[input]++;
        sum += identity;
        digest += sp_exit_hash(identity, time_ps);
    }
    monitor->digest += digest;
    tally->open_sum -= sum;
    tally->open_count -= slot->count;
    sp_passage_add_cells(&monitor->window.received, slot->count, time_ps);
    return monitor->latencies.most;
}

void sp_cell_tally_settle(sp_monitor *monitor)
{
    sp_cell_tally *tally = monitor->cells;
    if (!tally)
        return;
    for (uint64_t wait = 0; wait < tally->wait_bound; wait++) {
        if (tally->waits[wait])
            note_waits(monitor, wait, tally->waits[wait]);
        tally->waits[wait] = 0;
    }
    tally->wait_bound = 0;
    for (uint32_t input = 0; input < monitor->ports; input++) {
        monitor->window.received_bytes[sp_lowest_bit(monitor->priorities)][input] +=
            tally->received[input] * tally->bytes;
        tally->received[input] = 0;
    }
}

uint64_t sp_cell_tally_lost(const sp_monitor *monitor)
{
    const sp_cell_tally *tally = monitor->cells;
    int64_t missing = (int64_t)(tally->open_count - monitor->census.found.packets);
    bool is_changed = !missing && tally->open_sum != monitor->census.identity_sum;
    return missing > 0 ? (uint64_t)missing : is_changed;
}
