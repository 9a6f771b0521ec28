/* One cycle of the routers: take in what is due, allocate VCs, allocate the switch, and send.
 *
 * A branch on whether a flit is a head, a tail or a winner would often be mispredicted. So a stage
 * adds such flits to a list without branching, and a later loop handles the list. */
#include "model/noc/routing/routing.h"

SP_INLINE void wake_if(sp_network *network, uint32_t node, bool condition)
{
    sp_wake_if(&network->awake_routers, &network->routers[node].is_awake, node, condition);
}

static SP_NOINLINE void take_flits(sp_network *restrict network, sp_line_kind kind)
{
    sp_channels due = sp_line_take(&network->lines[kind], network->now);
    sp_channels heads = {network->listed, network->listed};
    sp_awake awake = network->awake_routers;
    uint32_t fullest = network->fullest_buffer;
    uint32_t waking_states =
        1U << SP_VC_ACTIVE | 1U << SP_VC_WAITING | (uint32_t)!network->timing.route << SP_VC_IDLE;
    SP_FOR_EACH_CHANNEL(input, due)
    {
        __builtin_prefetch(sp_ahead(input_at, due, 16));
        uint32_t state = input->state;
        uint32_t node = input->node;
        sp_router *router = &network->routers[node];
        fullest = ++input->count > fullest ? input->count : fullest;
        assert(input->count <= network->config.buffer_flits);
        router->received++;
        *heads.end = input;
        heads.end += state == SP_VC_IDLE;
        sp_request_if(network->switch_allocators.requests, input, state == SP_VC_ACTIVE);
        sp_wake_if(&awake, &router->is_awake, node, waking_states >> state & 1);
    }
    network->awake_routers = awake;
    network->fullest_buffer = fullest;
    sp_begin_routing(network, heads, network->now);
}

static uint32_t sender_of(const sp_network *network, const sp_channel *channel)
{
    const sp_vc_allocator *receiver = &network->vc_allocators[channel->node];
    return channel->port == SP_SINK ? channel->node : receiver->outputs[channel->port]->node;
}

static SP_NOINLINE void take_credits(sp_network *restrict network, sp_line_kind kind)
{
    sp_channels due = sp_line_take(&network->lines[kind], network->now);
    bool is_adaptive = network->routing->is_adaptive;
    SP_FOR_EACH_CHANNEL(output, due)
    {
        if (output->credits++ == 0 && output->holder && output->holder->state == SP_VC_STALLED)
            wake_if(network, output->holder->node,
                    sp_activate(network->switch_allocators.requests, output->holder));
        if (is_adaptive) {
            uint32_t node = sender_of(network, output);
            wake_if(network, node, network->routers[node].waiting_count > 0);
        }
    }
}

static SP_NOINLINE void take_heads(sp_network *restrict network)
{
    sp_channels routed = sp_line_take(&network->lines[SP_ROUTED], network->now);
    sp_channels allocated = sp_line_take(&network->lines[SP_ALLOCATED], network->now);
    network->routing->route(network, routed);
    SP_FOR_EACH_CHANNEL(input, routed)
    wake_if(network, input->node, true);
    SP_FOR_EACH_CHANNEL(input, allocated)
    wake_if(network, input->node, sp_activate(network->switch_allocators.requests, input));
}

/* A router stays awake if it can act in the next cycle without being called. */
static SP_NOINLINE void put_to_sleep(sp_network *restrict network)
{
    sp_awake awake = network->awake_routers;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < awake.count; i++) {
        uint32_t node = awake.nodes[kept] = awake.nodes[i];
        sp_router *router = &network->routers[node];
        bool stays =
            network->switch_allocators.requests[node] | router->has_acted * router->waiting_count;
        router->is_awake = stays;
        router->has_acted = false;
        kept += stays;
    }
    network->awake_routers.count = kept;
}

void sp_routers_step(sp_network *network)
{
    take_flits(network, SP_INJECTED);
    take_flits(network, SP_FORWARDED);
    take_credits(network, SP_CREDITS);
    take_credits(network, SP_EJECT_CREDITS);
    take_heads(network);
    sp_allocate_channels(network);
    sp_cross_switches(network);
    put_to_sleep(network);
}
