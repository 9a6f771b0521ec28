/* The planar copy of model/noc/crossbar.c: one iteration of iSLIP allocates the switch, and the
 * winners cross it. Each stage runs for the whole mesh before the next. */
#include "model/fast/planar.h"

/* Ports are matched to ports. A crossing has its node in the high 32 bits, and its pair of
 * ports as the lowest set bit. Five are always written, and only the real ones are kept, which
 * saves a branch on their number. */
static SP_NOINLINE uint32_t allocate_switches(sp_network *restrict network)
{
    sp_awake awake = network->awake_routers;
    uint64_t *crossings = network->planar.crossings;
    sp_small_bank_match(&network->planar.switch_allocators, awake.nodes, awake.count);
    for (uint32_t i = 0; i < awake.count; i++) {
        uint32_t node = awake.nodes[i];
        uint64_t left = (uint64_t)node << 32 | network->planar.switch_allocators.pairs[node];
        for (uint32_t k = 0; k < SP_ROUTER_PORTS; k++, left &= left - 1)
            crossings[k] = left;
        crossings += network->planar.switch_allocators.sizes[node];
    }
    return (uint32_t)(crossings - network->planar.crossings);
}

/* The VCs of an input port take turns at the output that the port has won. */
static SP_NOINLINE sp_channels list_winners(sp_network *restrict network, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        uint32_t node = (uint32_t)(network->planar.crossings[i] >> 32);
        uint32_t pair = sp_lowest_bit(network->planar.crossings[i]);
        uint32_t port = pair / SP_SMALL_STRIDE;
        sp_router *router = &network->routers[node];
        sp_ports ready = {{network->ready[pair * network->nodes + node]}};
        uint32_t vc = sp_ports_first_from(&ready, router->next_vc[port], 1);
        router->next_vc[port] = (uint8_t)(vc + 1);
        router->has_acted = true;
        network->listed[i] = sp_planar_inputs_of(network, node, port) + vc;
    }
    return (sp_channels){network->listed, network->listed + count};
}

SP_INLINE void withdraw_if(uint32_t *requests, const sp_channel *input, bool condition)
{
    uint64_t others = *input->ready ^= (uint64_t)condition << input->vc;
    requests[input->router] ^= (uint32_t)(others == 0) << input->request;
}

/* The ends of two lines: one between routers, and one to the interfaces. */
typedef struct {
    sp_channel **onward, **local;
} fork_in_line;

SP_INLINE void put_on(fork_in_line *lines, sp_channel *channel, bool is_local)
{
    *lines->onward = *lines->local = channel;
    lines->onward += 1 - is_local;
    lines->local += is_local;
}

/* The flit sets out for the next buffer, and a credit for the buffer that it came from. Returns
 * whether it was a tail. */
SP_INLINE bool cross(sp_network *network, sp_channel *input, fork_in_line *flits,
                     fork_in_line *credits)
{
    sp_channel *output = input->output;
    assert(input->count > 0 && output->credits > 0 && output->holder == input);
    sp_flit *flit = sp_flits_pop(&input->flits);
    bool is_tail = flit->behind == 0;
    bool is_ejected = output->port == SP_SINK;
    bool is_stalled = --output->credits == 0;
    sp_flits_push(&output->flits, flit);
    put_on(flits, output, is_ejected);
    put_on(credits, input, input->port == SP_LOCAL);
    network->sent[output->router * SP_PLANAR_STRIDE + output->port]++;
    withdraw_if(network->requests, input, (--input->count == 0) | is_stalled | is_tail);
    input->state = sp_holding_state(!is_stalled);
    if (__builtin_expect(input->trace != 0, 0)) {
        uint32_t crossing = is_ejected ? network->timing.eject : network->timing.flight;
        sp_trace_step(&network->monitor, input->trace,
                      (sp_mesh_step){input->router, crossing, network->now});
        input->trace = 0;
    }
    return is_tail;
}

/* Keeps in the list the inputs that sent a tail. */
static SP_NOINLINE sp_channels send_flits(sp_network *restrict network, sp_channels winners)
{
    sp_line *lines = network->lines;
    fork_in_line flits = {lines[SP_FORWARDED].back, lines[SP_EJECTED].back};
    fork_in_line credits = {lines[SP_CREDITS].back, lines[SP_INJECT_CREDITS].back};
    sp_channels tails = {winners.first, winners.first};
    SP_FOR_EACH_CHANNEL(input, winners)
    {
        const sp_channel *soon = sp_ahead(input_at, winners, 8);
        __builtin_prefetch(sp_ahead(input_at, winners, 16));
        __builtin_prefetch(soon->flits.first);
        __builtin_prefetch(soon->output);
        *tails.end = input;
        tails.end += cross(network, input, &flits, &credits);
    }
    sp_line_dispatch(&lines[SP_FORWARDED], flits.onward, network->now);
    sp_line_dispatch(&lines[SP_EJECTED], flits.local, network->now);
    sp_line_dispatch(&lines[SP_CREDITS], credits.onward, network->now);
    sp_line_dispatch(&lines[SP_INJECT_CREDITS], credits.local, network->now);
    return tails;
}

static void free_output(sp_network *network, const sp_channel *input)
{
    input->output->holder = NULL;
    sp_ports_add(&network->planar.vc_allocators[input->router].free_outputs, input->output_number);
}

/* A tail frees its output as it is sent, without waiting for its credit. Keeps in the list the
 * inputs that have another head behind it. */
static SP_NOINLINE sp_channels end_packets(sp_network *restrict network, sp_channels tails)
{
    sp_channels heads = {tails.first, tails.first};
    SP_FOR_EACH_CHANNEL(input, tails)
    {
        free_output(network, input);
        input->state = SP_VC_IDLE;
        *heads.end = input;
        heads.end += input->count > 0;
    }
    return heads;
}

void sp_planar_cross_switches(sp_network *network)
{
    sp_channels winners = list_winners(network, allocate_switches(network));
    sp_channels tails = send_flits(network, winners);
    sp_begin_routing(network, end_packets(network, tails), network->now + 1);
}
