/* One cycle of the routers: take in what is due, allocate VCs, allocate the switch, and send.
 *
 * Whether a flit is a head, a tail or the winner of a contest is a coin toss to a branch predictor.
 * So a stage does not branch on it, but adds the flit to a list, or not, for a later loop. */
#include "model/mesh/network.h"

SP_INLINE void wake_if(sp_awake *awake, sp_router *router, bool condition)
{
    sp_wake_if(awake, &router->is_awake, router->node, condition);
}

static SP_APART void take_flits(sp_network *network, sp_line *restrict line)
{
    sp_awake awake = network->awake_routers;
    uint32_t fullest = network->fullest_buffer;
    uint32_t heads = 0;
    uint64_t now = network->now;
    uint32_t waking_states = 1U << SP_VC_WAITING | (uint32_t)!network->timing.route << SP_VC_IDLE;
    for (sp_channel *input; sp_line_take(line, now, &input);) {
        fullest = (uint32_t)sp_max(fullest, ++input->count);
        input->router->received++;
        network->listed[heads] = input;
        heads += input->state == SP_VC_IDLE;
        wake_if(&awake, input->router,
                sp_request_if_ready(input) | (waking_states >> input->state & 1));
    }
    network->awake_routers = awake;
    network->fullest_buffer = fullest;
    sp_begin_routing(network, heads, now);
}

static sp_router *sender_of(const sp_channel *channel)
{
    sp_router *receiver = channel->router;
    return channel->port == SP_SINK ? receiver : receiver->outputs[channel->port]->router;
}

static SP_APART void take_credits(sp_network *network, sp_line *restrict line)
{
    sp_awake *awake = &network->awake_routers;
    bool is_adaptive = network->config.routing == SP_ROUTING_ADAPTIVE;
    uint64_t now = network->now;
    for (sp_channel *output; sp_line_take(line, now, &output);) {
        if (output->credits++ == 0 && output->holder)
            wake_if(awake, output->holder->router, sp_request_if_ready(output->holder));
        if (is_adaptive) {
            sp_router *router = sender_of(output);
            wake_if(awake, router, router->waiting_count > 0);
        }
    }
}

static void take_heads(sp_network *network)
{
    sp_channel *input;
    while (sp_line_take(&network->lines[SP_ROUTED], network->now, &input)) {
        sp_finish_routing(network, input);
        wake_if(&network->awake_routers, input->router, true);
    }
    while (sp_line_take(&network->lines[SP_ALLOCATED], network->now, &input)) {
        input->state = SP_VC_ACTIVE;
        wake_if(&network->awake_routers, input->router, sp_request_if_ready(input));
    }
}

/* A router stays awake if it can act in the next cycle without being called. */
static void put_to_sleep(sp_network *network)
{
    sp_awake awake = network->awake_routers;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < awake.count; i++) {
        sp_router *router = &network->routers[awake.nodes[i]];
        router->is_awake =
            (router->requests != 0) | (router->has_acted & (router->waiting_count > 0));
        router->has_acted = false;
        awake.nodes[kept] = awake.nodes[i];
        kept += router->is_awake;
    }
    network->awake_routers.count = kept;
}

void sp_routers_step(sp_network *network)
{
    take_flits(network, &network->lines[SP_INJECTED]);
    take_flits(network, &network->lines[SP_FORWARDED]);
    take_credits(network, &network->lines[SP_CREDITS]);
    take_credits(network, &network->lines[SP_EJECT_CREDITS]);
    take_heads(network);
    sp_allocate_channels(network);
    sp_cross_switches(network);
    put_to_sleep(network);
}
