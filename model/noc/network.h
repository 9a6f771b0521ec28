/* A mesh of input-queued wormhole routers, with a network interface at each node.
 *
 *   interface -> [ buffer -> route -> VC allocation -> switch allocation -> crossbar ] -> link ...
 *
 * A channel is one virtual channel of one link. A router numbers its inputs, and its outputs, port
 * x vcs + vc. Whatever a router does reaches others through a delay line, a cycle later at the
 * least, so each stage runs for the whole mesh before the next.
 */
#ifndef SP_NOC_NETWORK_H
#define SP_NOC_NETWORK_H

#include <assert.h>

#include "model/arbiter/bank.h"
#include "model/noc/line.h"
#include "model/noc/monitor.h"
#include "model/noc/offers.h"

/* Output p feeds input p ^ 1 of the neighbour, and the local output feeds the sink. South is toward
 * higher rows. */
enum { SP_EAST, SP_WEST, SP_SOUTH, SP_NORTH, SP_LOCAL, SP_ROUTER_PORTS, SP_SINK = SP_ROUTER_PORTS };
_Static_assert((int)SP_ROUTER_PORTS == SP_SMALL_PORTS, "the switch allocator is the small arbiter");

typedef enum {
    SP_VC_IDLE,
    SP_VC_ROUTING,
    SP_VC_WAITING, /* for an output */
    SP_VC_GRANTED,
    SP_VC_STALLED, /* it holds an output that has no credit */
    SP_VC_ACTIVE   /* it holds one that has */
} sp_vc_state;

/* The output channels that a head flit may take. */
typedef struct {
    uint8_t port, first_vc, vc_count; /* by XY; no VCs if adaptive routing has no escape */
    uint8_t adaptive_ports;           /* a mask; on these, every VC that is not an escape */
} sp_route;

/* Both ends of a channel, in one cache line. A flit joins the queue as it sets out, which its
 * credit allows, and the receiver counts it when it is due. */
struct sp_channel {
    sp_flit_queue flits;
    sp_channel *holder; /* the sender's input that holds this channel, or NULL */
    sp_channel *output; /* the channel that this one holds, once granted */
    uint64_t *ready;    /* once granted: the router's set for `pair`. Never NULL */
    uint32_t node;      /* the receiver's */
    uint32_t credits;   /* the sender's */
    uint32_t count;     /* of the flits that have arrived */
    sp_route route;
    uint16_t trace; /* of the packet whose head has yet to leave, or 0 */
    uint8_t state;
    uint8_t port, vc, number;
    uint8_t output_number, pair; /* once granted; the pair is of its port and the output's */
};
_Static_assert(sizeof(sp_channel) <= 64, "a channel fits a cache line");

/* What every flit touches in a router. It is small, so that a large mesh's stay in the cache. */
typedef struct {
    uint64_t received, sent[2];       /* forwarded, and then to the sink */
    uint8_t next_vc[SP_ROUTER_PORTS]; /* for each input port, the VC that goes first */
    uint8_t waiting_count;
    bool is_awake, has_acted;
} sp_router;

/* What only heads touch. */
typedef struct {
    sp_ports waiting;                     /* the inputs that need an output */
    sp_ports free_outputs;                /* those that no input holds */
    sp_channel *outputs[SP_ROUTER_PORTS]; /* the first of each port */
    uint16_t column, row;
    sp_arbiter arbiter;
} sp_vc_allocator;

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

typedef struct sp_routing sp_routing;

typedef struct {
    sp_mesh_config config;
    const sp_mesh_links *links;
    const sp_routing *routing;
    sp_mesh_timing timing;
    uint32_t nodes, channels, words; /* inputs of a router, and the words of a set of them */
    uint32_t escape_vcs;             /* those that XY may use */
    uint32_t fullest_buffer;         /* the most flits that one has held in the window */
    /* For x and then y, the port toward a position. Index it by 2 x (to - from) + the coin. */
    const uint8_t *toward[2];
    bool has_dateline;
    uint64_t now;
    unsigned fast_paths; /* see model/fast/paths.h */
    bool out_of_memory;
    sp_router *routers;
    sp_vc_allocator *vc_allocators;
    /* Their requests are the pairs of ports that have a ready VC. */
    sp_small_bank switch_allocators;
    uint64_t *ready; /* by pair and then by node: the VCs with an output, a flit and a credit */
    sp_interface *interfaces;
    sp_channel *all_channels;
    size_t channel_count;
    sp_awake awake_routers, awake_interfaces;
    uint32_t *allocating; /* these three are lists that one stage leaves for the next */
    uint64_t *crossings;
    sp_channel **listed;
    sp_flit *spare_flits;
    sp_line lines[SP_LINES];
    sp_ports requesters[SP_MAX_PORTS]; /* for an allocator; empty between uses */
    sp_offers offers;
    sp_mesh_monitor monitor;
    sp_arena *storage;
} sp_network;

/* network.c. Creating fails only for want of memory. */
sp_network *sp_network_create(const sp_scenario *scenario);
void sp_network_destroy(sp_network *network);
/* Runs every cycle before `end` in which anything happens. */
void sp_network_run(sp_network *network, uint64_t end);
uint64_t sp_network_next_cycle(const sp_network *network);

/* interface.c */
void sp_interfaces_step(sp_network *network);
uint64_t sp_interfaces_next(const sp_network *network);
/* For a caller with packets of its own: an idle interface takes one, to begin in cycle `now`. */
bool sp_interface_is_idle(const sp_network *network, uint32_t node);
void sp_interface_offer(sp_network *network, uint32_t node, sp_offer offer);

/* router.c */
void sp_routers_step(sp_network *network);

/* vc_allocator.c. The heads are at the front of their inputs from `cycle` on. */
void sp_begin_routing(sp_network *network, sp_channels heads, uint64_t cycle);
void sp_allocate_channels(sp_network *network);

/* crossbar.c: switch allocation, and the flits that win it. */
void sp_cross_switches(sp_network *network);

/* deadlock.c. Writes a cycle of channels that wait for each other for ever, or "" if there is none.
 * Fails only for want of memory. */
bool sp_network_find_deadlock(const sp_network *network, char *text, size_t size);

SP_INLINE sp_mesh_packet *sp_front_packet(const sp_network *network, const sp_channel *input)
{
    return sp_mesh_packet_at(&network->monitor, input->flits.first->packet);
}

/* The first channel of an input port. A router's inputs are followed by those of its sink. */
SP_INLINE sp_channel *sp_inputs_of(const sp_network *network, uint32_t node, uint32_t port)
{
    return &network->all_channels[(node * (SP_ROUTER_PORTS + 1) + port) * network->config.vcs];
}

/* A router's inputs are numbered as its outputs are, so they tell an output's port and VC. */
SP_INLINE sp_channel *sp_output_of(const sp_network *network, uint32_t node, uint32_t number)
{
    const sp_channel *like = &network->all_channels[number];
    return &network->vc_allocators[node].outputs[like->port][like->vc];
}

/* An input asks for the switch once it has an output, a flit and a credit. Only by sending can it
 * lose one of them. */
SP_INLINE void sp_request_if(uint32_t *requests, const sp_channel *input, bool is_ready)
{
    *input->ready |= (uint64_t)is_ready << input->vc;
    requests[input->node] |= (uint32_t)is_ready << input->pair;
}

/* The state of an input that holds an output. The sum is cheaper than a choice, and is right for
 * any two values. */
SP_INLINE uint8_t sp_holding_state(bool has_credit)
{
    return (uint8_t)(SP_VC_ACTIVE - (SP_VC_ACTIVE - SP_VC_STALLED) * !has_credit);
}

/* For an input that holds an output. Returns whether it is ready. */
SP_INLINE bool sp_activate(uint32_t *requests, sp_channel *input)
{
    assert(!input->output->holder || input->output->holder == input);
    bool has_credit = input->output->credits > 0;
    bool is_ready = has_credit & (input->count > 0);
    sp_request_if(requests, input, is_ready);
    input->output->holder = input;
    input->state = sp_holding_state(has_credit);
    return is_ready;
}

/* A branch on whether a part is awake would often be mispredicted. So the node is always written
 * to the list, which has a spare slot, and is counted only if it has just woken. */
SP_INLINE void sp_wake_if(sp_awake *awake, bool *is_awake, uint32_t node, bool condition)
{
    bool was_awake = *is_awake;
    awake->nodes[awake->count] = node;
    awake->count += condition > was_awake;
    *is_awake = was_awake | condition;
}

#endif
