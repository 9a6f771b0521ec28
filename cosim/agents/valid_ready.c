/* Valid and ready, as in AXI-Stream; valid and then yumi; and valid alone, with no flow control. A
 * bench that raises a yumi, or a valid that must wait for ready, does so through a gate in the
 * wrapper, because the signal depends on its partner within the cycle. */
#include "cosim/agents/stream_link.h"

static uint32_t ready_channels(const sp_link *link)
{
    const sp_pin_slice *ready = &link->port.ready;
    uint32_t bits = ready->words ? (uint32_t)sp_slice_get(ready) : 1;
    return ready->width > 1 ? bits : bits ? link->all_channels : 0;
}

static bool watch_input(sp_link *link, uint32_t offered)
{
    uint32_t ready = ready_channels(link);
    if (link->side->signals[SP_SIGNAL_YUMI] && ready &&
        (link->port.ready.width > 1 ? ready & ~offered : !offered))
        return sp_sim_fail(link->sim, SP_CHECK_HANDSHAKE,
                           "input %u raises yumi, though no beat is offered to it", link->number);
    return offered & ready;
}

static void drive_output(sp_link *link, uint32_t willing, bool is_lazy)
{
    const sp_pin_slice *ready = &link->port.ready;
    if (is_lazy && !link->stalled)
        willing = 0;
    if (ready->width == 1)
        willing = willing == link->all_channels ? willing : 0;
    link->ready = ready->words ? willing : link->all_channels;
    if (ready->words)
        sp_slice_put(ready, willing);
}

static bool check_stable(sp_link *link, uint32_t offered, const sp_beat *beat)
{
    if (!offered)
        return sp_sim_fail(link->sim, SP_CHECK_HANDSHAKE,
                           "output %u lowers valid before its beat was taken. If the design means "
                           "to, set dut.egress.waits_for_ready",
                           link->number);
    if (!link->side->stable)
        return true;
    for (uint32_t i = 0; i < link->port.slice_count; i++) {
        uint32_t slot = link->port.slices[i].slot;
        if (beat->word[slot] != link->held.word[slot])
            return sp_sim_fail(link->sim, SP_CHECK_HANDSHAKE,
                               "output %u changes its %s from 0x%llx to 0x%llx before the beat was "
                               "taken. If the design means to, set dut.egress.stable: false",
                               link->number, sp_stream_signal_names[sp_slot_signal(slot)],
                               (unsigned long long)link->held.word[slot],
                               (unsigned long long)beat->word[slot]);
    }
    return offered == link->stalled ||
           sp_sim_fail(link->sim, SP_CHECK_HANDSHAKE,
                       "output %u changes its channel before the beat was taken. If the design "
                       "means to, set dut.egress.stable: false",
                       link->number);
}

static bool watch_output(sp_link *link, uint32_t offered, const sp_beat *beat)
{
    if (link->stalled && !link->side->waits_for_ready && !check_stable(link, offered, beat))
        return false;
    bool was_stalled = link->stalled;
    link->stalled = offered & ~link->ready;
    for (uint32_t i = 0; link->stalled && !was_stalled && i < link->port.slice_count; i++)
        link->held.word[link->port.slices[i].slot] = beat->word[link->port.slices[i].slot];
    return offered & link->ready;
}

const sp_link_protocol sp_valid_ready_protocol = {watch_input, drive_output, watch_output};
