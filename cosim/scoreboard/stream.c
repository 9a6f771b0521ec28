#include "cosim/scoreboard/stream.h"

#include "base/units.h"

/* The tag must be whole in the first beat, however short or narrow that is. */
static uint32_t tag_room(const sp_stream_format *format)
{
    uint32_t narrower = (uint32_t)sp_min(format->in[SP_SIGNAL_DATA], format->lane_bits);
    return (uint32_t)sp_min(sp_min(narrower, format->granule_bits), 16);
}

static bool reads_source(const sp_stream_format *format, const sp_dut *dut)
{
    uint32_t needed = sp_bits_for(dut->inputs);
    return tag_room(format) <= needed && format->out[SP_SIGNAL_SOURCE] >= needed &&
           dut->stream.keeps_channel && dut->kind != SP_DUT_ROUTER;
}

uint32_t sp_stream_distinct_inputs(const sp_stream_format *format, const sp_dut *dut)
{
    return reads_source(format, dut) ? dut->inputs : 1U << tag_room(format);
}

bool sp_stream_scoreboard_init(sp_stream_scoreboard *board, const sp_stream_format *format,
                               const sp_dut *dut, sp_sim *sim, uint32_t inputs, uint32_t outputs)
{
    *board = (sp_stream_scoreboard){.format = format,
                                    .sim = sim,
                                    .inputs = inputs,
                                    .outputs = outputs,
                                    .channels = dut->stream.channels,
                                    .keeps_channel = dut->stream.keeps_channel,
                                    .may_drop = dut->stream.drops.when_full,
                                    .tag_is_source = reads_source(format, dut)};
    uint32_t senders = inputs * (board->keeps_channel ? 1 : board->channels);
    uint32_t needed = senders > 1 ? sp_bits_for(senders) : 0;
    board->tag_bits = board->tag_is_source ? 0 : (uint32_t)sp_min(needed, tag_room(format));
    board->tags = 1U << (board->tag_is_source ? needed : board->tag_bits);
    board->flows =
        sp_arena_take(&board->storage, sp_stream_flow_count(board), sizeof *board->flows);
    board->exits =
        sp_arena_take(&board->storage, (size_t)outputs * board->channels, sizeof *board->exits);
    return board->flows && board->exits;
}

void sp_stream_scoreboard_free(sp_stream_scoreboard *board)
{
    sp_arena_free(&board->storage);
}

static void release(sp_stream_scoreboard *board, sp_stream_packet *packet)
{
    packet->next = board->unused;
    board->unused = packet;
}

void sp_stream_scoreboard_reset(sp_stream_scoreboard *board)
{
    for (size_t f = 0; f < sp_stream_flow_count(board); f++) {
        for (sp_stream_packet *packet = board->flows[f].first, *next; packet; packet = next) {
            next = packet->next;
            release(board, packet);
        }
        board->flows[f].first = NULL;
    }
    for (uint32_t e = 0; e < board->outputs * board->channels; e++) {
        if (board->exits[e].current)
            release(board, board->exits[e].current);
        board->exits[e] = (sp_stream_exit){0};
    }
    board->inside = 0;
}

static sp_stream_flow *flow_of(const sp_stream_scoreboard *board, uint32_t output, uint32_t channel,
                               uint64_t tag)
{
    size_t exit = board->keeps_channel ? output * board->channels + channel : output;
    return &board->flows[exit * board->tags + (tag & (board->tags - 1))];
}

sp_stream_packet *sp_stream_scoreboard_expect(sp_stream_scoreboard *board,
                                              const sp_packet_plan *plan)
{
    uint32_t sender = plan->input + (board->keeps_channel ? 0 : plan->channel * board->inputs);
    uint32_t tag = board->tag_is_source ? sender : (sender ^ board->salt) & (board->tags - 1);
    sp_stream_flow *flow =
        plan->output == SP_NO_OUTPUT ? NULL : flow_of(board, plan->output, plan->channel, tag);
    if (flow && flow->first &&
        (flow->first->plan.input != plan->input || flow->first->plan.channel != plan->channel))
        return NULL;

    sp_stream_packet *packet = board->unused;
    if (packet)
        board->unused = packet->next;
    else
        packet = sp_arena_take(&board->storage, 1, sizeof *packet);
    if (!packet) {
        SP_PRINT(board->sim->result->trouble, "out of memory");
        sp_sim_fail(board->sim, SP_CHECK_RUNS, "out of memory");
        return NULL;
    }
    packet->plan = *plan;
    packet->number = board->started++;
    packet->offered = board->sim->result->cycle;
    packet->tag = (sp_packet_tag){board->tag_bits ? (uint16_t)tag : 0, (uint16_t)board->tag_bits};
    packet->beats_accepted = packet->bits_offered = packet->bits_accepted = 0;
    packet->bits_received = 0;
    packet->may_not_drop = false;
    packet->is_expected = flow;
    packet->is_dropped = !flow;
    packet->next = NULL;
    if (flow) {
        *(flow->first ? &flow->last->next : &flow->first) = packet;
        flow->last = packet;
        packet->arrival = sp_stream_exit_of(board, plan->output, plan->channel)->started++;
        board->inside++;
    }
    return packet;
}

void sp_stream_scoreboard_offer(sp_stream_scoreboard *board, sp_stream_packet *packet,
                                sp_beat *beat)
{
    if (!packet->bits_offered)
        packet->offered = board->sim->result->cycle;
    packet->bits_offered = packet->bits_accepted + board->format->in[SP_SIGNAL_DATA];
    sp_packet_beat(board->format, &packet->plan, packet->tag, packet->bits_accepted, beat);
}

/* A design may send the last beat on before it raises ready for it, so either end may come last. */
static void finish_if_done(sp_stream_scoreboard *board, sp_stream_packet *packet)
{
    if (packet->is_expected || packet->bits_accepted < packet->plan.bits)
        return;
    board->dropped += packet->is_dropped;
    board->delivered += !packet->is_dropped;
    if (board->finished)
        board->finished(board->context, packet);
    release(board, packet);
}

bool sp_stream_scoreboard_accept(sp_stream_scoreboard *board, sp_stream_packet *packet)
{
    packet->accepted = board->sim->result->cycle;
    if (!packet->beats_accepted++)
        packet->entered = packet->accepted;
    packet->bits_accepted = packet->bits_offered;
    if (packet->bits_accepted < packet->plan.bits)
        return false;
    finish_if_done(board, packet);
    return true;
}

static void end(sp_stream_scoreboard *board, sp_stream_packet *packet, bool is_dropped)
{
    sp_stream_exit_of(board, packet->plan.output, packet->plan.channel)->ended++;
    packet->is_expected = false;
    packet->is_dropped = is_dropped;
    board->inside--;
    finish_if_done(board, packet);
}

static sp_stream_packet *take_first(sp_stream_flow *flow)
{
    sp_stream_packet *packet = flow->first;
    flow->first = packet->next;
    return packet;
}

static bool is_next_beat(const sp_stream_scoreboard *board, const sp_stream_packet *packet,
                         uint32_t offset, const sp_beat *beat, uint32_t *bits)
{
    sp_beat_difference difference;
    return sp_packet_matches(board->format, &packet->plan, packet->tag, offset, beat, bits,
                             &difference) &&
           offset + *bits <= packet->bits_offered;
}

/* The beats so far may be those of a later packet of the flow, if `due` was dropped. The earliest
 * such packet is never the wrong choice, since it leaves the most packets for what comes next. */
static sp_stream_packet *skip_dropped(sp_stream_scoreboard *board, sp_stream_packet *due,
                                      uint32_t output, uint32_t channel, const sp_beat *beat,
                                      uint32_t *bits)
{
    sp_stream_flow *flow =
        flow_of(board, output, channel, board->tag_is_source ? due->plan.input : due->tag.value);
    uint32_t offset = due->bits_received;
    sp_stream_packet *later = due->may_not_drop ? NULL : flow->first;
    while (later &&
           !(sp_packets_begin_alike(board->format, &due->plan, &later->plan, due->tag, offset) &&
             is_next_beat(board, later, offset, beat, bits)))
        later = later->next;
    if (!later)
        return NULL;
    later->bits_received = offset;
    later->emerged = due->emerged;
    end(board, due, true);
    while (flow->first != later)
        end(board, take_first(flow), true);
    return take_first(flow);
}

void sp_stream_scoreboard_receive(sp_stream_scoreboard *board, uint32_t output, uint32_t channel,
                                  const sp_beat *beat)
{
    sp_stream_exit *exit = sp_stream_exit_of(board, output, channel);
    sp_stream_packet *packet = exit->current;
    uint32_t bits = 0;
    if (!packet) {
        sp_stream_flow *flow =
            flow_of(board, output, channel,
                    beat->word[board->tag_is_source ? SP_SIGNAL_SOURCE : SP_SLOT_DATA]);
        if (!flow->first) {
            sp_stream_diagnose(board, output, channel, NULL, beat);
            return;
        }
        packet = exit->current = take_first(flow);
        packet->emerged = board->sim->result->cycle;
    }
    if (!is_next_beat(board, packet, packet->bits_received, beat, &bits)) {
        sp_stream_packet *later =
            board->may_drop ? skip_dropped(board, packet, output, channel, beat, &bits) : NULL;
        if (!later) {
            sp_stream_diagnose(board, output, channel, packet, beat);
            return;
        }
        packet = exit->current = later;
    }
    packet->bits_received += bits;
    if (packet->bits_received < packet->plan.bits)
        return;
    packet->left = board->sim->result->cycle;
    exit->current = NULL;
    exit->previous = *packet;
    end(board, packet, false);
}

void sp_stream_scoreboard_write_off(sp_stream_scoreboard *board)
{
    for (size_t f = 0; board->may_drop && f < sp_stream_flow_count(board); f++) {
        sp_stream_flow *flow = &board->flows[f];
        while (flow->first && !flow->first->may_not_drop &&
               flow->first->bits_accepted >= flow->first->plan.bits)
            end(board, take_first(flow), true);
    }
}

const sp_stream_packet *sp_stream_oldest(const sp_stream_scoreboard *board, uint64_t except)
{
    const sp_stream_packet *oldest = NULL;
    size_t flows = sp_stream_flow_count(board);
    for (size_t i = 0; i < flows + (size_t)board->outputs * board->channels; i++) {
        const sp_stream_packet *packet =
            i < flows ? board->flows[i].first : board->exits[i - flows].current;
        if (!packet || (packet->plan.output < 64 && except >> packet->plan.output & 1))
            continue;
        if (!oldest || packet->number < oldest->number)
            oldest = packet;
    }
    return oldest;
}
