/* The planar copy of model/noc/vc_allocator.c: one iteration of iSLIP gives a head its output. */
#include "model/fast/islip.h"
#include "model/fast/planar.h"
#include "model/noc/routing/routing.h"

/* A set of `count` outputs in a row, which are fewer than 64. */
SP_INLINE sp_ports run_of(uint32_t first, uint32_t count, uint32_t words)
{
    uint64_t bits = (UINT64_C(1) << count) - 1;
    sp_ports run = {{0}};
    run.word[words == 1 ? 0 : first / 64] = bits << first % 64;
    if (words > 1 && first % 64 + count > 64)
        run.word[first / 64 + 1] = bits >> (64 - first % 64);
    return run;
}

static SP_NOINLINE sp_ports adaptive_choices(const sp_network *network, const sp_channel *input)
{
    uint32_t vcs = network->config.vcs;
    uint32_t room = sp_adaptive_room(network, sp_front_packet(network, input));
    const sp_planar_allocator *allocator = &network->planar.vc_allocators[input->router];
    sp_ports choices = {{0}};
    SP_FOR_EACH_BIT (port, input->route.adaptive_ports)
        for (uint32_t vc = network->escape_vcs; vc < vcs; vc++) {
            const sp_channel *output = &allocator->outputs[port][vc];
            uint64_t number = port * vcs + vc;
            uint64_t is_open = sp_ports_has(&allocator->free_outputs, (uint32_t)number) &
                               (output->credits >= room);
            choices.word[number / 64] |= is_open << number % 64;
        }
    return choices;
}

/* The free outputs that a head asks for. It turns to XY only if no adaptive one is to be had. */
SP_INLINE sp_ports choices_of(const sp_network *network, const sp_channel *input, uint32_t words)
{
    sp_route route = input->route;
    if (route.adaptive_ports) {
        sp_ports choices = adaptive_choices(network, input);
        if (sp_ports_any(&choices, words))
            return choices;
    }
    sp_ports run = run_of(route.port * network->config.vcs + route.first_vc, route.vc_count, words);
    return sp_ports_both(&run, &network->planar.vc_allocators[input->router].free_outputs, words);
}

SP_INLINE void grant_channel(sp_network *network, sp_channel *input, uint32_t number,
                             sp_channels *granted)
{
    uint32_t node = input->router;
    uint32_t pair = sp_small_pair(input->port, network->all_channels[number].port);
    sp_planar_allocator *allocator = &network->planar.vc_allocators[node];
    sp_mesh_packet *packet = sp_front_packet(network, input);
    assert(input->state == SP_VC_WAITING && sp_ports_has(&allocator->free_outputs, number));
    sp_ports_remove(&allocator->waiting, input->number);
    sp_ports_remove(&allocator->free_outputs, number);
    input->output = sp_planar_output_of(network, node, number);
    __builtin_prefetch(input->output);
    input->ready = &network->ready[pair * network->nodes + node];
    input->trace = (uint16_t)packet->trace;
    packet->routers++;
    input->output_number = (uint8_t)number;
    input->request = (uint8_t)pair;
    input->state = SP_VC_GRANTED;
    network->routers[node].waiting_count--;
    network->routers[node].has_acted = true;
    *granted->end++ = input;
}

SP_INLINE bool has_rivals(const sp_network *network, uint32_t node, uint32_t words)
{
    sp_ports wanted = {{0}};
    uint64_t contested = 0;
    SP_FOR_EACH_PORT (number, &network->planar.vc_allocators[node].waiting, words) {
        sp_ports choices =
            choices_of(network, sp_planar_inputs_of(network, node, 0) + number, words);
        for (uint32_t w = 0; w < words; w++) {
            contested |= wanted.word[w] & choices.word[w];
            wanted.word[w] |= choices.word[w];
        }
    }
    return contested;
}

/* Heads that want no output in common are each alone with the arbiter. */
SP_INLINE void serve_lone_heads(sp_network *network, uint32_t node, sp_channels *granted,
                                uint32_t words)
{
    sp_planar_allocator *allocator = &network->planar.vc_allocators[node];
    SP_FOR_EACH_PORT (number, &allocator->waiting, words) {
        sp_channel *input = sp_planar_inputs_of(network, node, 0) + number;
        sp_ports choices = choices_of(network, input, words);
        if (sp_ports_any(&choices, words))
            grant_channel(network, input,
                          sp_islip_match_alone(&allocator->arbiter, number, &choices, words),
                          granted);
    }
}

SP_INLINE void serve_rivals(sp_network *network, uint32_t node, sp_channels *granted,
                            uint32_t words)
{
    sp_planar_allocator *allocator = &network->planar.vc_allocators[node];
    sp_channel *inputs = sp_planar_inputs_of(network, node, 0);
    sp_requests requests = {network->planar.requesters, allocator->waiting, {{0}}};
    SP_FOR_EACH_PORT (number, &allocator->waiting, words) {
        sp_ports choices = choices_of(network, &inputs[number], words);
        SP_FOR_EACH_PORT (output, &choices, words)
            sp_ports_add(&network->planar.requesters[output], number);
        for (uint32_t w = 0; w < words; w++)
            requests.outputs.word[w] |= choices.word[w];
    }
    sp_matching matching;
    sp_arbiter_match(&allocator->arbiter, &requests, &matching);
    SP_FOR_EACH_PORT (output, &requests.outputs, words)
        network->planar.requesters[output] = (sp_ports){{0}};
    for (uint32_t k = 0; k < matching.size; k++)
        grant_channel(network, &inputs[matching.input[k]], matching.output[k], granted);
}

SP_INLINE void serve_routers(sp_network *network, uint32_t count, sp_channels *granted,
                             uint32_t words)
{
    for (uint32_t i = 0; i < count; i++) {
        uint32_t node = network->planar.allocating[i];
        if (network->routers[node].waiting_count == 1 || !has_rivals(network, node, words))
            serve_lone_heads(network, node, granted, words);
        else
            serve_rivals(network, node, granted, words);
    }
}

/* The plain code has the arbiter match every router's heads, whether or not they are rivals. */
static SP_NOINLINE sp_channels serve_routers_plainly(sp_network *network, uint32_t count,
                                                     sp_channels granted)
{
    for (uint32_t i = 0; i < count; i++)
        serve_rivals(network, network->planar.allocating[i], &granted, network->planar.words);
    return granted;
}

SP_NOINLINE void sp_planar_allocate_vcs(sp_network *restrict network)
{
    sp_awake awake = network->awake_routers;
    uint32_t count = 0;
    for (uint32_t i = 0; i < awake.count; i++) {
        uint32_t node = network->planar.allocating[count] = awake.nodes[i];
        count += network->routers[node].waiting_count > 0;
    }
    sp_line *line = &network->lines[SP_ALLOCATED];
    sp_channels granted = {line->back, line->back};
    if (!(network->fast_paths & SP_FAST_LONE_REQUEST))
        granted = serve_routers_plainly(network, count, granted);
    else if (network->planar.words == 1)
        serve_routers(network, count, &granted, 1);
    else
        serve_routers(network, count, &granted, network->planar.words);
    if (network->timing.vc_alloc)
        sp_line_dispatch(line, granted.end, network->now);
    else
        SP_FOR_EACH_CHANNEL(input, granted)
    sp_activate(network->requests, input);
}
