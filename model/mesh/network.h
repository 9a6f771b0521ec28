/* A mesh of input-queued wormhole routers, with a network interface at each node.
 *
 *   interface -> [ buffer -> route -> VC allocation -> switch allocation -> crossbar ] -> link ...
 *
 * A channel is one virtual channel of one port, numbered port x vcs + vc. Whatever a router does
 * reaches others through a delay line, a cycle later at the least, so their order does not matter.
 */
#ifndef SP_MESH_NETWORK_H
#define SP_MESH_NETWORK_H

#include "model/mesh/ledger.h"
#include "model/mesh/offers.h"

/* Output p feeds input p ^ 1 of the neighbour. South is toward higher rows. */
enum { SP_EAST, SP_WEST, SP_SOUTH, SP_NORTH, SP_LOCAL, SP_ROUTER_PORTS };
enum { SP_NO_CHANNEL = UINT16_MAX };

typedef enum { SP_VC_IDLE, SP_VC_ROUTING, SP_VC_WAITING, SP_VC_GRANTED, SP_VC_ACTIVE } sp_vc_state;

/* The output channels that a head flit may take. */
typedef struct {
    uint8_t port, first_vc, vc_count; /* by XY; no VCs if adaptive routing has no escape */
    uint8_t adaptive_ports;           /* a mask; on these, every VC that is not an escape */
} sp_route;

/* The input and the output channel of one number. They share a record to share a cache line. */
typedef struct {
    uint32_t front, count; /* of the input's ring of flits */
    sp_route route;
    uint16_t output; /* the channel that the input holds, once granted */
    uint8_t state, output_port;
    uint32_t credits; /* of the output */
    uint16_t holder;  /* the input that holds the output */
    uint8_t port, vc;
    uint32_t trace; /* of the packet whose head has yet to leave the input, or 0 */
} sp_channel;

typedef struct {
    sp_ports waiting; /* the inputs that need an output channel */
    sp_ports ready;   /* those that have one, a flit and a credit */
    sp_channel *channels;
    sp_flit *flits;
    uint64_t received, forwarded, local;
    uint32_t neighbour[SP_LOCAL];
    uint16_t column, row;
    uint8_t next_vc[SP_ROUTER_PORTS]; /* for each input port, the VC that goes first */
    bool is_awake;
    sp_arbiter switch_allocator, vc_allocator;
} sp_router;

typedef struct {
    uint32_t packet, left; /* the packet being sent, and its flits to go */
    sp_offer offer;        /* the one that waits for a channel; no flits if there is none */
    uint32_t vc;           /* the last one used */
    bool is_awake;
} sp_interface;

/* The nodes that have something to do in the coming cycle. */
typedef struct {
    uint32_t *nodes;
    uint32_t count;
} sp_awake;

typedef enum {
    SP_INJECTED, /* the three lines of flits */
    SP_FORWARDED,
    SP_EJECTED,
    SP_INJECT_CREDITS, /* the three of credits */
    SP_CREDITS,
    SP_EJECT_CREDITS,
    SP_ROUTED, /* heads that are in a stage of several cycles */
    SP_ALLOCATED,
    SP_LINES
} sp_line_kind;

typedef struct {
    sp_mesh_config config;
    sp_mesh_timing timing;
    uint32_t nodes, channels, words; /* channels of a router, and the words of a set of them */
    uint32_t ring;                   /* the slots of a buffer: a power of two */
    uint32_t escape_vcs;             /* those that XY may use */
    uint32_t fullest_buffer;         /* the most flits that one has held in the window */
    uint64_t now;
    bool out_of_memory;
    sp_router *routers;
    sp_interface *interfaces;
    uint32_t *inject_credits; /* for each node and VC */
    sp_awake awake_routers, awake_interfaces;
    sp_line lines[SP_LINES];
    sp_ports requesters[SP_MAX_PORTS]; /* for an allocator; empty between uses */
    sp_offers offers;
    sp_mesh_ledger ledger;
    sp_arena *storage;
} sp_network;

/* network.c. Creating fails only for want of memory. */
sp_network *sp_network_create(const sp_scenario *scenario);
void sp_network_destroy(sp_network *network);
/* Runs every cycle before `end` in which anything happens. */
void sp_network_run(sp_network *network, uint64_t end);

/* interface.c */
void sp_interfaces_step(sp_network *network);
uint64_t sp_interfaces_next(const sp_network *network);

/* router.c */
void sp_routers_step(sp_network *network);

/* routing.c */
sp_route sp_route_of(const sp_network *network, const sp_router *router, const sp_channel *input,
                     const sp_mesh_packet *packet);
/* The credits that an adaptive channel must have before this packet may take it. */
uint32_t sp_adaptive_room(const sp_network *network, const sp_mesh_packet *packet);

/* deadlock.c. Writes a cycle of channels that wait for each other for ever, or "" if there is none.
 * Fails only for want of memory. */
bool sp_network_find_deadlock(const sp_network *network, char *text, size_t size);

SP_INLINE sp_flit *sp_buffered(const sp_network *network, const sp_router *router, uint32_t input,
                               uint32_t index)
{
    uint32_t slot = (router->channels[input].front + index) & (network->ring - 1);
    return &router->flits[input * network->ring + slot];
}

SP_INLINE sp_mesh_packet *sp_front_packet(const sp_network *network, const sp_router *router,
                                          uint32_t input)
{
    return &network->ledger.packets[sp_buffered(network, router, input, 0)->packet];
}

/* The channel at the other end of a link, in either direction. */
SP_INLINE uint32_t sp_facing(const sp_network *network, const sp_channel *channel)
{
    return (channel->port ^ 1U) * network->config.vcs + channel->vc;
}

/* Whether a part is awake is a coin toss to a branch predictor, so the list has a spare slot. */
SP_INLINE void sp_wake_if(sp_awake *awake, bool *is_awake, uint32_t node, bool condition)
{
    awake->nodes[awake->count] = node;
    awake->count += condition & !*is_awake;
    *is_awake |= condition;
}

#endif
