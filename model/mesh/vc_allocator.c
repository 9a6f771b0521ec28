/* A head's own stages: it is routed, and then one iteration of iSLIP gives it an output channel. */
#include "model/arbiter/algorithms.h"
#include "model/mesh/network.h"

void sp_finish_routing(sp_network *network, sp_channel *input)
{
    sp_router *router = input->router;
    input->route = sp_route_of(network, router, input, sp_front_packet(network, input));
    input->state = SP_VC_WAITING;
    sp_ports_add(&router->waiting, input->number);
    router->waiting_count++;
}

SP_APART __attribute__((flatten)) void sp_begin_routing(sp_network *network, uint32_t count,
                                                        uint64_t cycle)
{
    for (uint32_t i = 0; i < count; i++) {
        sp_channel *input = network->listed[i];
        if (network->timing.route) {
            input->state = SP_VC_ROUTING;
            sp_line_push(&network->lines[SP_ROUTED], cycle, input);
        } else {
            sp_finish_routing(network, input);
        }
    }
}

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

static SP_APART sp_ports adaptive_choices(const sp_network *network, const sp_channel *input)
{
    uint32_t vcs = network->config.vcs;
    uint32_t room = sp_adaptive_room(network, sp_front_packet(network, input));
    sp_ports choices = {{0}};
    SP_FOR_EACH_BIT (port, input->route.adaptive_ports)
        for (uint32_t vc = network->escape_vcs; vc < vcs; vc++) {
            const sp_channel *output = &input->router->outputs[port][vc];
            uint64_t number = port * vcs + vc;
            uint64_t is_open = !output->holder & (output->credits >= room);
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
    return sp_ports_both(&run, &input->router->free_outputs, words);
}

SP_INLINE void grant_channel(sp_network *network, sp_channel *input, uint32_t number)
{
    sp_router *router = input->router;
    sp_mesh_packet *packet = sp_front_packet(network, input);
    sp_ports_remove(&router->waiting, input->number);
    router->waiting_count--;
    sp_ports_remove(&router->free_outputs, number);
    input->output = sp_output_of(network, router, number);
    input->output->holder = input;
    input->output_number = (uint8_t)number;
    input->pair = (uint8_t)sp_small_pair(input->port, network->all_channels[number].port);
    input->trace = (uint16_t)packet->trace;
    packet->routers++;
    input->state = network->timing.vc_alloc ? SP_VC_GRANTED : SP_VC_ACTIVE;
    if (network->timing.vc_alloc)
        sp_line_push(&network->lines[SP_ALLOCATED], network->now, input);
    else
        sp_request_if_ready(input);
}

/* This and the next return whether any head got a channel. */
SP_INLINE bool serve_lone_head(sp_network *network, sp_router *router, uint32_t words)
{
    uint32_t number = sp_ports_first_from(&router->waiting, 0, words);
    sp_channel *input = &router->channels[number];
    sp_ports choices = choices_of(network, input, words);
    if (!sp_ports_any(&choices, words))
        return false;
    grant_channel(network, input,
                  sp_islip_match_alone(&router->vc_allocator, number, &choices, words));
    return true;
}

SP_INLINE bool serve_heads(sp_network *network, sp_router *router, uint32_t words)
{
    sp_requests requests = {network->requesters, router->waiting, {{0}}};
    SP_FOR_EACH_PORT (number, &router->waiting, words) {
        sp_ports choices = choices_of(network, &router->channels[number], words);
        SP_FOR_EACH_PORT (output, &choices, words)
            sp_ports_add(&network->requesters[output], number);
        for (uint32_t w = 0; w < words; w++)
            requests.outputs.word[w] |= choices.word[w];
    }
    if (!sp_ports_any(&requests.outputs, words))
        return false;
    sp_matching matching;
    sp_arbiter_match(&router->vc_allocator, &requests, &matching);
    SP_FOR_EACH_PORT (output, &requests.outputs, words)
        network->requesters[output] = (sp_ports){{0}};
    for (uint32_t k = 0; k < matching.size; k++)
        grant_channel(network, &router->channels[matching.input[k]], matching.output[k]);
    return true;
}

SP_INLINE void serve_routers(sp_network *network, uint32_t count, uint32_t words)
{
    for (uint32_t i = 0; i < count; i++) {
        sp_router *router = network->allocating[i];
        router->has_acted = router->waiting_count == 1 ? serve_lone_head(network, router, words)
                                                       : serve_heads(network, router, words);
    }
}

SP_APART void sp_allocate_channels(sp_network *network)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < network->awake_routers.count; i++) {
        sp_router *router = &network->routers[network->awake_routers.nodes[i]];
        network->allocating[count] = router;
        count += router->waiting_count > 0;
    }
    if (network->words == 1)
        serve_routers(network, count, 1);
    else
        serve_routers(network, count, network->words);
}
