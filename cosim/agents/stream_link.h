/* The bench's end of one port, and the flow control that it obeys there. Each protocol is one file
 * that drives its handshake pins, watches them, and makes the checks that are its own. */
#ifndef SP_COSIM_AGENTS_STREAM_LINK_H
#define SP_COSIM_AGENTS_STREAM_LINK_H

#include "cosim/agents/stream_pins.h"

typedef struct sp_link sp_link;

/* A set of channels is a mask. A function that finds a fault reports it with sp_sim_fail. */
typedef struct {
    /* After the clock at an input, where `offered` has the channel that was valid, or none. Returns
     * whether its beat was taken, and updates `open`. */
    bool (*watch_input)(sp_link *link, uint32_t offered);
    /* Before the clock at an output: takes beats, or gives credits back, on the `willing` channels.
     * A lazy sink does so only once the design has shown valid, or has spent every credit. */
    void (*drive_output)(sp_link *link, uint32_t willing, bool is_lazy);
    /* After the clock at an output, where `offered` is as above and `beat` has been read if there
     * is one. Returns whether the beat was taken. */
    bool (*watch_output)(sp_link *link, uint32_t offered, const sp_beat *beat);
} sp_link_protocol;

extern const sp_link_protocol sp_valid_ready_protocol, sp_credit_protocol;

struct sp_link {
    const sp_link_protocol *protocol;
    const sp_dut_side *side;
    sp_sim *sim;
    uint32_t number; /* by which messages and the scoreboard know this input or output */
    uint32_t channels, all_channels;
    uint32_t open;  /* the channels on which the sender may offer a beat */
    uint32_t spent; /* credits that are not back, over all channels */

    uint32_t ready;   /* as driven in this cycle */
    uint32_t stalled; /* the channel whose beat was not taken in the last cycle, or none */
    uint32_t owed[SP_DUT_MOST_CHANNELS]; /* credits of each channel that are not back */
    uint32_t returning, turn, hold;      /* of a sink that gives credits back */
    sp_stream_port port;
    sp_beat held; /* the stalled beat */
};

/* Binds the link to port `port` of the instance whose pins are `values`. */
void sp_link_init(sp_link *link, const sp_stream_pins *pins, bool is_ingress, sp_sim *sim,
                  uint32_t *const *values, uint32_t port, uint32_t number);

/* Forgets what is under way, and gives the sender all its credits. */
void sp_link_reset(sp_link *link);

/* The lowest of `channels` that comes after channel `last`, going round. There must be one. */
static inline uint32_t sp_channel_after(uint32_t channels, uint32_t last)
{
    uint32_t later = channels & ~((2U << last) - 1);
    return (uint32_t)__builtin_ctz(later ? later : channels);
}

#endif
