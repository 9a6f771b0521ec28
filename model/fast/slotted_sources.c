/* The sources of the slotted build. A cell is sent in the slot in which it arrives, so none ever
 * waits at a source. */
#include <stdalign.h>
#include <stdlib.h>

#include "model/run/sources.h"

bool sp_sources_expect_cells(sp_sources *sources, unsigned fast_paths)
{
    sp_cell_draws *draws = sources->cells = aligned_alloc(alignof(sp_cell_draws), sizeof *draws);
    if (!draws)
        return false;
    *draws = (sp_cell_draws){.next.bytes = sources->streams->generator.wire_bytes,
                             .next.priority = sources->streams->priority,
                             .uses_vectors = fast_paths & SP_FAST_AVX512};
    for (uint32_t port = 0; port < sources->ports; port++) {
        const sp_stream *stream = &sources->streams[port];
        draws->next.output[port] = stream->message.output;
        draws->random[port] = stream->generator.random;
        draws->gap_random[port] = stream->generator.gap_random;
        draws->no_gap_below[port] = stream->generator.no_gap_below;
        draws->by_trials |= (uint64_t)sp_generator_uses_trials(&stream->generator) << port;
    }
    return true;
}

static SP_NOINLINE void begin_long_gaps(sp_sources *sources, uint64_t ports, uint64_t now)
{
    SP_FOR_EACH_BIT (port, ports) {
        uint64_t slots = sp_generator_idle_slots(&sources->streams[port].generator,
                                                 (now + 1) * sources->clock.period_ps);
        if (slots)
            sp_wheel_set(&sources->wakes, (uint32_t)port, now + 1 + slots, now);
    }
}

uint64_t sp_sources_send_cells(sp_sources *sources, uint64_t now, sp_switch *sw,
                               sp_monitor *monitor)
{
    sp_cell_draws *draws = sources->cells;
    if (sources->wakes.next == now)
        draws->next.inputs |= sp_wheel_take(&sources->wakes).word[0];
    if (draws->next.inputs) {
        sp_monitor_sent_cells(monitor, &draws->next, now);
        sources->out_of_memory |= !sp_switch_receive_cells(sw, &draws->next);
    }
    uint64_t resting =
        draws->next.inputs | draws->idling ? sp_cells_draw(draws, &sources->destinations) : 0;
    if (resting)
        begin_long_gaps(sources, resting, now);
    return draws->next.inputs | draws->idling ? now + 1 : sources->wakes.next;
}

/* Every cell that has arrived has also been sent, except before the first slot is stepped. */
uint64_t sp_sources_offered_cell_bytes(const sp_sources *sources, uint64_t time_ps)
{
    uint64_t cells = 0;
    for (uint32_t port = 0; port < sources->ports; port++)
        cells += sp_max(sources->cells->next.id[port],
                        sources->streams[port].message.arrival_ps <= time_ps);
    return cells * sources->cells->next.bytes;
}
