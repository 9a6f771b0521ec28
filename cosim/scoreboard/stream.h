/* A scoreboard of packets. It knows inputs, outputs and channels, and nothing of pins or of what
 * lies between them, which may be one switch or a whole network.
 *
 * Packets from one input and channel to one output make a flow, which must stay in order. So the
 * tag in a first beat names the one packet that the beat can belong to. */
#ifndef SP_COSIM_SCOREBOARD_STREAM_H
#define SP_COSIM_SCOREBOARD_STREAM_H

#include "cosim/bridge/sim.h"
#include "cosim/scoreboard/stream_packet.h"

typedef struct sp_stream_packet {
    sp_packet_plan plan;
    uint64_t number;  /* packets count from 0 in the order in which they were started */
    uint64_t context; /* for whoever started it, such as the cycle in which it was created */
    /* Cycles: its first beat was offered, that beat was taken, its last beat was taken, its first
     * beat left, and its last beat left. */
    uint64_t offered, entered, accepted, emerged, left;
    bool is_dropped;
    bool may_not_drop; /* for whoever started it to set, in a design that drops when it is full */

    sp_packet_tag tag;
    uint32_t beats_accepted;
    uint32_t bits_offered, bits_accepted, bits_received;
    bool is_expected;
    uint64_t arrival; /* how many packets for its output and channel had been started before it */
    struct sp_stream_packet *next;
} sp_stream_packet;

typedef struct {
    sp_stream_packet *first, *last;
} sp_stream_flow;

/* One channel of one output. */
typedef struct {
    sp_stream_packet *current; /* whose beats are coming out */
    sp_stream_packet previous; /* a copy of the last that left; its plan has no bits if none has */
    uint64_t started, ended;   /* packets */
} sp_stream_exit;

typedef struct {
    const sp_stream_format *format;
    sp_sim *sim;
    uint32_t inputs, outputs, channels;
    bool keeps_channel, may_drop;

    /* Called when a packet has left or has been found dropped, with all its times. May be NULL. */
    void (*finished)(void *context, const sp_stream_packet *packet);
    void *context;
    /* Is XORed into the tags, so that they take every value. Change it only while none is inside.
     */
    uint32_t salt;

    uint64_t started, delivered, dropped;
    uint64_t inside; /* packets that have been started and are still to come out */

    uint32_t tag_bits, tags;
    bool tag_is_source; /* the data is too narrow, but the design tells the input itself */
    sp_stream_flow *flows;
    sp_stream_exit *exits;
    sp_stream_packet *unused;
    sp_arena *storage;
} sp_stream_scoreboard;

/* The design gives the channels and whether packets may be dropped. There may be up to 4096 inputs
 * and outputs. Returns false if memory runs out. */
bool sp_stream_scoreboard_init(sp_stream_scoreboard *board, const sp_stream_format *format,
                               const sp_dut *dut, sp_sim *sim, uint32_t inputs, uint32_t outputs);
void sp_stream_scoreboard_free(sp_stream_scoreboard *board);

/* Forgets every packet, as a reset does. Reset the sources too. */
void sp_stream_scoreboard_reset(sp_stream_scoreboard *board);

/* How many inputs can have packets for one output inside at once, and still be told apart. */
uint32_t sp_stream_distinct_inputs(const sp_stream_format *format, const sp_dut *dut);

/* For the agents. `expect` returns NULL if the packet's tag is in use by another input, and
 * `accept` returns whether the beat was the packet's last. */
sp_stream_packet *sp_stream_scoreboard_expect(sp_stream_scoreboard *board,
                                              const sp_packet_plan *plan);
void sp_stream_scoreboard_offer(sp_stream_scoreboard *board, sp_stream_packet *packet,
                                sp_beat *beat);
bool sp_stream_scoreboard_accept(sp_stream_scoreboard *board, sp_stream_packet *packet);
void sp_stream_scoreboard_receive(sp_stream_scoreboard *board, uint32_t output, uint32_t channel,
                                  const sp_beat *beat);

/* In a design that may drop, counts as dropped every packet that was wholly accepted and has not
 * begun to leave. Call it once the design has been quiet for long enough. */
void sp_stream_scoreboard_write_off(sp_stream_scoreboard *board);

static inline size_t sp_stream_flow_count(const sp_stream_scoreboard *board)
{
    return (size_t)board->outputs * (board->keeps_channel ? board->channels : 1) * board->tags;
}

static inline sp_stream_exit *sp_stream_exit_of(const sp_stream_scoreboard *board, uint32_t output,
                                                uint32_t channel)
{
    return &board->exits[output * board->channels + channel];
}

/* The packet inside that was started first, or NULL. Those for a mask of outputs are passed over.
 */
const sp_stream_packet *sp_stream_oldest(const sp_stream_scoreboard *board, uint64_t except);

/* As in "packet 7 (3 beats, into input 1 in cycle 40, for output 2)". */
enum { SP_PACKET_WORDS_BYTES = 160 };
void sp_stream_describe(const sp_stream_scoreboard *board, const sp_stream_packet *packet,
                        char text[SP_PACKET_WORDS_BYTES]);

/* For stream.c: reports a beat that is not the next one of `due`, which may be NULL. */
void sp_stream_diagnose(const sp_stream_scoreboard *board, uint32_t output, uint32_t channel,
                        const sp_stream_packet *due, const sp_beat *beat);

#endif
