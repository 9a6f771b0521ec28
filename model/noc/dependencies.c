/* Decides whether a routing can deadlock, by Dally and Seitz's theorem: it cannot if the graph of
 * its channel dependencies has no cycle. One channel depends on another if some packet may hold the
 * first while it waits for the second. The graph is built by asking the routing function itself,
 * for every source, destination and random choice.
 *
 * The VCs of a class are alike, so the first stands for all. Adaptive routing is judged on its
 * escape VCs, by Duato's theorem, since a packet can always turn to them and then never leaves. */
#include "base/text.h"
#include "model/noc/routing/routing.h"

enum { UNUSED, USED, ON_PATH, DONE };

typedef struct {
    const sp_network *network;
    size_t words;    /* of a set of a router's outputs */
    uint64_t *edges; /* for each channel, the outputs that it may wait for */
    uint8_t *marks;
    uint64_t *seen; /* for each channel and state of a packet, the last walk that was there */
    uint64_t walk;
    uint32_t *path, *tried; /* the search for a cycle: its channels, and each one's next output */
    uint64_t channel_count, edge_count;
} graph;

static size_t index_of(const graph *all, const sp_channel *channel)
{
    return (size_t)(channel - all->network->all_channels);
}

static void add_edge(graph *all, const sp_channel *input, uint32_t port, uint32_t vc)
{
    const sp_network *network = all->network;
    uint8_t *mark = &all->marks[index_of(all, sp_outputs_of(network, input->router, port) + vc)];
    all->channel_count += *mark == UNUSED;
    *mark = USED;
    if (sp_is_from_node(network, input))
        return;
    uint32_t output = port * network->config.vcs + vc;
    uint64_t *word = &all->edges[index_of(all, input) * all->words + output / 64];
    all->edge_count += !(*word >> output % 64 & 1);
    *word |= UINT64_C(1) << output % 64;
}

/* Follows a packet until it leaves, or joins the way of an earlier one with the same plan. */
static void follow(graph *all, const sp_channel *input, sp_mesh_packet packet)
{
    const sp_network *network = all->network;
    for (;;) {
        uint64_t *seen = &all->seen[4 * index_of(all, input) + 2 * (size_t)packet.is_on_last_leg +
                                    packet.is_upper];
        if (*seen == all->walk)
            return;
        *seen = all->walk;
        sp_route route = network->routing->route(network, input, &packet);
        if (route.port >= network->layout.link_ports)
            return;
        add_edge(all, input, route.port, route.first_vc);
        input = sp_outputs_of(network, input->router, route.port) + route.first_vc;
    }
}

/* Without an escape, a packet may take any port of its route. Every router is some node's own, so
 * the pairs of links that begin at a source are all that there are. */
static void follow_adaptively(graph *all, const sp_channel *input, sp_mesh_packet packet)
{
    const sp_network *network = all->network;
    SP_FOR_EACH_BIT (port, network->routing->route(network, input, &packet).adaptive_ports) {
        const sp_channel *next = sp_outputs_of(network, input->router, (uint32_t)port);
        add_edge(all, input, (uint32_t)port, 0);
        SP_FOR_EACH_BIT (onward, network->routing->route(network, next, &packet).adaptive_ports)
            add_edge(all, next, (uint32_t)onward, 0);
    }
}

/* A route depends on the routers at its ends, so each router's first node stands for its others. */
static void follow_from_all(graph *all, sp_mesh_packet packet)
{
    const sp_network *network = all->network;
    all->walk++;
    for (packet.from = 0; packet.from < network->nodes; packet.from++)
        if (network->layout.sources[packet.from].port == network->layout.link_ports)
            (network->escape_vcs ? follow : follow_adaptively)(
                all, network->interfaces[packet.from].channels, packet);
}

static void add_all_routes(graph *all)
{
    /* Between them, these settle the ties of two neighbouring dimensions in every way. */
    static const uint8_t coins[] = {0x00, 0xff, 0x55, 0xaa};
    const sp_network *network = all->network;
    size_t tosses = network->config.topology == SP_MESH_TORUS ? SP_LENGTH(coins) : 1;
    for (uint32_t to = 0; to < network->nodes; to++) {
        if (network->layout.sinks[to].port != network->layout.link_ports)
            continue;
        for (size_t toss = 0; toss < tosses; toss++) {
            sp_mesh_packet packet = {.to = to, .coins = coins[toss]};
            for (; packet.plan < network->plans; packet.plan++)
                follow_from_all(all, packet);
            if (network->routing->revise)
                follow_from_all(
                    all, (sp_mesh_packet){.to = to, .coins = coins[toss], .is_on_last_leg = true});
        }
    }
}

static void describe_cycle(const graph *all, size_t depth, size_t closing, char *text, size_t size)
{
    const sp_network *network = all->network;
    size_t first = 0;
    while (all->path[first] != closing)
        first++;
    sp_format(text, size, "%zu channels: ", depth - first);
    for (size_t i = first; i < depth; i++) {
        sp_append_channel(network, &network->all_channels[all->path[i]], text, size);
        sp_append(text, size, " -> ");
    }
    sp_append_channel(network, &network->all_channels[closing], text, size);
}

/* A depth-first search meets a channel of its own path only round a cycle. */
static void search_from(graph *all, uint32_t start, char *text, size_t size)
{
    const sp_network *network = all->network;
    size_t depth = 1;
    all->path[0] = start;
    while (depth && !text[0]) {
        uint32_t here = all->path[depth - 1];
        uint32_t output = all->tried[here]++;
        all->marks[here] = output == network->channels ? DONE : ON_PATH;
        if (output == network->channels) {
            depth--;
        } else if (all->edges[here * all->words + output / 64] >> output % 64 & 1) {
            uint32_t vcs = network->config.vcs;
            size_t next = index_of(
                all, sp_outputs_of(network, network->all_channels[here].router, output / vcs) +
                         output % vcs);
            if (all->marks[next] == ON_PATH)
                describe_cycle(all, depth, next, text, size);
            else if (all->marks[next] == USED)
                all->path[depth++] = (uint32_t)next;
        }
    }
}

bool sp_network_check_dependencies(const sp_network *network, sp_metrics *metrics)
{
    enum { TEXT_BYTES = 4096 };
    size_t count = network->channel_count;
    sp_arena *arena = NULL;
    graph all = {network, .words = sp_ports_words(network->channels)};
    all.edges = sp_arena_take(&arena, count * all.words, sizeof *all.edges);
    all.marks = sp_arena_take(&arena, count, sizeof *all.marks);
    all.seen = sp_arena_take(&arena, 4 * count, sizeof *all.seen);
    all.path = sp_arena_take(&arena, count, sizeof *all.path);
    all.tried = sp_arena_take(&arena, count, sizeof *all.tried);
    char *text = sp_arena_take(&metrics->storage, TEXT_BYTES, 1);
    bool ok = all.edges && all.marks && all.seen && all.path && all.tried && text;
    if (ok) {
        add_all_routes(&all);
        for (uint32_t start = 0; start < count; start++)
            if (all.marks[start] == USED)
                search_from(&all, start, text, TEXT_BYTES);
        metrics->dependencies.channels = sp_count_of(all.channel_count);
        metrics->dependencies.edges = sp_count_of(all.edge_count);
        metrics->dependencies.cycle = text[0] ? text : NULL;
    }
    sp_arena_free(&arena);
    return ok;
}
