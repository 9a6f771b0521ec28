#include "cosim/scoreboard/stream_packet.h"

#include "base/hash.h"
#include "base/units.h"
#include "cosim/dut.h"

enum { USUAL_MOST_BEATS = 300 };

static bool complete_lanes(sp_stream_format *format, const sp_dut *dut, sp_error *error)
{
    uint32_t in = format->in[SP_SIGNAL_DATA];
    uint32_t out = format->out[SP_SIGNAL_DATA];
    uint32_t in_keep = format->in[SP_SIGNAL_KEEP];
    uint32_t out_keep = format->out[SP_SIGNAL_KEEP];
    if (in_keep && in % in_keep)
        return sp_dut_fail(dut, "dut.ingress.keep", error,
                           "it has %u bits; expected a divisor of the data's %u", in_keep, in);
    if (out_keep &&
        (out % out_keep || (in_keep ? in / in_keep != out / out_keep : in % (out / out_keep) != 0)))
        return sp_dut_fail(dut, "dut.egress.keep", error,
                           "it has %u bits for %u of data; expected the same bytes as the ingress",
                           out_keep, out);
    if (in != out && (!format->in[SP_SIGNAL_LAST] || !format->out[SP_SIGNAL_LAST] ||
                      format->in[SP_SIGNAL_LENGTH] || (!out_keep && in % out && out % in)))
        return sp_dut_fail(dut, "dut.egress.data", error,
                           "it has %u bits; expected %u, as at the ingress. Unequal widths need "
                           "last on both sides, no length, and keep unless one is a multiple of "
                           "the other",
                           out, in);
    format->lane_bits = out_keep ? out / out_keep : out;
    format->granule_bits = in_keep ? in / in_keep : out_keep ? in : (uint32_t)sp_max(in, out);
    return true;
}

static bool complete_lengths(sp_stream_format *format, const sp_dut *dut, sp_error *error)
{
    const sp_dut_stream *stream = &dut->stream;
    uint32_t width = (uint32_t)sp_min(format->in[SP_SIGNAL_LENGTH], 16);
    uint32_t countable = width                        ? (1U << width) - 1 + format->length_offset
                         : format->in[SP_SIGNAL_LAST] ? SP_DUT_MOST_BEATS
                                                      : 1;
    uint32_t least =
        (uint32_t)sp_max(stream->packet.least_beats, width ? format->length_offset : 1);
    uint32_t step = (uint32_t)sp_divide_up(format->granule_bits, format->in[SP_SIGNAL_DATA]);
    format->least_beats = (uint32_t)sp_divide_up(least, step) * step;
    format->most_beats = stream->packet.most_beats
                             ? stream->packet.most_beats
                             : (uint32_t)sp_min(countable, sp_max(USUAL_MOST_BEATS, least));
    format->most_beats -= format->most_beats % step;
    return (format->least_beats <= format->most_beats && format->most_beats <= countable) ||
           sp_dut_fail(dut, "dut.packet.most_beats", error,
                       "packets of %u to %u beats cannot be sent; expected at most %u beats",
                       format->least_beats, format->most_beats, countable);
}

bool sp_stream_format_complete(sp_stream_format *format, const sp_dut *dut, sp_error *error)
{
    format->header = dut->stream.packet.header;
    format->length_offset = dut->stream.packet.length_offset;
    format->user_per_packet = dut->stream.packet.user == SP_USER_PER_PACKET ||
                              format->in[SP_SIGNAL_DATA] != format->out[SP_SIGNAL_DATA];
    format->compared_count = 0;
    for (sp_stream_signal s = SP_SIGNAL_HEAD; s < SP_SIGNAL_KEEP; s++) {
        uint32_t in = format->in[s];
        if (!format->out[s] || s == SP_SIGNAL_CHANNEL)
            continue;
        format->compared[format->compared_count++] = (uint8_t)s;
        format->compared_mask[s] = sp_mask_of(in && in < format->out[s] ? in : format->out[s]);
    }
    return complete_lanes(format, dut, error) && complete_lengths(format, dut, error);
}

/* Random bits for one use within a packet. */
static inline uint64_t random_word(const sp_packet_plan *plan, uint64_t use, uint64_t index)
{
    uint64_t state = plan->seed + (index << 8 | use) * SP_GOLDEN_GAMMA;
    return sp_fold(state, state ^ SP_OTHER_GAMMA);
}

uint32_t sp_packet_gap(const sp_packet_plan *plan, uint32_t beats)
{
    if (plan->long_gap && beats == plan->long_gap_beat)
        return plan->long_gap;
    uint64_t draw = random_word(plan, SP_SIGNAL_VALID, beats);
    return draw % 255 < plan->gap_odds ? 1 + (uint32_t)((draw >> 32) * plan->gap_cycles >> 32) : 0;
}

/* Turns 16 random bits into an EtherType or the start of an IP header, a walking one or a small
 * count, in either byte order. */
static uint16_t field_value(uint16_t draw)
{
    static const uint16_t known[16] = {0x0800, 0x0806, 0x8100, 0x86dd, 0x88a8, 0x8808,
                                       0x8809, 0x8847, 0x8848, 0x8864, 0x88cc, 0x88e5,
                                       0x88f7, 0x9100, 0x4500, 0xffff};
    uint32_t choice = draw >> 3;
    uint16_t value = (uint16_t)(draw & 4 ? 1U << choice % 16 : choice % 32);
    if (draw & 2)
        value = known[choice % 16];
    return draw & 1 ? __builtin_bswap16(value) : value;
}

static uint64_t patterned_word(const sp_packet_plan *plan, uint32_t index)
{
    uint64_t word =
        random_word(plan, SP_SLOT_DATA, plan->payload == SP_PAYLOAD_REPEATED ? 0 : index);
    if (plan->payload == SP_PAYLOAD_FIELDS) {
        uint64_t fields = 0;
        for (uint32_t shift = 0; shift < 64; shift += 16)
            fields |= (uint64_t)field_value((uint16_t)(word >> shift)) << shift;
        return fields;
    }
    uint64_t bit = UINT64_C(1) << (word >> 8) % 64;
    const uint64_t corners[] = {0, UINT64_MAX, bit, ~bit, word};
    if (plan->payload == SP_PAYLOAD_CORNERS)
        return corners[word % 5];
    return plan->payload == SP_PAYLOAD_REPEATED ? word : corners[plan->payload - SP_PAYLOAD_ZEROS];
}

static inline uint64_t payload_word(const sp_packet_plan *plan, sp_packet_tag tag, uint32_t index)
{
    uint64_t word =
        plan->payload ? patterned_word(plan, index) : random_word(plan, SP_SLOT_DATA, index);
    return index ? word : (word >> tag.bits << tag.bits) | tag.value;
}

/* At least `bits` bits of the payload, from `offset` on. Past its end it goes on at random. */
static inline uint64_t payload_at(const sp_packet_plan *plan, sp_packet_tag tag, uint32_t offset,
                                  uint32_t bits)
{
    uint32_t shift = offset % 64;
    uint64_t word = payload_word(plan, tag, offset / 64) >> shift;
    if (shift && shift + bits > 64)
        word |= payload_word(plan, tag, offset / 64 + 1) << (64 - shift);
    return word;
}

static inline bool is_header(uint32_t signal)
{
    return signal >= SP_SIGNAL_DESTINATION && signal <= SP_SIGNAL_REWRITTEN;
}

/* Every signal before `keep`, in a beat of `bits` bits. */
static inline void fill_fields(const sp_stream_format *format, const sp_packet_plan *plan,
                               uint32_t offset, uint32_t bits, uint64_t *word)
{
    word[SP_SIGNAL_HEAD] = offset == 0;
    word[SP_SIGNAL_LAST] = offset + bits >= plan->bits;
    word[SP_SIGNAL_CHANNEL] = plan->channel;
    word[SP_SIGNAL_SOURCE] = plan->input;
    word[SP_SIGNAL_ID] = plan->seed;
    if (offset && format->header != SP_HEADER_EVERY_BEAT) {
        for (uint32_t s = SP_SIGNAL_DESTINATION; is_header(s); s++)
            word[s] = random_word(plan, s, offset);
        return;
    }
    word[SP_SIGNAL_DESTINATION] = plan->destination;
    word[SP_SIGNAL_X] = (uint32_t)plan->destination;
    word[SP_SIGNAL_Y] = plan->destination >> 32;
    word[SP_SIGNAL_ROUTE] = plan->route;
    word[SP_SIGNAL_REWRITTEN] = plan->seed >> 24 | plan->seed << 40;
    word[SP_SIGNAL_LENGTH] = 0;
    if (format->in[SP_SIGNAL_LENGTH] | format->out[SP_SIGNAL_LENGTH])
        word[SP_SIGNAL_LENGTH] =
            sp_packet_beats(plan, format->in[SP_SIGNAL_DATA]) - format->length_offset;
}

static inline uint64_t user_word(const sp_stream_format *format, const sp_packet_plan *plan,
                                 uint32_t offset, uint32_t index)
{
    return random_word(plan, SP_SLOT_USER + index, format->user_per_packet ? 0 : offset);
}

/* Word `index` of a vector whose low `ones` bits are set. */
static inline uint64_t ones_word(uint32_t ones, uint32_t index)
{
    return ones > 64 * index ? sp_mask_of(ones - 64 * index) : 0;
}

void sp_packet_beat(const sp_stream_format *format, const sp_packet_plan *plan, sp_packet_tag tag,
                    uint32_t offset, sp_beat *beat)
{
    uint32_t width = format->in[SP_SIGNAL_DATA];
    uint32_t left = plan->bits - offset;
    fill_fields(format, plan, offset, width, beat->word);
    for (uint32_t i = 0; 64 * i < format->in[SP_SIGNAL_KEEP]; i++)
        beat->word[SP_SIGNAL_KEEP + i] =
            left >= width ? UINT64_MAX : ones_word(left / format->lane_bits, i);
    for (uint32_t i = 0; 64 * i < format->in[SP_SIGNAL_USER]; i++)
        beat->word[SP_SLOT_USER + i] = user_word(format, plan, offset, i);
    for (uint32_t i = 0; 64 * i < width; i++)
        beat->word[SP_SLOT_DATA + i] = payload_at(plan, tag, offset + 64 * i, width);
}

static inline bool same(const sp_beat *beat, uint32_t slot, uint64_t expected, uint64_t mask,
                        sp_beat_difference *difference)
{
    if (((beat->word[slot] ^ expected) & mask) == 0)
        return true;
    *difference = (sp_beat_difference){slot, expected & mask, beat->word[slot] & mask};
    return false;
}

/* A design that changes the width may also send beats that are not full, or are empty. */
static uint32_t bits_carried(const sp_stream_format *format, const sp_beat *beat, uint32_t left)
{
    uint32_t width = format->out[SP_SIGNAL_DATA];
    uint32_t lanes = 0;
    if (width == format->in[SP_SIGNAL_DATA] || !format->out[SP_SIGNAL_KEEP])
        return left < width ? left : width;
    for (uint32_t i = 0; 64 * i < format->out[SP_SIGNAL_KEEP]; i++)
        lanes += (uint32_t)__builtin_popcountll(beat->word[SP_SIGNAL_KEEP + i]);
    return (uint32_t)sp_min(left, (uint64_t)lanes * format->lane_bits);
}

static inline bool fields_match(const sp_stream_format *format, const sp_packet_plan *plan,
                                uint32_t offset, uint32_t bits, const sp_beat *beat,
                                sp_beat_difference *difference)
{
    uint64_t expected[SP_SIGNAL_KEEP];
    bool holds_header = !offset || format->header == SP_HEADER_EVERY_BEAT;
    fill_fields(format, plan, offset, bits, expected);
    if (holds_header)
        expected[SP_SIGNAL_ROUTE] = plan->next_route;
    for (uint32_t i = 0; i < format->compared_count; i++) {
        uint32_t s = format->compared[i];
        if (((beat->word[s] ^ expected[s]) & format->compared_mask[s]) == 0)
            continue;
        bool is_free = holds_header ? s == SP_SIGNAL_REWRITTEN ||
                                          (s == SP_SIGNAL_ROUTE &&
                                           (offset || plan->next_route == SP_NO_OUTPUT))
                                    : is_header(s) && format->header == SP_HEADER_FIRST_BEAT;
        if (!is_free)
            return same(beat, s, expected[s], format->compared_mask[s], difference);
    }
    return true;
}

bool sp_packet_matches(const sp_stream_format *format, const sp_packet_plan *plan,
                       sp_packet_tag tag, uint32_t offset, const sp_beat *beat, uint32_t *bits,
                       sp_beat_difference *difference)
{
    uint32_t carried = *bits = bits_carried(format, beat, plan->bits - offset);
    for (uint32_t done = 0; done < carried; done += 64) {
        if (!same(beat, SP_SLOT_DATA + done / 64, payload_at(plan, tag, offset + done, carried),
                  sp_mask_of(carried - done), difference))
            return false;
    }
    uint32_t keep = format->out[SP_SIGNAL_KEEP];
    uint32_t lanes = carried == format->out[SP_SIGNAL_DATA] ? keep : carried / format->lane_bits;
    for (uint32_t i = 0; 64 * i < keep; i++) {
        if (!same(beat, SP_SIGNAL_KEEP + i, ones_word(lanes, i), UINT64_MAX, difference))
            return false;
    }
    uint32_t user = (uint32_t)sp_min(format->in[SP_SIGNAL_USER], format->out[SP_SIGNAL_USER]);
    for (uint32_t i = 0; 64 * i < user; i++) {
        if (!same(beat, SP_SLOT_USER + i, user_word(format, plan, offset, i), ones_word(user, i),
                  difference))
            return false;
    }
    return fields_match(format, plan, offset, carried, beat, difference);
}

bool sp_packets_begin_alike(const sp_stream_format *format, const sp_packet_plan *a,
                            const sp_packet_plan *b, sp_packet_tag tag, uint32_t offset)
{
    if (offset >= b->bits)
        return false;
    for (uint32_t done = 0; done < offset; done += 64) {
        if ((payload_at(a, tag, done, 64) ^ payload_at(b, tag, done, 64)) &
            sp_mask_of(offset - done))
            return false;
    }
    /* A packet's other fields are checked anew in each beat, or only in its first. */
    return !offset || format->header == SP_HEADER_EVERY_BEAT || !format->out[SP_SIGNAL_LENGTH] ||
           a->bits == b->bits;
}
