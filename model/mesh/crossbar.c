/* Every flit's stages: one iteration of iSLIP allocates the switch, and the winners cross it. */
#include "model/mesh/network.h"

/* Ports are matched to ports. Returns how many routers have a flit to send. */
static SP_APART uint32_t allocate_switches(sp_network *network)
{
    sp_awake awake = network->awake_routers;
    uint32_t count = 0;
    for (uint32_t i = 0; i < awake.count; i++) {
        sp_router *router = &network->routers[awake.nodes[i]];
        uint32_t pairs = sp_small_match(&router->switch_allocator, router->requests);
        network->crossings[count] = (sp_crossing){router, pairs};
        count += pairs != 0;
        router->has_acted |= pairs != 0;
    }
    return count;
}

/* Of a port's VCs that want the output it won, they take turns. */
SP_INLINE sp_channel *winner_of(const sp_network *network, sp_router *router, uint32_t pair)
{
    uint32_t port = pair / SP_SMALL_STRIDE;
    sp_ports ready = {{router->ready[pair]}};
    uint32_t vc = sp_ports_first_from(&ready, router->next_vc[port], 1);
    router->next_vc[port] = (uint16_t)(vc + 1);
    return &router->channels[port * network->config.vcs + vc];
}

/* Lists the inputs that send. It is one loop over the pairs of all routers, so that the end of one
 * router's is no branch. */
static SP_APART uint32_t list_winners(sp_network *network, uint32_t routers)
{
    uint32_t count = 0;
    for (sp_crossing *at = network->crossings, *end = at + routers; at < end; at += !at->pairs) {
        network->listed[count++] = winner_of(network, at->router, sp_lowest_bit(at->pairs));
        at->pairs &= at->pairs - 1;
    }
    return count;
}

SP_INLINE void withdraw_if(sp_router *router, const sp_channel *input, bool condition)
{
    uint64_t others = router->ready[input->pair] ^= (uint64_t)condition << input->vc;
    router->requests ^= (uint32_t)(others == 0) << input->pair;
}

/* The flit sets out for the next buffer, and a credit for the buffer that it came from. Returns
 * whether it was a tail. */
SP_INLINE bool cross(sp_network *network, sp_channel *input)
{
    sp_router *router = input->router;
    sp_channel *output = input->output;
    bool is_ejected = output->port == SP_SINK;
    sp_flit flit = *sp_flit_at(network, input, input->front++);
    sp_send_flit(network, &network->lines[SP_FORWARDED + is_ejected], output, flit);
    sp_line_push(&network->lines[SP_CREDITS - (input->port == SP_LOCAL)], network->now, input);
    router->forwarded += !is_ejected;
    router->local += is_ejected;
    withdraw_if(router, input, (--input->count == 0) | (output->credits == 0) | (flit.behind == 0));
    if (__builtin_expect(input->trace != 0, 0)) {
        sp_trace_step(&network->ledger, input->trace, router->node, network->now);
        input->trace = 0;
    }
    return flit.behind == 0;
}

/* Keeps in the list the inputs that sent a tail. */
static SP_APART uint32_t send_flits(sp_network *network, uint32_t count)
{
    sp_channel **inputs = network->listed;
    uint32_t tails = 0;
    for (uint32_t i = 0; i < count; i++) {
        sp_channel *input = inputs[tails] = inputs[i];
        tails += cross(network, input);
    }
    return tails;
}

static void free_output(const sp_channel *input)
{
    input->output->holder = NULL;
    sp_ports_add(&input->router->free_outputs, input->output_number);
}

/* A tail frees its output as it is sent, without waiting for its credit. Keeps in the list the
 * inputs that have another head behind it. */
static uint32_t end_packets(sp_network *network, uint32_t count)
{
    sp_channel **inputs = network->listed;
    uint32_t heads = 0;
    for (uint32_t i = 0; i < count; i++) {
        sp_channel *input = inputs[heads] = inputs[i];
        free_output(input);
        input->state = SP_VC_IDLE;
        heads += input->count > 0;
    }
    return heads;
}

void sp_cross_switches(sp_network *network)
{
    uint32_t winners = list_winners(network, allocate_switches(network));
    uint32_t tails = send_flits(network, winners);
    sp_begin_routing(network, end_packets(network, tails), network->now + 1);
}
