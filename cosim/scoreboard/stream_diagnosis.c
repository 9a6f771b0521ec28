/* Puts a wrong beat into words. The beat is looked for among all the packets inside, to tell a
 * packet that went astray from one that was damaged. That the beat is wrong is already certain. */
#include "base/units.h"
#include "cosim/scoreboard/stream.h"

#include <inttypes.h>

/* A beat is taken for another packet's only if chance would do that in fewer than 1 case in this.
 */
enum { LEAST_ODDS = 16 };

typedef struct {
    const sp_stream_scoreboard *board;
    const sp_beat *beat;
    uint64_t tries;
    const sp_stream_packet *owner;
    uint32_t offset;
} search;

void sp_stream_describe(const sp_stream_scoreboard *board, const sp_stream_packet *packet,
                        char text[SP_PACKET_WORDS_BYTES])
{
    const sp_packet_plan *plan = &packet->plan;
    const uint32_t *widths = board->format->in;
    uint32_t beats = sp_packet_beats(plan, widths[SP_SIGNAL_DATA]);
    sp_format(text, SP_PACKET_WORDS_BYTES, "packet %" PRIu64 " (%u beat%s, %s input %u",
              packet->number, beats, beats == 1 ? "" : "s",
              packet->beats_accepted ? "into" : "offered to", plan->input);
    if (board->channels > 1)
        sp_append(text, SP_PACKET_WORDS_BYTES, " on channel %u", plan->channel);
    sp_append(text, SP_PACKET_WORDS_BYTES, " in cycle %" PRIu64 ", ",
              packet->beats_accepted ? packet->entered : packet->offered);
    if (widths[SP_SIGNAL_X])
        sp_append(text, SP_PACKET_WORDS_BYTES, "to x=%u y=%u, ", (uint32_t)plan->destination,
                  (uint32_t)(plan->destination >> 32));
    else if (widths[SP_SIGNAL_DESTINATION] && plan->destination != plan->output)
        sp_append(text, SP_PACKET_WORDS_BYTES, "destination %" PRIu64 ", ", plan->destination);
    sp_append(text, SP_PACKET_WORDS_BYTES, "for output %u)", plan->output);
}

static void try_beat(search *self, const sp_stream_packet *packet, uint32_t offset)
{
    sp_beat_difference difference;
    uint32_t bits = 0;
    if (self->owner || offset >= packet->plan.bits || offset >= packet->bits_offered)
        return;
    self->tries++;
    bool matches = sp_packet_matches(self->board->format, &packet->plan, packet->tag, offset,
                                     self->beat, &bits, &difference);
    if (matches && (bits >= 32 || self->tries * LEAST_ODDS <= UINT64_C(1) << bits)) {
        self->owner = packet;
        self->offset = offset;
    }
}

/* Tries the next beat of each packet but `due`, or else each of its beats. */
static void try_packet(search *self, const sp_stream_packet *packet, const sp_stream_packet *due,
                       bool every_beat)
{
    uint32_t width = self->board->format->out[SP_SIGNAL_DATA];
    if (!every_beat && packet != due)
        try_beat(self, packet, packet->is_expected ? packet->bits_received : 0);
    for (uint32_t offset = 0; every_beat && offset < packet->plan.bits; offset += width)
        try_beat(self, packet, offset);
}

static void try_all(search *self, const sp_stream_packet *due, bool every_beat)
{
    const sp_stream_scoreboard *board = self->board;
    for (size_t f = 0; f < sp_stream_flow_count(board); f++) {
        for (const sp_stream_packet *packet = board->flows[f].first; packet; packet = packet->next)
            try_packet(self, packet, due, every_beat);
    }
    for (uint32_t e = 0; e < board->outputs * board->channels; e++) {
        if (board->exits[e].current)
            try_packet(self, board->exits[e].current, due, every_beat);
        try_packet(self, &board->exits[e].previous, due, every_beat);
    }
}

static void report_owner(const search *found, uint32_t output, uint32_t channel,
                         const sp_stream_packet *due)
{
    const sp_stream_scoreboard *board = found->board;
    const sp_stream_packet *owner = found->owner;
    sp_sim *sim = board->sim;
    uint32_t width = board->format->out[SP_SIGNAL_DATA];
    uint32_t beat = found->offset / width;
    char name[SP_PACKET_WORDS_BYTES];
    char other[SP_PACKET_WORDS_BYTES] = "";
    sp_stream_describe(board, owner, name);
    if (due)
        sp_stream_describe(board, due, other);

    if (found->offset < owner->bits_received)
        sp_sim_fail(sim, SP_CHECK_DELIVERY, "beat %u of %s comes out a second time, at output %u",
                    beat, name, output);
    else if (owner->plan.output != output)
        sp_sim_fail(sim, SP_CHECK_DELIVERY, "beat %u of %s comes out at output %u", beat, name,
                    output);
    else if (board->keeps_channel && owner->plan.channel != channel)
        sp_sim_fail(sim, SP_CHECK_INTEGRITY,
                    "beat %u of %s comes out on channel %u. If the design chooses the channel, set "
                    "dut.keeps_channel: false",
                    beat, name, channel);
    else if (due && due != owner && due->bits_received)
        sp_sim_fail(sim, SP_CHECK_INTERLEAVING,
                    "beat %u of %s comes out in the middle of %s, of which %u beat(s) have left",
                    beat, name, other, due->bits_received / width);
    else if (found->offset > owner->bits_received)
        sp_sim_fail(sim, SP_CHECK_INTEGRITY, "beat %u of %s comes out where its beat %u is due",
                    beat, name, owner->bits_received / width);
    else
        sp_sim_fail(sim, SP_CHECK_ORDER, "%s comes out before %s, which was lost or overtaken",
                    name, due ? other : "an earlier packet");
}

static const char *hint_for(sp_stream_signal signal, const sp_stream_packet *due)
{
    if (signal == SP_SIGNAL_USER && due->plan.bits > due->bits_received)
        return ". If the design keeps one value for each packet, set dut.packet.user: per_packet";
    if (signal >= SP_SIGNAL_DESTINATION && signal <= SP_SIGNAL_LENGTH && due->bits_received)
        return ". If it holds only in the first beat, set dut.packet.header: first_beat";
    return "";
}

static void report_damage(const sp_stream_scoreboard *board, uint32_t output,
                          const sp_stream_packet *due, const sp_beat *beat)
{
    char name[SP_PACKET_WORDS_BYTES];
    char signal[SP_NAME_BYTES];
    char expected[SP_NAME_BYTES];
    char actual[SP_NAME_BYTES];
    sp_beat_difference difference;
    uint32_t bits = 0;
    uint32_t number = due->bits_received / board->format->out[SP_SIGNAL_DATA];
    sp_stream_describe(board, due, name);
    if (sp_packet_matches(board->format, &due->plan, due->tag, due->bits_received, beat, &bits,
                          &difference)) {
        sp_sim_fail(board->sim, SP_CHECK_DELIVERY,
                    "output %u sends beat %u of %s before that beat was offered", output, number,
                    name);
        return;
    }
    sp_stream_signal kind = sp_slot_signal(difference.slot);
    uint32_t low = 64 * (difference.slot - sp_beat_slot(kind));
    SP_PRINT(signal, "%s", sp_stream_signal_names[kind]);
    if (board->format->out[kind] > 64)
        SP_APPEND(signal, "[%u:%u]", (uint32_t)sp_min(low + 64, board->format->out[kind]) - 1, low);
    SP_PRINT(expected, "0x%" PRIx64, difference.expected);
    SP_PRINT(actual, "0x%" PRIx64, difference.actual);
    sp_sim_note_signal(board->sim, signal, expected, actual);
    bool is_long = due->plan.bits > board->format->in[SP_SIGNAL_DATA];
    sp_sim_fail(board->sim, SP_CHECK_INTEGRITY,
                "beat %u of %s comes out at output %u with %s %s; expected %s%s", number, name,
                output, signal, actual, expected, is_long ? hint_for(kind, due) : "");
}

void sp_stream_diagnose(const sp_stream_scoreboard *board, uint32_t output, uint32_t channel,
                        const sp_stream_packet *due, const sp_beat *beat)
{
    search found = {.board = board, .beat = beat};
    sp_beat_difference difference = {.slot = SP_SLOT_DATA};
    uint32_t bits = 0;
    bool is_early = due && sp_packet_matches(board->format, &due->plan, due->tag,
                                             due->bits_received, beat, &bits, &difference);
    if (!is_early && (!due || difference.slot >= SP_SLOT_DATA || due->plan.payload)) {
        try_all(&found, due, false);
        try_all(&found, due, true);
    }
    if (found.owner && !(found.owner->plan.payload && due && found.offset)) {
        report_owner(&found, output, channel, due);
        return;
    }
    /* A damaged tag leads to no packet, so the oldest one for this output is the best guess. */
    for (size_t f = 0; !due && f < sp_stream_flow_count(board); f++) {
        const sp_stream_packet *packet = board->flows[f].first;
        if (packet && packet->plan.output == output && packet->bits_offered &&
            (!found.owner || packet->number < found.owner->number))
            found.owner = packet;
    }
    if (due || found.owner)
        report_damage(board, output, due ? due : found.owner, beat);
    else
        sp_sim_fail(board->sim, SP_CHECK_DELIVERY,
                    "output %u sends a beat with data 0x%" PRIx64
                    ", though no packet for it is inside",
                    output, beat->word[SP_SLOT_DATA]);
}
