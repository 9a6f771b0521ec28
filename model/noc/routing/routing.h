/* Where a head flit may go next. Each routing function is one file of this folder, and one row of
 * the table in routing.c. Every route is minimal. */
#ifndef SP_NOC_ROUTING_ROUTING_H
#define SP_NOC_ROUTING_ROUTING_H

#include "model/noc/network.h"

struct sp_routing {
    /* Gives each head its route, and queues it for an output. Write it with sp_route_heads. */
    void (*route)(sp_network *network, sp_channels heads);
    /* How many of a port's VCs, from the first, are for dimension-order routes. */
    uint32_t (*escape_vcs)(const sp_network *network);
    bool is_adaptive; /* a returning credit may open an output to a head that waits */
};

extern const sp_routing sp_xy_routing, sp_adaptive_routing;

/* Chooses the routing function and builds its tables. Fails only for want of memory. */
bool sp_routing_init(sp_network *network);

/* The dimension-order route, which other functions use as their escape. */
sp_route sp_xy_route(const sp_network *network, const sp_channel *input,
                     const sp_mesh_packet *packet);

/* The ports that bring a packet nearer. Each counts only if the packet has to move that way. */
typedef struct {
    uint32_t x_port, y_port;
    bool needs_x, needs_y;
} sp_minimal_ports;

SP_INLINE sp_minimal_ports sp_minimal_ports_of(const sp_network *network, const sp_channel *input,
                                               const sp_mesh_packet *packet)
{
    const sp_vc_allocator *here = &network->vc_allocators[input->node];
    ptrdiff_t x = packet->column - here->column;
    ptrdiff_t y = packet->row - here->row;
    return (sp_minimal_ports){network->toward[0][2 * x + (packet->coins & 1)],
                              network->toward[1][2 * y + (packet->coins >> 1 & 1)], x != 0, y != 0};
}

/* The credits that an adaptive channel must have before this packet may take it. A head that queued
 * behind another packet, with its body still upstream, could not turn to the escape. So all of the
 * packet must fit, or the buffer must be empty. */
SP_INLINE uint32_t sp_adaptive_room(const sp_network *network, const sp_mesh_packet *packet)
{
    return (uint32_t)sp_min(packet->flits, network->config.buffer_flits);
}

/* Each routing function has its own inlined copy of this loop, so a head costs no indirect call. */
SP_INLINE void sp_route_heads(sp_network *restrict network, sp_channels heads,
                              sp_route (*route_of)(const sp_network *, const sp_channel *,
                                                   const sp_mesh_packet *))
{
    SP_FOR_EACH_CHANNEL(input, heads)
    {
        sp_vc_allocator *allocator = &network->vc_allocators[input->node];
        __builtin_prefetch(&allocator->arbiter.accept_pointer[input->number]);
        __builtin_prefetch(allocator->arbiter.grant_pointer);
        input->route = route_of(network, input, sp_front_packet(network, input));
        sp_ports_add(&allocator->waiting, input->number);
        network->routers[input->node].waiting_count++;
        input->state = SP_VC_WAITING;
    }
}

#endif
