/* What a packet holds. Its every bit follows from a few numbers, so the scoreboard stores no data.
 *
 * The payload is a string of bits that each side cuts into beats of its own width. The lowest bits
 * of the first beat are a tag that tells the packet's input, and all others are random. */
#ifndef SP_COSIM_SCOREBOARD_STREAM_PACKET_H
#define SP_COSIM_SCOREBOARD_STREAM_PACKET_H

#include "switchproof/dut.h"

/* Each signal up to `keep` has the word of its own number. */
enum {
    SP_SLOT_USER = SP_SIGNAL_KEEP + 8,
    SP_SLOT_DATA = SP_SLOT_USER + 16,
    SP_BEAT_WORDS = SP_SLOT_DATA + 64
};

typedef struct {
    uint64_t word[SP_BEAT_WORDS];
} sp_beat;

static inline uint32_t sp_beat_slot(sp_stream_signal signal)
{
    return signal == SP_SIGNAL_DATA   ? SP_SLOT_DATA
           : signal == SP_SIGNAL_USER ? SP_SLOT_USER
                                      : signal;
}

static inline sp_stream_signal sp_slot_signal(uint32_t slot)
{
    return slot >= SP_SLOT_DATA     ? SP_SIGNAL_DATA
           : slot >= SP_SLOT_USER   ? SP_SIGNAL_USER
           : slot >= SP_SIGNAL_KEEP ? SP_SIGNAL_KEEP
                                    : (sp_stream_signal)slot;
}

static inline uint32_t sp_signal_most_bits(sp_stream_signal signal)
{
    uint32_t end = signal == SP_SIGNAL_DATA ? SP_BEAT_WORDS : sp_beat_slot(signal + 1);
    return 64 * (end - sp_beat_slot(signal));
}

static inline uint64_t sp_mask_of(uint32_t bits)
{
    return bits < 64 ? (UINT64_C(1) << bits) - 1 : UINT64_MAX;
}

typedef struct {
    uint32_t in[SP_STREAM_SIGNALS], out[SP_STREAM_SIGNALS]; /* widths; 0 if absent */
    uint32_t lane_bits;    /* of data for each bit of keep, or of a whole beat */
    uint32_t granule_bits; /* every packet's length is a multiple of this */
    uint32_t least_beats, most_beats, length_offset; /* at the ingress */
    sp_header_place header;
    bool user_per_packet;
    /* The signals before `keep` that the egress is compared in, and the bits of each. */
    uint32_t compared_count;
    uint8_t compared[SP_SIGNAL_KEEP];
    uint64_t compared_mask[SP_SIGNAL_KEEP];
} sp_stream_format;

/* Given the widths, checks them against each other and fills in the rest. */
bool sp_stream_format_complete(sp_stream_format *format, const sp_dut *dut, sp_error *error);

typedef enum {
    SP_PAYLOAD_RANDOM,
    SP_PAYLOAD_ZEROS,
    SP_PAYLOAD_ONES,
    SP_PAYLOAD_REPEATED, /* every word is the same */
    SP_PAYLOAD_CORNERS,  /* each word is random, zeros, ones, or has one bit set or clear */
    SP_PAYLOAD_FIELDS,   /* every 16 bits are a value that is common in packet headers */
    SP_PAYLOADS
} sp_payload;

/* The output of a packet that the design must drop, and the route after a router's local port. */
enum { SP_NO_OUTPUT = UINT16_MAX };

typedef struct {
    uint64_t seed;          /* of the payload, the side bands and the gaps */
    uint64_t destination;   /* for a router, x in the low half and y in the high half */
    uint32_t bits;          /* of payload: a multiple of granule_bits */
    uint32_t release;       /* in a script: the first cycle of its episode in which it may start */
    uint16_t input, output; /* as the scoreboard numbers them */
    uint16_t route, next_route; /* for the `route` signal of the ingress and of the egress */
    uint16_t gap_cycles;        /* the longest gap between two beats */
    uint8_t gap_odds;           /* of a gap after each beat, out of 255 */
    uint8_t channel;
    uint8_t payload; /* an sp_payload */
    /* A gap of exactly `long_gap` cycles follows once `long_gap_beat` beats have been taken. */
    uint32_t long_gap, long_gap_beat;
} sp_packet_plan;

/* The low `bits` bits of a packet's payload are `value`. */
typedef struct {
    uint16_t value, bits;
} sp_packet_tag;

static inline uint32_t sp_packet_beats(const sp_packet_plan *plan, uint32_t data_width)
{
    return (plan->bits + data_width - 1) / data_width;
}

/* The idle cycles that follow once so many beats have been taken. */
uint32_t sp_packet_gap(const sp_packet_plan *plan, uint32_t beats);

/* The beat at the ingress that begins at bit `offset` of the payload. */
void sp_packet_beat(const sp_stream_format *format, const sp_packet_plan *plan, sp_packet_tag tag,
                    uint32_t offset, sp_beat *beat);

typedef struct {
    uint32_t slot; /* of the first word that differs */
    uint64_t expected, actual;
} sp_beat_difference;

/* Compares a beat at the egress with the packet from bit `offset` on. If they agree, `*bits` is how
 * much of the payload the beat carries. */
bool sp_packet_matches(const sp_stream_format *format, const sp_packet_plan *plan,
                       sp_packet_tag tag, uint32_t offset, const sp_beat *beat, uint32_t *bits,
                       sp_beat_difference *difference);

/* Whether two packets would have looked the same at the egress up to bit `offset`. */
bool sp_packets_begin_alike(const sp_stream_format *format, const sp_packet_plan *a,
                            const sp_packet_plan *b, sp_packet_tag tag, uint32_t offset);

#endif
