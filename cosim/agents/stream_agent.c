#include "cosim/agents/stream_agent.h"

#include "model/engine/random.h"

#include <string.h>

void sp_link_init(sp_link *link, const sp_stream_pins *pins, bool is_ingress, sp_sim *sim,
                  uint32_t *const *values, uint32_t port, uint32_t number)
{
    const sp_dut_stream *stream = &pins->dut->stream;
    *link = (sp_link){.side = is_ingress ? &stream->ingress : &stream->egress,
                      .sim = sim,
                      .number = number,
                      .channels = stream->channels,
                      .all_channels = (1U << stream->channels) - 1};
    link->protocol = link->side->credits ? &sp_credit_protocol : &sp_valid_ready_protocol;
    sp_stream_port_init(&link->port, pins, is_ingress, values, port);
    sp_link_reset(link);
}

void sp_link_reset(sp_link *link)
{
    link->open = link->all_channels;
    link->spent = link->stalled = link->returning = link->turn = link->hold = 0;
    memset(link->owed, 0, sizeof link->owed);
}

void sp_stream_source_init(sp_stream_source *source, const sp_stream_pins *pins,
                           sp_stream_scoreboard *board, uint32_t *const *values, uint32_t port,
                           uint32_t number)
{
    *source = (sp_stream_source){.board = board};
    sp_link_init(&source->link, pins, true, board->sim, values, port, number);
    source->may_withdraw = source->link.side->waits_for_ready;
    source->is_exclusive = !sp_stream_interleaves(pins);
}

void sp_stream_source_reset(sp_stream_source *source)
{
    sp_link_reset(&source->link);
    source->busy = source->pausing = source->offered = source->turn = 0;
    source->must_hold = source->shows_noise = false;
}

sp_stream_packet *sp_stream_source_start(sp_stream_source *source, const sp_packet_plan *plan)
{
    uint32_t channel = 1U << plan->channel;
    if (source->busy & (source->is_exclusive ? UINT32_MAX : channel))
        return NULL;
    sp_stream_packet *packet = sp_stream_scoreboard_expect(source->board, plan);
    if (packet) {
        source->packets[plan->channel] = packet;
        source->busy |= channel;
    }
    return packet;
}

/* Random values on an idle input catch a design that ignores valid. They change now and then. */
static void drive_idle(sp_stream_source *source)
{
    const sp_stream_port *port = &source->link.port;
    if (source->shows_noise && source->link.sim->result->cycle % 8)
        return;
    source->shows_noise = true;
    for (uint32_t i = 0; i < port->slice_count; i++)
        sp_slice_put(&port->slices[i], source->noise ? sp_random_quick(&source->noise) : 0);
    sp_slice_put(&port->valid, 0);
}

void sp_stream_source_drive(sp_stream_source *source)
{
    const sp_stream_port *port = &source->link.port;
    if (source->must_hold)
        return;
    uint32_t able = source->busy & ~source->pausing & source->link.open;
    if (!able) {
        source->offered = 0;
        drive_idle(source);
        return;
    }
    source->turn = sp_channel_after(able, source->turn);
    source->offered = 1U << source->turn;
    source->shows_noise = false;
    sp_stream_scoreboard_offer(source->board, source->packets[source->turn], &source->beat);
    sp_stream_port_write(port, &source->beat);
    sp_slice_put(&port->valid, port->valid.width > 1 ? source->offered : 1);
}

bool sp_stream_source_watch(sp_stream_source *source)
{
    for (uint32_t rest = source->pausing; rest; rest &= rest - 1) {
        uint32_t channel = (uint32_t)__builtin_ctz(rest);
        if (!--source->gap[channel])
            source->pausing &= ~(1U << channel);
    }
    bool taken = source->link.protocol->watch_input(&source->link, source->offered);
    source->must_hold = source->offered && !taken && !source->may_withdraw;
    if (!taken)
        return false;

    sp_stream_packet *packet = source->packets[source->turn];
    if (sp_stream_scoreboard_accept(source->board, packet)) {
        source->busy &= ~source->offered;
    } else if (packet->plan.gap_odds || packet->plan.long_gap) {
        source->gap[source->turn] = sp_packet_gap(&packet->plan, packet->beats_accepted);
        source->pausing |= source->gap[source->turn] ? source->offered : 0;
    }
    return true;
}

void sp_stream_sink_init(sp_stream_sink *sink, const sp_stream_pins *pins,
                         sp_stream_scoreboard *board, uint32_t *const *values, uint32_t port,
                         uint32_t number)
{
    *sink = (sp_stream_sink){.board = board};
    sp_link_init(&sink->link, pins, false, board->sim, values, port, number);
}

bool sp_stream_sink_watch(sp_stream_sink *sink)
{
    sp_link *link = &sink->link;
    uint32_t offered = (uint32_t)sp_slice_get(&link->port.valid);
    if (!offered && !link->stalled)
        return false;
    sp_stream_port_read(&link->port, &sink->beat);
    if (offered & (offered - 1))
        return sp_sim_fail(link->sim, SP_CHECK_HANDSHAKE,
                           "output %u is valid on several channels at once", link->number);
    if (offered && link->port.valid.width < link->channels) {
        uint64_t channel = sink->beat.word[SP_SIGNAL_CHANNEL];
        if (channel >= link->channels)
            return sp_sim_fail(link->sim, SP_CHECK_INTEGRITY,
                               "output %u sends a beat on channel %llu, which does not exist",
                               link->number, (unsigned long long)channel);
        offered = 1U << channel;
    }
    if (!link->protocol->watch_output(link, offered, &sink->beat))
        return false;
    sp_stream_scoreboard_receive(sink->board, link->number, (uint32_t)__builtin_ctz(offered),
                                 &sink->beat);
    return true;
}
