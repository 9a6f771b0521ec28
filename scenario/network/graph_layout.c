#include "scenario/network/graph_layout.h"

#include <stdlib.h>
#include <string.h>

#include "base/index.h"
#include "base/text.h"
#include "base/units.h"

static const char *id_of(const sp_graph_layout *layout, uint32_t node)
{
    return layout->config->nodes.items[node].id;
}

static int by_id(const void *left, const void *right, void *layout)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    int order = strcmp(id_of(layout, a), id_of(layout, b));
    return order ? order : (a > b) - (a < b);
}

static bool sort_names(sp_graph_layout *layout, sp_error *error)
{
    for (uint32_t node = 0; node < layout->node_count; node++)
        layout->by_name[node] = node;
    qsort_r(layout->by_name, layout->node_count, sizeof *layout->by_name, by_id, layout);
    for (const uint32_t *node = layout->by_name + 1; node < layout->by_name + layout->node_count;
         node++)
        if (strcmp(id_of(layout, node[-1]), id_of(layout, *node)) == 0)
            return sp_fail(error, "graph.nodes[%u].id: '%s' is taken; expected an id of its own",
                           *node, id_of(layout, *node));
    return true;
}

uint32_t sp_graph_find(const sp_graph_layout *layout, const char *name, size_t length)
{
    for (uint32_t low = 0, high = layout->node_count; low < high;) {
        uint32_t middle = (low + high) / 2;
        const char *id = id_of(layout, layout->by_name[middle]);
        int order = strncmp(id, name, length);
        if (!order && !id[length])
            return layout->by_name[middle];
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return layout->node_count;
}

static bool find_node(const sp_graph_layout *layout, const char *name, size_t length,
                      uint32_t *node, sp_error *error)
{
    *node = sp_graph_find(layout, name, length);
    if (*node < layout->node_count)
        return true;
    char wanted[128];
    sp_format(wanted, sizeof wanted, "%.*s", (int)length, name);
    const char *nearest = id_of(layout, 0);
    for (uint32_t other = 1; other < layout->node_count; other++)
        if (sp_edit_distance(wanted, id_of(layout, other)) < sp_edit_distance(wanted, nearest))
            nearest = id_of(layout, other);
    return sp_fail(error, "there is no node '%s'; expected a known one: did you mean '%s'?", wanted,
                   nearest);
}

const char *sp_graph_channel_key(const sp_graph_config *config, uint32_t channel,
                                 char key[SP_CHANNEL_KEY_SIZE])
{
    bool is_edge = channel >= config->channels.count;
    sp_format(key, SP_CHANNEL_KEY_SIZE, "graph.%s[%zu]", is_edge ? "edges" : "channels",
              channel - (is_edge ? config->channels.count : 0));
    return key;
}

static bool find_end(const sp_graph_layout *layout, const char *end, uint32_t *node,
                     const char **port, sp_error *error)
{
    size_t length = strcspn(end, ".");
    *port = end[length] ? end + length + 1 : NULL;
    return find_node(layout, end, length, node, error);
}

static bool find_channels(sp_graph_layout *layout, sp_error *error)
{
    const sp_graph_config *config = layout->config;
    char key[SP_CHANNEL_KEY_SIZE];
    for (uint32_t c = 0; c < layout->channel_count; c++) {
        sp_graph_channel *channel = &layout->channels[c];
        bool is_edge = c >= config->channels.count;
        channel->config =
            is_edge ? &config->edges.items[c - config->channels.count] : &config->channels.items[c];
        bool has_start =
            find_end(layout, channel->config->from, &channel->from, &channel->from_port, error);
        if (!has_start ||
            !find_end(layout, channel->config->to, &channel->to, &channel->to_port, error)) {
            sp_error_prefix(error, "%s.%s: ", sp_graph_channel_key(config, c, key),
                            has_start ? "to" : "from");
            return false;
        }
        if (is_edge ? !channel->from_port != !channel->to_port
                    : !channel->from_port || !channel->to_port)
            return sp_fail(error, "%s.%s: '%s' names no port; expected NODE.PORT",
                           sp_graph_channel_key(config, c, key), channel->from_port ? "to" : "from",
                           channel->from_port ? channel->config->to : channel->config->from);
    }
    return true;
}

static bool make_subgraphs(sp_graph_layout *layout, sp_arc *arcs, sp_arena **arena)
{
    for (uint32_t c = 0; c < layout->channel_count; c++)
        arcs[c] = c < layout->config->channels.count
                      ? (sp_arc){SP_NO_KEY, SP_NO_KEY}
                      : (sp_arc){layout->channels[c].from, layout->channels[c].to};
    layout->subgraph_of = sp_groups_of(arcs, layout->channel_count, layout->node_count, arena,
                                       &layout->subgraph_count);
    sp_subgraph_config *made = sp_arena_take(arena, layout->subgraph_count, sizeof *made);
    layout->subgraphs = made;
    for (uint32_t s = 0; made && s < layout->subgraph_count; s++) {
        char id[16];
        sp_format(id, sizeof id, "%u", s);
        made[s].id = sp_arena_text(arena, id);
        if (!made[s].id)
            return false;
    }
    return made && layout->subgraph_of;
}

static bool place_nodes(sp_graph_layout *layout, sp_error *error)
{
    memset(layout->subgraph_of, 0xff, layout->node_count * sizeof *layout->subgraph_of);
    for (uint32_t s = 0; s < layout->subgraph_count; s++)
        for (size_t i = 0; i < layout->subgraphs[s].nodes.count; i++) {
            const char *name = layout->subgraphs[s].nodes.items[i];
            uint32_t node;
            if (find_node(layout, name, strlen(name), &node, error)) {
                if (layout->subgraph_of[node] == SP_NO_KEY) {
                    layout->subgraph_of[node] = s;
                    continue;
                }
                sp_error_set(error, "'%s' is in subgraph %s already; expected it in only one", name,
                             layout->subgraphs[layout->subgraph_of[node]].id);
            }
            sp_error_prefix(error, "graph.subgraphs[%u].nodes[%zu]: ", s, i);
            return false;
        }
    for (uint32_t node = 0; node < layout->node_count; node++)
        if (layout->subgraph_of[node] == SP_NO_KEY)
            return sp_fail(error, "graph.nodes[%u]: '%s' is in no subgraph; expected it in one",
                           node, id_of(layout, node));
    return true;
}

uint64_t sp_graph_period_ps(const sp_graph_layout *layout, uint32_t node)
{
    const sp_subgraph_config *subgraph = &layout->subgraphs[layout->subgraph_of[node]];
    return subgraph->mode == SP_TICK_MODE ? sp_ps_of_ns(subgraph->tick_period_ns.value) : 0;
}

uint64_t sp_delay_least_ps(const sp_delay_model *model)
{
    return sp_ps_of_ns(model->type == SP_FIXED_DELAY ? model->mean_ns.value : model->min_ns.value);
}

/* A sender acts on multiples of its own period. Counted from the receiver's last tick, those are
 * multiples of the two periods' greatest common divisor. FloorToTick takes back the most from the
 * message that falls due latest within a tick. */
static uint64_t least_ps_of(const sp_graph_layout *layout, const sp_graph_channel *channel)
{
    uint64_t least_ps = sp_ps_of_ns(channel->config->base_latency_ns) +
                        sp_delay_least_ps(&channel->config->delay_model);
    uint64_t period_ps = sp_graph_period_ps(layout, channel->to);
    if (!period_ps || channel->config->time_alignment != SP_FLOOR_TO_TICK)
        return least_ps;
    uint64_t divisor = sp_max(sp_graph_period_ps(layout, channel->from), 1);
    for (uint64_t other = period_ps; other;) {
        uint64_t rest = divisor % other;
        divisor = other;
        other = rest;
    }
    return least_ps - sp_min(least_ps, period_ps - divisor + least_ps % divisor);
}

static bool refuse_cycle(const sp_graph_layout *layout, const sp_order *order, sp_error *error)
{
    char subgraphs[SP_MESSAGE_SIZE / 4] = "";
    char channels[SP_MESSAGE_SIZE / 2] = "";
    for (uint32_t k = 0; k < order->cycle_length; k++) {
        const sp_graph_channel *channel = &layout->channels[order->cycle[k]];
        sp_append(subgraphs, sizeof subgraphs, "%s -> ",
                  layout->subgraphs[layout->subgraph_of[channel->from]].id);
        sp_append(channels, sizeof channels, "%s%s to %s", k ? ", " : "", channel->config->from,
                  channel->config->to);
    }
    return sp_fail(
        error,
        "graph.channels[%u]: a zero-latency cycle joins subgraphs %s%s (%s); expected "
        "one of these channels to take some time, even after FloorToTick",
        order->cycle[0], subgraphs,
        layout->subgraphs[layout->subgraph_of[layout->channels[order->cycle[0]].from]].id,
        channels);
}

static bool make_parts(sp_graph_layout *layout, sp_arc *arcs, sp_arena **arena, sp_error *error)
{
    char key[SP_CHANNEL_KEY_SIZE];
    for (uint32_t c = 0; c < layout->channel_count; c++) {
        sp_graph_channel *channel = &layout->channels[c];
        sp_arc arc = {layout->subgraph_of[channel->from], layout->subgraph_of[channel->to]};
        if (arc.from != arc.to && c >= layout->config->channels.count)
            return sp_fail(error,
                           "%s: '%s' and '%s' are in different subgraphs; expected a channel",
                           sp_graph_channel_key(layout->config, c, key),
                           id_of(layout, channel->from), id_of(layout, channel->to));
        channel->least_ps = least_ps_of(layout, channel);
        arcs[c] = arc.from == arc.to || channel->least_ps ? (sp_arc){SP_NO_KEY, SP_NO_KEY} : arc;
    }
    sp_order order;
    layout->part_of = sp_groups_of(arcs, layout->channel_count, layout->subgraph_count, arena,
                                   &layout->part_count);
    if (!layout->part_of ||
        !sp_order_of(arcs, layout->channel_count, layout->subgraph_count, arena, &order))
        return sp_fail(error, "out of memory");
    for (const sp_graph_channel *channel = layout->channels;
         channel < layout->channels + layout->channel_count; channel++)
        if (layout->part_of[layout->subgraph_of[channel->from]] !=
            layout->part_of[layout->subgraph_of[channel->to]])
            layout->lookahead_ps = sp_min(layout->lookahead_ps, channel->least_ps);
    return !order.cycle_length || refuse_cycle(layout, &order, error);
}

bool sp_graph_lay_out(const sp_graph_config *config, sp_arena **arena, sp_graph_layout *layout,
                      sp_error *error)
{
    size_t nodes = config->nodes.count;
    size_t channels = config->channels.count + config->edges.count;
    if (!nodes || nodes > SP_MAX_NODES)
        return sp_fail(error, "graph.nodes: expected 1 to %d nodes", SP_MAX_NODES);
    *layout =
        (sp_graph_layout){config,
                          (uint32_t)nodes,
                          (uint32_t)config->subgraphs.count,
                          (uint32_t)channels,
                          .by_name = sp_arena_take(arena, nodes, sizeof(uint32_t)),
                          .subgraph_of = sp_arena_take(arena, nodes, sizeof(uint32_t)),
                          .subgraphs = config->subgraphs.items,
                          .channels = sp_arena_take(arena, channels, sizeof(sp_graph_channel)),
                          .lookahead_ps = UINT64_MAX};
    sp_arc *arcs = sp_arena_take(arena, channels, sizeof *arcs);
    if (!layout->by_name || !layout->subgraph_of || !layout->channels || !arcs)
        return sp_fail(error, "out of memory");
    if (!sort_names(layout, error) || !find_channels(layout, error))
        return false;
    for (size_t i = 0; i < config->logging.nodes.count; i++) {
        const char *name = config->logging.nodes.items[i];
        uint32_t node;
        if (!find_node(layout, name, strlen(name), &node, error)) {
            sp_error_prefix(error, "graph.logging.nodes[%zu]: ", i);
            return false;
        }
    }
    if (!config->subgraphs.count && !make_subgraphs(layout, arcs, arena))
        return sp_fail(error, "out of memory");
    return (!config->subgraphs.count || place_nodes(layout, error)) &&
           make_parts(layout, arcs, arena, error);
}

/* What a registered node sends was settled at an earlier instant, so nothing waits for it. */
bool sp_graph_rank_nodes(const sp_graph_layout *layout, const bool *is_registered, sp_arena **arena,
                         sp_order *order)
{
    sp_arc *arcs = sp_arena_take(arena, layout->channel_count, sizeof *arcs);
    for (uint32_t c = 0; arcs && c < layout->channel_count; c++) {
        const sp_graph_channel *channel = &layout->channels[c];
        bool takes_time = channel->least_ps ||
                          (channel->from_port && is_registered && is_registered[channel->from]);
        arcs[c] =
            takes_time ? (sp_arc){SP_NO_KEY, SP_NO_KEY} : (sp_arc){channel->from, channel->to};
    }
    return arcs && sp_order_of(arcs, layout->channel_count, layout->node_count, arena, order);
}
