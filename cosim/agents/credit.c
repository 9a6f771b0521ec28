/* Credits. A beat moves whenever it is valid, and costs the sender one credit of its channel. The
 * bench uses a credit in the cycle after it came back, and gives one back no sooner than in the
 * cycle after the beat. */
#include "base/units.h"
#include "cosim/agents/stream_link.h"

/* A lazy sink keeps the last credit this long, so that a sender with one too many can spend it. */
enum { LAZY_HOLD_CYCLES = 8 };

static void spend(sp_link *link, uint32_t channel)
{
    link->spent++;
    if (++link->owed[channel] == link->side->credits)
        link->open &= ~(1U << channel);
}

static void give_back(sp_link *link, uint32_t channel)
{
    link->spent--;
    link->owed[channel]--;
    link->open |= 1U << channel;
}

static bool watch_input(sp_link *link, uint32_t offered)
{
    const sp_stream_port *port = &link->port;
    uint32_t returned = (uint32_t)sp_slice_get(&port->credit);
    if (offered)
        spend(link, (uint32_t)__builtin_ctz(offered));
    for (; returned; returned &= returned - 1) {
        uint64_t channel = port->credit.width == 1 && port->credit_channel.words
                               ? sp_slice_get(&port->credit_channel)
                               : (uint64_t)__builtin_ctz(returned);
        if (channel >= link->channels || !link->owed[channel])
            return sp_sim_fail(link->sim, SP_CHECK_CREDITS,
                               "input %u gives back a credit for channel %llu, though the sender "
                               "has spent none",
                               link->number, (unsigned long long)channel);
        give_back(link, (uint32_t)channel);
    }
    return offered;
}

/* A lazy sink gives back nothing until a channel has run out, and then all that it owes. */
static void drive_output(sp_link *link, uint32_t willing, bool is_lazy)
{
    const sp_stream_port *port = &link->port;
    uint32_t owing = 0;
    for (uint32_t channel = 0; link->spent && channel < link->channels; channel++)
        owing |= (uint32_t)(link->owed[channel] != 0) << channel;
    link->hold = link->open == link->all_channels ? 0 : link->hold + 1;
    link->returning = (link->returning | (link->hold > LAZY_HOLD_CYCLES ? ~link->open : 0)) & owing;

    uint32_t chosen = owing & willing & (is_lazy ? link->returning : owing);
    if (chosen && port->credit.width == 1) {
        link->turn = sp_channel_after(chosen, link->turn);
        chosen = 1U << link->turn;
    }
    if (port->credit_channel.words)
        sp_slice_put(&port->credit_channel,
                     chosen ? link->turn : link->sim->result->cycle % sp_max(link->channels, 1));
    sp_slice_put(&port->credit, port->credit.width == 1 ? chosen != 0 : chosen);
    /* The design may spend a credit in the very cycle in which it gets it. */
    for (; chosen; chosen &= chosen - 1)
        give_back(link, (uint32_t)__builtin_ctz(chosen));
}

static bool watch_output(sp_link *link, uint32_t offered, const sp_beat *beat)
{
    (void)beat;
    if (!offered)
        return false;
    uint32_t channel = (uint32_t)__builtin_ctz(offered);
    if (!(link->open & offered))
        return sp_sim_fail(link->sim, SP_CHECK_CREDITS,
                           "output %u sends a beat on channel %u, though it has spent all %u of "
                           "its credits",
                           link->number, channel, link->side->credits);
    spend(link, channel);
    return true;
}

const sp_link_protocol sp_credit_protocol = {watch_input, drive_output, watch_output};
