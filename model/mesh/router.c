/* One cycle of the routers: take in what is due, allocate VCs, allocate the switch, and send. Both
 * allocators are one iteration of the reference iSLIP arbiter. */
#include "model/mesh/network.h"

SP_INLINE void wake_if(sp_network *network, uint32_t node, bool condition)
{
    sp_wake_if(&network->awake_routers, &network->routers[node].is_awake, node, condition);
}

/* An input asks for the switch while it has an output channel, a flit and a credit. */
SP_INLINE bool update_ready(sp_router *router, uint32_t input)
{
    const sp_channel *channel = &router->channels[input];
    bool is_ready = (channel->state == SP_VC_ACTIVE) & (channel->count > 0) &
                    (router->channels[channel->output].credits > 0);
    sp_ports_remove(&router->ready, input);
    router->ready.word[input / 64] |= (uint64_t)is_ready << input % 64;
    return is_ready;
}

static void finish_routing(sp_network *network, sp_router *router, uint32_t input)
{
    sp_channel *channel = &router->channels[input];
    channel->route = sp_route_of(network, router, channel, sp_front_packet(network, router, input));
    channel->state = SP_VC_WAITING;
    sp_ports_add(&router->waiting, input);
}

/* A head is at the front of its buffer from `cycle` on. */
static void begin_routing(sp_network *network, uint32_t node, uint32_t input, uint64_t cycle)
{
    sp_router *router = &network->routers[node];
    router->channels[input].state = SP_VC_ROUTING;
    if (network->timing.route)
        sp_line_push(&network->lines[SP_ROUTED], cycle + network->timing.route, node, input);
    else
        finish_routing(network, router, input);
}

static void take_flits(sp_network *network, sp_line *line)
{
    for (const sp_transit *item; (item = sp_line_take(line, network->now));) {
        sp_router *router = &network->routers[item->node];
        sp_channel *channel = &router->channels[item->channel];
        *sp_buffered(network, router, item->channel, channel->count++) = item->flit;
        router->received++;
        network->fullest_buffer = (uint32_t)sp_max(network->fullest_buffer, channel->count);
        if (channel->state == SP_VC_IDLE)
            begin_routing(network, item->node, item->channel, network->now);
        wake_if(network, item->node,
                update_ready(router, item->channel) | (channel->state == SP_VC_WAITING));
    }
}

static void take_credits(sp_network *network, sp_line *line)
{
    bool is_adaptive = network->config.routing == SP_ROUTING_ADAPTIVE;
    for (const sp_transit *item; (item = sp_line_take(line, network->now));) {
        sp_router *router = &network->routers[item->node];
        sp_channel *output = &router->channels[item->channel];
        if (output->credits++ == 0 && output->holder != SP_NO_CHANNEL)
            wake_if(network, item->node, update_ready(router, output->holder));
        if (is_adaptive)
            wake_if(network, item->node, sp_ports_any(&router->waiting, network->words));
    }
}

static void take_heads(sp_network *network)
{
    const sp_transit *item;
    while ((item = sp_line_take(&network->lines[SP_ROUTED], network->now))) {
        finish_routing(network, &network->routers[item->node], item->channel);
        wake_if(network, item->node, true);
    }
    while ((item = sp_line_take(&network->lines[SP_ALLOCATED], network->now))) {
        sp_router *router = &network->routers[item->node];
        router->channels[item->channel].state = SP_VC_ACTIVE;
        wake_if(network, item->node, update_ready(router, item->channel));
    }
}

/* Asks for each of a run of output channels that is free and has `room` credits. */
SP_INLINE bool request_channels(sp_network *network, const sp_router *router, uint32_t input,
                                uint32_t first, uint32_t count, uint32_t room, sp_ports *asked)
{
    uint64_t any = 0;
    for (uint32_t output = first; output < first + count; output++) {
        const sp_channel *channel = &router->channels[output];
        uint64_t is_free = (channel->holder == SP_NO_CHANNEL) & (channel->credits >= room);
        network->requesters[output].word[input / 64] |= is_free << input % 64;
        asked->word[output / 64] |= is_free << output % 64;
        any |= is_free;
    }
    return any;
}

/* A head turns to the XY channels only if no adaptive one is to be had. */
SP_INLINE void request_route(sp_network *network, const sp_router *router, uint32_t input,
                             sp_ports *asked)
{
    sp_route route = router->channels[input].route;
    uint32_t vcs = network->config.vcs;
    bool found = false;
    SP_FOR_EACH_BIT (port, route.adaptive_ports)
        found |= request_channels(
            network, router, input, (uint32_t)port * vcs + network->escape_vcs,
            vcs - network->escape_vcs,
            sp_adaptive_room(network, sp_front_packet(network, router, input)), asked);
    if (!found)
        request_channels(network, router, input, route.port * vcs + route.first_vc, route.vc_count,
                         0, asked);
}

static void grant_channel(sp_network *network, uint32_t node, uint32_t input, uint32_t output)
{
    sp_router *router = &network->routers[node];
    sp_channel *channel = &router->channels[input];
    sp_mesh_packet *packet = sp_front_packet(network, router, input);
    sp_ports_remove(&router->waiting, input);
    router->channels[output].holder = (uint16_t)input;
    channel->output = (uint16_t)output;
    channel->output_port = router->channels[output].port;
    channel->trace = packet->trace;
    packet->routers++;
    channel->state = network->timing.vc_alloc ? SP_VC_GRANTED : SP_VC_ACTIVE;
    if (network->timing.vc_alloc)
        sp_line_push(&network->lines[SP_ALLOCATED], network->now + network->timing.vc_alloc, node,
                     input);
    else
        update_ready(router, input);
}

/* Returns whether any head got a channel. */
SP_INLINE bool allocate_channels(sp_network *network, uint32_t node, uint32_t words)
{
    sp_router *router = &network->routers[node];
    sp_requests requests = {network->requesters, router->waiting, {{0}}};
    SP_FOR_EACH_PORT (input, &router->waiting, words)
        request_route(network, router, input, &requests.outputs);
    if (!sp_ports_any(&requests.outputs, words))
        return false;
    sp_matching matching;
    sp_arbiter_match(&router->vc_allocator, &requests, &matching);
    SP_FOR_EACH_PORT (output, &requests.outputs, words)
        network->requesters[output] = (sp_ports){{0}};
    for (uint32_t k = 0; k < matching.size; k++)
        grant_channel(network, node, matching.input[k], matching.output[k]);
    return true;
}

/* The flit sets out for the next buffer, and a credit for the buffer that it came from. */
SP_INLINE void transmit(sp_network *network, uint32_t node, const sp_channel *input,
                        const sp_channel *output, sp_flit flit)
{
    sp_router *router = &network->routers[node];
    const sp_mesh_timing *timing = &network->timing;
    uint64_t now = network->now;
    if (output->port == SP_LOCAL) {
        sp_line_push(&network->lines[SP_EJECTED], now + timing->eject, node, input->output)->flit =
            flit;
        router->local++;
    } else {
        sp_line_push(&network->lines[SP_FORWARDED], now + timing->flight,
                     router->neighbour[output->port], sp_facing(network, output))
            ->flit = flit;
        router->forwarded++;
    }
    if (input->port == SP_LOCAL)
        sp_line_push(&network->lines[SP_INJECT_CREDITS], now + timing->inject_credit, node,
                     input->vc);
    else
        sp_line_push(&network->lines[SP_CREDITS], now + timing->credit,
                     router->neighbour[input->port], sp_facing(network, input));
}

/* The tail frees the output channel as it is sent, without waiting for its credit. */
SP_INLINE void send_flit(sp_network *network, uint32_t node, uint32_t input)
{
    sp_router *router = &network->routers[node];
    sp_channel *channel = &router->channels[input];
    sp_channel *output = &router->channels[channel->output];
    sp_flit flit = *sp_buffered(network, router, input, 0);
    channel->front++;
    channel->count--;
    output->credits--;
    transmit(network, node, channel, output, flit);
    if (__builtin_expect(channel->trace != 0, 0)) {
        sp_trace_step(&network->ledger, channel->trace, node, network->now);
        channel->trace = 0;
    }
    if (!flit.behind) {
        output->holder = SP_NO_CHANNEL;
        channel->state = SP_VC_IDLE;
        if (channel->count)
            begin_routing(network, node, input, network->now + 1);
    }
    update_ready(router, input);
}

/* Ports are matched to ports. Of a port's VCs that want the output it won, they take turns. */
SP_INLINE void allocate_switch(sp_network *network, uint32_t node, uint32_t words)
{
    sp_router *router = &network->routers[node];
    uint32_t vcs = network->config.vcs;
    uint64_t wanting[SP_ROUTER_PORTS] = {0}; /* for each input port, its VCs that are ready */
    sp_requests requests = {network->requesters, {{(1 << SP_ROUTER_PORTS) - 1}}, {{0}}};
    SP_FOR_EACH_PORT (input, &router->ready, words) {
        const sp_channel *channel = &router->channels[input];
        wanting[channel->port] |= UINT64_C(1) << channel->vc;
        network->requesters[channel->output_port].word[0] |= UINT64_C(1) << channel->port;
        requests.outputs.word[0] |= UINT64_C(1) << channel->output_port;
    }
    sp_matching matching;
    sp_arbiter_match(&router->switch_allocator, &requests, &matching);
    for (uint32_t port = 0; port < SP_ROUTER_PORTS; port++)
        network->requesters[port].word[0] = 0;
    for (uint32_t k = 0; k < matching.size; k++) {
        uint32_t port = matching.input[k];
        sp_ports turns = {{wanting[port]}};
        uint32_t vc = sp_ports_first_from(&turns, router->next_vc[port], 1);
        while (router->channels[port * vcs + vc].output_port != matching.output[k])
            vc = sp_ports_first_from(&turns, vc + 1, 1);
        router->next_vc[port] = (uint8_t)sp_port_after(vc, vcs);
        send_flit(network, node, port * vcs + vc);
    }
}

/* Returns whether the router can act in the next cycle without being called. */
SP_INLINE bool step_router(sp_network *network, uint32_t node, uint32_t words)
{
    sp_router *router = &network->routers[node];
    bool changed = sp_ports_any(&router->waiting, words) && allocate_channels(network, node, words);
    if (sp_ports_any(&router->ready, words)) {
        allocate_switch(network, node, words);
        changed = true;
    }
    return sp_ports_any(&router->ready, words) | (changed & sp_ports_any(&router->waiting, words));
}

void sp_routers_step(sp_network *network)
{
    take_flits(network, &network->lines[SP_INJECTED]);
    take_flits(network, &network->lines[SP_FORWARDED]);
    take_credits(network, &network->lines[SP_CREDITS]);
    take_credits(network, &network->lines[SP_EJECT_CREDITS]);
    take_heads(network);

    sp_awake *awake = &network->awake_routers;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < awake->count; i++) {
        uint32_t node = awake->nodes[i];
        bool stays = network->words == 1 ? step_router(network, node, 1)
                                         : step_router(network, node, network->words);
        network->routers[node].is_awake = stays;
        awake->nodes[kept] = node;
        kept += stays;
    }
    awake->count = kept;
}
