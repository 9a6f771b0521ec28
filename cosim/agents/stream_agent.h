/* The agents at the ports of a stream switch or router. A source sends the packets that it is
 * given, wherever they come from, and a sink takes beats and hands them to the scoreboard.
 *
 * In each cycle: start packets, drive every source and sink, call sp_sim_clock, watch every source,
 * and only then every sink. A fault is reported with sp_sim_fail. */
#ifndef SP_COSIM_AGENTS_STREAM_AGENT_H
#define SP_COSIM_AGENTS_STREAM_AGENT_H

#include "cosim/agents/stream_link.h"
#include "cosim/scoreboard/stream.h"

/* Whether a source may interleave the packets of its channels. It may not if a beat must stand on
 * the shared data pins until it is taken, since that beat could block the packet that it waits for.
 */
static inline bool sp_stream_interleaves(const sp_stream_pins *pins)
{
    const uint32_t *has = pins->format.in;
    return (!has[SP_SIGNAL_READY] && !has[SP_SIGNAL_YUMI]) ||
           (pins->dut->stream.ingress.waits_for_ready && pins->ingress.fields[SP_SIGNAL_READY] > 1);
}

typedef struct {
    sp_stream_scoreboard *board;
    /* While it offers nothing, it drives random values from this stream, or zeros if that is 0. */
    uint64_t noise;

    uint32_t busy;    /* the channels that have a packet under way */
    uint32_t pausing; /* those of them that are in a gap */
    uint32_t offered; /* the channel whose beat is valid in this cycle, or none */
    uint32_t turn;
    bool must_hold;    /* the offered beat was not taken, and must stand */
    bool is_exclusive; /* it sends one packet at a time */
    bool may_withdraw, shows_noise;
    sp_stream_packet *packets[SP_DUT_MOST_CHANNELS];
    uint32_t gap[SP_DUT_MOST_CHANNELS]; /* cycles until the next beat */
    sp_beat beat;
    sp_link link;
} sp_stream_source;

/* `values` has the instance's pins, and `port` is the input's number there. `number` is the number
 * by which the scoreboard knows it; the two differ only in a network of several instances. */
void sp_stream_source_init(sp_stream_source *source, const sp_stream_pins *pins,
                           sp_stream_scoreboard *board, uint32_t *const *values, uint32_t port,
                           uint32_t number);
void sp_stream_source_reset(sp_stream_source *source);

/* Begins a packet in this cycle, and returns the scoreboard's record of it. Returns NULL if it must
 * be tried again later: its channel is busy, or it could not be told from a packet that is inside.
 */
sp_stream_packet *sp_stream_source_start(sp_stream_source *source, const sp_packet_plan *plan);

void sp_stream_source_drive(sp_stream_source *source);
/* Returns whether a beat was taken. */
bool sp_stream_source_watch(sp_stream_source *source);

typedef struct {
    sp_stream_scoreboard *board;
    sp_beat beat;
    sp_link link;
} sp_stream_sink;

void sp_stream_sink_init(sp_stream_sink *sink, const sp_stream_pins *pins,
                         sp_stream_scoreboard *board, uint32_t *const *values, uint32_t port,
                         uint32_t number);

/* A sink that is always ready passes link.all_channels and false. */
static inline void sp_stream_sink_drive(sp_stream_sink *sink, uint32_t willing, bool is_lazy)
{
    sink->link.protocol->drive_output(&sink->link, willing, is_lazy);
}

/* Returns whether a beat was taken. */
bool sp_stream_sink_watch(sp_stream_sink *sink);

#endif
