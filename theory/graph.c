#include "theory/graph.h"

#include <stdlib.h>
#include <string.h>

#include "base/units.h"

typedef struct {
    const char *text;
    size_t length;
    uint32_t node;
} name;

typedef struct {
    uint32_t a, b;
} pair;

static int by_text(const void *left, const void *right)
{
    const name *a = left;
    const name *b = right;
    int order = memcmp(a->text, b->text, sp_min(a->length, b->length));
    return order ? order : (a->length > b->length) - (a->length < b->length);
}

/* `end` is NODE or NODE.PORT. */
static bool find(const sp_graph_config *graph, const name *names, const char *end, uint32_t *node)
{
    name wanted = {end, .length = strcspn(end, ".")};
    const name *found = bsearch(&wanted, names, graph->nodes.count, sizeof *names, by_text);
    *node = found ? found->node : 0;
    return found;
}

/* Numbers the connected components, and returns how many there are. Every member ends up with the
 * lowest label that it can reach. */
static uint32_t label_components(const pair *pairs, size_t pair_count, uint32_t *label,
                                 uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        label[i] = i;
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (size_t p = 0; p < pair_count; p++) {
            uint32_t a = label[pairs[p].a];
            uint32_t b = label[pairs[p].b];
            has_changed |= a != b;
            label[a] = label[b] = (uint32_t)sp_min(label[a], label[b]);
        }
        for (uint32_t i = 0; i < count; i++)
            label[i] = label[label[i]];
    }
    uint32_t components = 0;
    for (uint32_t i = 0; i < count; i++)
        label[i] = label[i] == i ? components++ : label[label[i]];
    return components;
}

static uint64_t common_divisor(uint64_t a, uint64_t b)
{
    while (a && b) {
        a %= b;
        b = a ? b % a : b;
    }
    return a + b;
}

static void time_channel(const sp_graph_facts *facts, sp_channel_facts *channel)
{
    const sp_channel_config *config = channel->config;
    const sp_delay_model *delay = &config->delay_model;
    uint64_t base_ps = sp_ps_of_ns(config->base_latency_ns);
    uint64_t period_ps = facts->nodes[channel->to].period_ps;
    bool is_fixed = delay->type == SP_FIXED_DELAY;
    bool is_bounded = delay->type != SP_EXPONENTIAL_DELAY && !config->bandwidth_gbps.known;
    channel->least_ps = base_ps + sp_ps_of_ns((is_fixed ? delay->mean_ns : delay->min_ns).value);
    channel->most_ps = base_ps + sp_ps_of_ns((is_fixed ? delay->mean_ns : delay->max_ns).value);
    if (period_ps && config->time_alignment == SP_CEIL_TO_TICK)
        channel->most_ps += period_ps - 1;
    if (!is_bounded)
        channel->most_ps = UINT64_MAX;
    if (!period_ps || config->time_alignment != SP_FLOOR_TO_TICK)
        return;
    /* Both ends act on one grid, so the time taken is a whole number of its steps. It is the first
     * such number that flooring, which takes back less than a tick, can give. */
    uint64_t sender_ps = facts->nodes[channel->from].period_ps;
    uint64_t step_ps = sender_ps ? common_divisor(sender_ps, period_ps) : 1;
    channel->least_ps = channel->least_ps < period_ps
                            ? 0
                            : ((channel->least_ps - period_ps) / step_ps + 1) * step_ps;
}

static bool find_ends(const sp_graph_config *graph, const name *names, sp_graph_facts *facts)
{
    bool ok = true;
    for (size_t c = 0; c < facts->channel_count; c++) {
        sp_channel_facts *channel = &facts->channels[c];
        channel->config = c < graph->channels.count
                              ? &graph->channels.items[c]
                              : &graph->edges.items[c - graph->channels.count];
        ok &= find(graph, names, channel->config->from, &channel->from);
        ok &= find(graph, names, channel->config->to, &channel->to);
    }
    for (uint32_t s = 0; s < graph->subgraphs.count; s++) {
        const sp_subgraph_config *subgraph = &graph->subgraphs.items[s];
        for (size_t i = 0; i < subgraph->nodes.count; i++) {
            uint32_t node;
            ok &= find(graph, names, subgraph->nodes.items[i], &node);
            facts->nodes[node].subgraph = s;
            facts->nodes[node].period_ps = sp_ps_of_ns(subgraph->tick_period_ns.value);
        }
    }
    return ok;
}

static void find_groups(const sp_graph_config *graph, pair *pairs, uint32_t *label,
                        sp_graph_facts *facts)
{
    sp_node_facts *nodes = facts->nodes;
    const sp_channel_facts *channels = facts->channels;
    size_t count = 0;
    if (!facts->subgraph_count) {
        for (size_t c = graph->channels.count; c < facts->channel_count; c++)
            pairs[count++] = (pair){channels[c].from, channels[c].to};
        facts->subgraph_count = label_components(pairs, count, label, (uint32_t)graph->nodes.count);
        for (size_t n = 0; n < graph->nodes.count; n++)
            nodes[n].subgraph = label[n];
    }
    count = 0;
    for (size_t c = 0; c < facts->channel_count; c++)
        if (!channels[c].least_ps)
            pairs[count++] =
                (pair){nodes[channels[c].from].subgraph, nodes[channels[c].to].subgraph};
    facts->part_count = label_components(pairs, count, label, facts->subgraph_count);
    for (size_t n = 0; n < graph->nodes.count; n++)
        nodes[n].part = label[nodes[n].subgraph];
    for (size_t c = 0; c < facts->channel_count; c++)
        if (nodes[channels[c].from].part != nodes[channels[c].to].part)
            facts->lookahead_ps = sp_min(facts->lookahead_ps, channels[c].least_ps);
}

bool sp_graph_facts_of(const sp_graph_config *graph, sp_arena **arena, sp_graph_facts *facts)
{
    size_t nodes = graph->nodes.count;
    size_t channels = graph->channels.count + graph->edges.count;
    *facts = (sp_graph_facts){sp_arena_take(arena, nodes, sizeof *facts->nodes),
                              sp_arena_take(arena, channels, sizeof *facts->channels), channels,
                              (uint32_t)graph->subgraphs.count, .lookahead_ps = UINT64_MAX};
    name *names = sp_arena_take(arena, nodes, sizeof *names);
    pair *pairs = sp_arena_take(arena, channels, sizeof *pairs);
    uint32_t *label = sp_arena_take(arena, nodes + graph->subgraphs.count, sizeof *label);
    if (!nodes || !facts->nodes || !facts->channels || !names || !pairs || !label)
        return false;
    for (uint32_t n = 0; n < nodes; n++)
        names[n] = (name){graph->nodes.items[n].id, strlen(graph->nodes.items[n].id), n};
    qsort(names, nodes, sizeof *names, by_text);
    for (uint32_t rank = 0; rank < nodes; rank++)
        facts->nodes[names[rank].node].name_rank = rank;
    if (!find_ends(graph, names, facts))
        return false;
    for (size_t c = 0; c < channels; c++)
        time_channel(facts, &facts->channels[c]);
    find_groups(graph, pairs, label, facts);
    return true;
}
