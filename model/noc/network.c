#include "model/noc/network.h"

#include <stdlib.h>

#include "model/fast/islip.h"
#include "model/fast/paths.h"
#include "model/noc/routing/routing.h"

/* The first input of a port of the router at this column and row, which wrap round. */
static sp_channel *port_at(const sp_network *network, uint32_t column, uint32_t row, uint32_t port)
{
    const sp_mesh_config *config = &network->config;
    return sp_inputs_of(network, row % config->rows * config->columns + column % config->columns,
                        port);
}

static bool build_vc_allocator(const sp_network *network, uint32_t node)
{
    const sp_mesh_config *config = &network->config;
    sp_vc_allocator *allocator = &network->vc_allocators[node];
    uint32_t column = node % config->columns;
    uint32_t row = node / config->columns;
    allocator->column = (uint16_t)column;
    allocator->row = (uint16_t)row;
    allocator->outputs[SP_EAST] = port_at(network, column + 1, row, SP_WEST);
    allocator->outputs[SP_WEST] = port_at(network, column + config->columns - 1, row, SP_EAST);
    allocator->outputs[SP_SOUTH] = port_at(network, column, row + 1, SP_NORTH);
    allocator->outputs[SP_NORTH] = port_at(network, column, row + config->rows - 1, SP_SOUTH);
    allocator->outputs[SP_LOCAL] = port_at(network, column, row, SP_SINK);
    allocator->free_outputs = sp_ports_below(network->channels);
    sp_arbiter_config islip = {.ports = network->channels, .iterations = 1, .algorithm = SP_ISLIP};
    bool ok = sp_arbiter_init(&allocator->arbiter, &islip, NULL);
    sp_arbiter_use_fast_paths(&allocator->arbiter, network->fast_paths);
    return ok;
}

static bool build_node(sp_network *network, uint32_t node)
{
    const sp_mesh_config *config = &network->config;
    for (uint32_t c = 0; c < network->channels + config->vcs; c++) {
        sp_channel *channel = sp_inputs_of(network, node, 0) + c;
        *channel = (sp_channel){.flits.end = &channel->flits.first,
                                .ready = &network->ready[node],
                                .node = node,
                                .credits = config->buffer_flits,
                                .port = (uint8_t)(c / config->vcs),
                                .vc = (uint8_t)(c % config->vcs),
                                .number = (uint8_t)c};
    }
    network->interfaces[node].vc = config->vcs - 1;
    return build_vc_allocator(network, node);
}

/* Zeroed room that begins a cache line. */
static void *take_aligned(sp_arena **arena, size_t count, size_t size)
{
    enum { LINE_BYTES = 64 };
    char *room = sp_arena_take(arena, count + LINE_BYTES, size);
    return room ? room + -(uintptr_t)room % LINE_BYTES : NULL;
}

/* Each list has a spare slot, so that it can be added to without a branch. */
static bool build_lists(sp_network *network)
{
    sp_arena **arena = &network->storage;
    size_t nodes = network->nodes;
    network->awake_routers.nodes = sp_arena_take(arena, nodes + 1, sizeof(uint32_t));
    network->awake_interfaces.nodes = sp_arena_take(arena, nodes + 1, sizeof(uint32_t));
    network->allocating = sp_arena_take(arena, nodes + 1, sizeof(uint32_t));
    network->crossings = sp_arena_take(arena, nodes * SP_ROUTER_PORTS, sizeof(uint64_t));
    network->listed = sp_arena_take(arena, nodes * SP_ROUTER_PORTS + 1, sizeof(sp_channel *));
    return network->awake_routers.nodes && network->awake_interfaces.nodes && network->allocating &&
           network->crossings && network->listed;
}

static bool build_lines(sp_network *network)
{
    const sp_mesh_timing *timing = &network->timing;
    const uint32_t cycles[SP_LINES] = {
        [SP_INJECTED] = timing->inject, [SP_FORWARDED] = timing->flight,
        [SP_EJECTED] = timing->eject,   [SP_INJECT_CREDITS] = timing->inject_credit,
        [SP_CREDITS] = timing->credit,  [SP_EJECT_CREDITS] = timing->eject_credit,
        [SP_ROUTED] = timing->route,    [SP_ALLOCATED] = timing->vc_alloc};
    bool ok = true;
    for (uint32_t kind = 0; kind < SP_LINES; kind++)
        ok &= sp_line_init(&network->lines[kind], cycles[kind], &network->storage);
    return ok;
}

static bool build(sp_network *network, const sp_scenario *scenario)
{
    sp_arena **arena = &network->storage;
    uint32_t nodes = network->nodes;
    network->channel_count = (size_t)nodes * (network->channels + network->config.vcs);
    network->all_channels = take_aligned(arena, network->channel_count, sizeof(sp_channel));
    network->routers = take_aligned(arena, nodes, sizeof *network->routers);
    network->vc_allocators = take_aligned(arena, nodes, sizeof *network->vc_allocators);
    network->ready = sp_arena_take(arena, (size_t)nodes * SP_SMALL_BITS, sizeof *network->ready);
    network->interfaces = sp_arena_take(arena, nodes, sizeof *network->interfaces);
    bool ok = network->all_channels && network->routers && network->vc_allocators &&
              network->ready && network->interfaces && build_lists(network) &&
              build_lines(network) && sp_routing_init(network) &&
              sp_small_bank_init(&network->switch_allocators, nodes, network->fast_paths, arena);
    for (uint32_t node = 0; ok && node < nodes; node++)
        ok = build_node(network, node);
    return ok && sp_offers_init(&network->offers, scenario, arena) &&
           sp_mesh_monitor_init(&network->monitor, scenario, &network->offers, arena);
}

sp_network *sp_network_create(const sp_scenario *scenario)
{
    const sp_mesh_config *config = &scenario->mesh;
    sp_network *network = calloc(1, sizeof *network);
    if (!network)
        return NULL;
    network->config = *config;
    network->links = sp_mesh_links_of(config);
    network->fast_paths = sp_mesh_fast_paths(sp_allowed_fast_paths(scenario));
    network->timing = sp_mesh_timing_of(&config->router);
    network->nodes = sp_mesh_nodes(config);
    network->channels = SP_ROUTER_PORTS * config->vcs;
    network->words = sp_ports_words(network->channels);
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
    free(network->monitor.tracker.entries);
    sp_arena_free(&network->storage);
    free(network);
}

uint64_t sp_network_next_cycle(const sp_network *network)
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

void sp_network_run(sp_network *network, uint64_t end)
{
    for (uint64_t next; (next = sp_network_next_cycle(network)) < end; network->now++) {
        network->now = next;
        network->out_of_memory |= !make_room(network);
        if (network->out_of_memory)
            return;
        sp_interfaces_step(network);
        sp_routers_step(network);
    }
}
