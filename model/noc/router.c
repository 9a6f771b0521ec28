/* One cycle of the routers: take in what is due, allocate VCs, allocate the switch, and send.
 *
 * A branch on whether a flit is a head, a tail or a winner would often be mispredicted. So a stage
 * adds such flits to a list without branching, and a later loop handles the list. */
#include "model/fast/planar.h"

SP_INLINE void wake_if(sp_network *network, uint32_t index, bool condition)
{
    sp_wake_if(&network->awake_routers, &network->routers[index].is_awake, index, condition);
}

void sp_begin_routing(sp_network *network, sp_channels heads, uint64_t step)
{
    if (!network->timing.route) {
        network->route_heads(network, heads);
        return;
    }
    sp_line *line = &network->lines[SP_ROUTED];
    sp_channel **end = line->back;
    SP_FOR_EACH_CHANNEL(input, heads)
    {
        input->state = SP_VC_ROUTING;
        *end++ = input;
    }
    sp_line_dispatch(line, end, step);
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
        uint32_t index = input->router;
        sp_router *router = &network->routers[index];
        fullest = ++input->count > fullest ? input->count : fullest;
        assert(input->count <= network->config.buffer_flits);
        router->received++;
        *heads.end = input;
        heads.end += state == SP_VC_IDLE;
        sp_request_if(network->requests, input, state == SP_VC_ACTIVE);
        sp_wake_if(&awake, &router->is_awake, index, waking_states >> state & 1);
    }
    network->awake_routers = awake;
    network->fullest_buffer = fullest;
    sp_begin_routing(network, heads, network->step);
}

/* Wakes the heads that the credit may serve. If tails are waited for, the last credit frees the
 * output. */
SP_INLINE void offer_to_heads(sp_network *network, const sp_channel *output)
{
    const sp_noc_layout *layout = &network->layout;
    sp_noc_end sender = {.router = output->router,
                         .port = (uint8_t)(output->port - (network->stride - layout->ports))};
    if (!sp_is_sink(network, output))
        sender = layout->upstream[output->router * layout->ports + output->port];
    if (network->config.router.wait_for_tail_credit) {
        if (output->holder || output->credits < network->config.buffer_flits)
            return;
        network->allocators.free_vcs[sender.router * layout->ports + sender.port] |= UINT64_C(1)
                                                                                     << output->vc;
    }
    wake_if(network, sender.router, network->routers[sender.router].waiting_count > 0);
}

static SP_NOINLINE void take_credits(sp_network *restrict network, sp_line_kind kind)
{
    sp_channels due = sp_line_take(&network->lines[kind], network->now);
    bool heads_await_credits = network->heads_await_credits;
    SP_FOR_EACH_CHANNEL(output, due)
    {
        if (output->credits++ == 0 && output->holder && output->holder->state == SP_VC_STALLED)
            wake_if(network, output->holder->router,
                    sp_activate(network->requests, output->holder));
        if (heads_await_credits)
            offer_to_heads(network, output);
    }
}

static SP_NOINLINE void take_heads(sp_network *restrict network)
{
    sp_channels routed = sp_line_take(&network->lines[SP_ROUTED], network->step);
    sp_channels allocated = sp_line_take(&network->lines[SP_ALLOCATED], network->step);
    network->route_heads(network, routed);
    SP_FOR_EACH_CHANNEL(input, routed)
    wake_if(network, input->router, true);
    SP_FOR_EACH_CHANNEL(input, allocated)
    wake_if(network, input->router, sp_activate(network->requests, input));
}

/* A router stays awake if it can act in the next cycle without being called. */
static SP_NOINLINE void put_to_sleep(sp_network *restrict network)
{
    sp_awake awake = network->awake_routers;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < awake.count; i++) {
        uint32_t index = awake.nodes[kept] = awake.nodes[i];
        sp_router *router = &network->routers[index];
        bool stays = network->requests[index] | router->has_acted * router->waiting_count;
        router->is_awake = stays;
        router->has_acted = false;
        kept += stays;
    }
    network->awake_routers.count = kept;
}

void sp_routers_step(sp_network *network)
{
    network->step = sp_first_step(network, network->now);
    take_flits(network, SP_INJECTED);
    take_flits(network, SP_FORWARDED);
    take_credits(network, SP_CREDITS);
    take_credits(network, SP_EJECT_CREDITS);
    if (network->planar.vc_allocators) {
        take_heads(network);
        sp_planar_allocate_vcs(network);
        sp_planar_cross_switches(network);
    } else {
        for (uint64_t end = sp_first_step(network, network->now + 1); network->step < end;
             network->step++) {
            take_heads(network);
            sp_routers_allocate_and_send(network);
        }
    }
    put_to_sleep(network);
}
