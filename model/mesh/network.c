#include "model/mesh/network.h"

#include <stdlib.h>

static void place_router(const sp_network *network, sp_router *router, uint32_t node)
{
    uint32_t columns = network->config.columns;
    uint32_t column = node % columns;
    router->column = (uint16_t)column;
    router->row = (uint16_t)(node / columns);
    router->neighbour[SP_EAST] = node - column + (column + 1) % columns;
    router->neighbour[SP_WEST] = node - column + (column + columns - 1) % columns;
    router->neighbour[SP_SOUTH] = (node + columns) % network->nodes;
    router->neighbour[SP_NORTH] = (node + network->nodes - columns) % network->nodes;
}

static bool build_router(sp_network *network, uint32_t node)
{
    const sp_mesh_config *config = &network->config;
    sp_router *router = &network->routers[node];
    place_router(network, router, node);
    for (uint32_t c = 0; c < network->channels; c++)
        router->channels[c] = (sp_channel){.credits = config->buffer_flits,
                                           .holder = SP_NO_CHANNEL,
                                           .port = (uint8_t)(c / config->vcs),
                                           .vc = (uint8_t)(c % config->vcs)};
    for (uint32_t vc = 0; vc < config->vcs; vc++)
        network->inject_credits[node * config->vcs + vc] = config->buffer_flits;
    network->interfaces[node].vc = config->vcs - 1;
    sp_arbiter_config ports = {.ports = SP_ROUTER_PORTS, .iterations = 1, .algorithm = SP_ISLIP};
    sp_arbiter_config channels = ports;
    channels.ports = network->channels;
    return sp_arbiter_init(&router->switch_allocator, &ports, NULL) &&
           sp_arbiter_init(&router->vc_allocator, &channels, NULL);
}

static bool build(sp_network *network, const sp_scenario *scenario)
{
    sp_arena **arena = &network->storage;
    size_t nodes = network->nodes;
    sp_channel *channels = sp_arena_take(arena, nodes * network->channels, sizeof *channels);
    sp_flit *flits = sp_arena_take(arena, nodes * network->channels * network->ring, sizeof *flits);
    network->routers = sp_arena_take(arena, nodes, sizeof *network->routers);
    network->interfaces = sp_arena_take(arena, nodes, sizeof *network->interfaces);
    network->inject_credits = sp_arena_take(arena, nodes * network->config.vcs, sizeof(uint32_t));
    network->awake_routers.nodes = sp_arena_take(arena, nodes + 1, sizeof(uint32_t));
    network->awake_interfaces.nodes = sp_arena_take(arena, nodes + 1, sizeof(uint32_t));
    bool ok = channels && flits && network->routers && network->interfaces &&
              network->inject_credits && network->awake_routers.nodes &&
              network->awake_interfaces.nodes;
    for (uint32_t node = 0; ok && node < nodes; node++) {
        network->routers[node].channels = channels + (size_t)node * network->channels;
        network->routers[node].flits = flits + (size_t)node * network->channels * network->ring;
        ok = build_router(network, node);
    }
    return ok && sp_offers_init(&network->offers, scenario, arena) &&
           sp_mesh_ledger_init(&network->ledger, scenario, &network->offers, arena);
}

sp_network *sp_network_create(const sp_scenario *scenario)
{
    const sp_mesh_config *config = &scenario->mesh;
    sp_network *network = calloc(1, sizeof *network);
    if (!network)
        return NULL;
    network->config = *config;
    network->timing = sp_mesh_timing_of(&config->router);
    network->nodes = sp_mesh_nodes(config);
    network->channels = SP_ROUTER_PORTS * config->vcs;
    network->words = sp_ports_words(network->channels);
    for (network->ring = 1; network->ring < config->buffer_flits;)
        network->ring *= 2;
    network->escape_vcs = config->routing == SP_ROUTING_XY ? config->vcs
                          : sp_mesh_may_deadlock(config)   ? 0
                                                           : sp_mesh_escape_vcs(config);
    if (build(network, scenario))
        return network;
    sp_network_destroy(network);
    return NULL;
}

void sp_network_destroy(sp_network *network)
{
    if (!network)
        return;
    for (uint32_t kind = 0; kind < SP_LINES; kind++)
        free(network->lines[kind].items);
    free(network->ledger.packets);
    sp_arena_free(&network->storage);
    free(network);
}

static uint64_t next_cycle(const sp_network *network)
{
    if (network->awake_routers.count || network->awake_interfaces.count)
        return network->now;
    uint64_t next = sp_interfaces_next(network);
    for (uint32_t kind = 0; kind < SP_LINES; kind++)
        next = sp_min(next, sp_line_next(&network->lines[kind]));
    return sp_max(next, network->now);
}

/* In a cycle, a node adds at most one item for each of its channels to a line, and so does each of
 * the two sources of SP_ROUTED. With that much room, no push has to ask. */
static bool make_room(sp_network *network)
{
    for (uint32_t kind = 0; kind < SP_LINES; kind++) {
        uint32_t each = kind == SP_ALLOCATED ? network->channels : 2 * SP_ROUTER_PORTS;
        if (!sp_line_reserve(&network->lines[kind], each * network->nodes))
            return false;
    }
    return true;
}

__attribute__((flatten)) void sp_network_run(sp_network *network, uint64_t end)
{
    for (uint64_t next; (next = next_cycle(network)) < end; network->now++) {
        network->now = next;
        network->out_of_memory |= !make_room(network);
        if (network->out_of_memory)
            return;
        sp_interfaces_step(network);
        sp_routers_step(network);
    }
}
