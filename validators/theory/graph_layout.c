/* Layer 1 for our own run of a graph: the layout that it ran on, and what its record shows of that
 * layout, are held to the facts that theory derives from the file. */
#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "scenario/network/graph_layout.h"
#include "validators/theory/graph.h"

/* Beyond this, a time in ns no longer holds every picosecond. */
#define EXACT_NS 1e12

static void expect_equal(sp_verdict *verdict, const char *who, const char *what, uint64_t laid,
                         uint64_t derived)
{
    sp_compare(verdict, laid == derived, (double)laid, (double)derived,
               "%s: %s is %" PRIu64 "; the file gives %" PRIu64, who, what, laid, derived);
}

static void compare_nodes(const sp_graph_layout *layout, const sp_graph_facts *facts,
                          sp_verdict *verdict)
{
    for (uint32_t n = 0; n < layout->node_count && verdict->outcome != SP_FAIL; n++) {
        const sp_node_facts *node = &facts->nodes[n];
        const char *id = layout->config->nodes.items[n].id;
        expect_equal(verdict, id, "its index", sp_graph_find(layout, id, strlen(id)), n);
        expect_equal(verdict, id, "the node in its place by name", layout->by_name[node->name_rank],
                     n);
        expect_equal(verdict, id, "its subgraph", layout->subgraph_of[n], node->subgraph);
        expect_equal(verdict, id, "its part", layout->part_of[node->subgraph], node->part);
        expect_equal(verdict, id, "its tick in ps", sp_graph_period_ps(layout, n), node->period_ps);
    }
}

static bool is_port_of(const char *port, const char *end)
{
    const char *dot = strchr(end, '.');
    return dot ? port && strcmp(port, dot + 1) == 0 : !port;
}

static void compare_channels(const sp_graph_layout *layout, const sp_graph_facts *facts,
                             sp_verdict *verdict)
{
    for (size_t c = 0; c < facts->channel_count; c++) {
        const sp_graph_channel *laid = &layout->channels[c];
        const sp_channel_facts *channel = &facts->channels[c];
        const sp_channel_config *config = channel->config;
        bool holds = laid->config == config && laid->from == channel->from &&
                     laid->to == channel->to && is_port_of(laid->from_port, config->from) &&
                     is_port_of(laid->to_port, config->to);
        sp_compare(verdict, holds, !holds, 0, "%s is %sjoined to %s", config->from,
                   holds ? "" : "not ", config->to);
        expect_equal(verdict, config->from, "its channel's least time in ps", laid->least_ps,
                     channel->least_ps);
    }
}

/* Only a registered node may close a loop that takes no time. Which nodes those are is not known
 * here, so a loop that the layout names need only be a true one. */
static void compare_order(const sp_graph_layout *layout, const sp_graph_facts *facts,
                          sp_arena **arena, sp_verdict *verdict)
{
    sp_order order;
    bool *is_taken = sp_arena_take(arena, layout->node_count, sizeof *is_taken);
    if (!is_taken || !sp_graph_rank_nodes(layout, NULL, arena, &order)) {
        sp_verdict_set(verdict, SP_INCONCLUSIVE, "out of memory");
        return;
    }
    bool holds = true;
    for (uint32_t k = 0; k < order.cycle_length; k++) {
        const sp_channel_facts *channel = &facts->channels[order.cycle[k]];
        holds &= !channel->least_ps &&
                 channel->to == facts->channels[order.cycle[(k + 1) % order.cycle_length]].from;
    }
    for (uint32_t n = 0; holds && !order.cycle_length && n < layout->node_count; n++) {
        holds = order.rank[n] < layout->node_count && !is_taken[order.rank[n]];
        is_taken[holds ? order.rank[n] : 0] = true;
    }
    for (size_t c = 0; !order.cycle_length && c < facts->channel_count; c++) {
        const sp_channel_facts *channel = &facts->channels[c];
        holds &= channel->least_ps || order.rank[channel->from] < order.rank[channel->to];
    }
    sp_compare(verdict, holds, !holds, 0, "%s acts after all that reach it in no time",
               holds ? "each node" : "not every node");
}

static void compare_arrival(const sp_graph_node_metrics *seen, sp_real ns, uint64_t period_ps,
                            sp_verdict *verdict)
{
    if (period_ps && ns.known && ns.value < EXACT_NS)
        expect_equal(verdict, seen->id, "an arrival's time past the tick in ps",
                     sp_ps_of_ns(ns.value) % period_ps, 0);
}

static void compare_record(const sp_check_context *context, const sp_graph_facts *facts,
                           sp_verdict *verdict)
{
    const sp_graph_config *config = &context->scenario->graph;
    const sp_graph_metrics *seen = &context->metrics->graph;
    for (size_t n = 0; seen->nodes.count == config->nodes.count && n < seen->nodes.count; n++) {
        const sp_graph_node_metrics *node = &seen->nodes.items[n];
        uint32_t subgraph = facts->nodes[n].subgraph;
        char number[16];
        sp_format(number, sizeof number, "%u", subgraph);
        const char *id = config->subgraphs.count ? config->subgraphs.items[subgraph].id : number;
        if (node->subgraph && strcmp(node->subgraph, id) != 0)
            sp_compare(verdict, false, 1, 0, "%s ran in subgraph %s; the file gives %s", node->id,
                       node->subgraph, id);
        compare_arrival(node, node->first_arrival_ns, facts->nodes[n].period_ps, verdict);
        compare_arrival(node, node->last_arrival_ns, facts->nodes[n].period_ps, verdict);
    }
    for (size_t c = 0; c < sp_min(seen->channels.count, config->channels.count); c++) {
        const sp_channel_facts *channel = &facts->channels[c];
        sp_real longest = seen->channels.items[c].max_latency_ns;
        double most_ns = sp_ns_of_ps(channel->most_ps);
        if (longest.known)
            sp_compare(verdict, longest.value <= most_ns + 1e-6, longest.value, most_ns,
                       "%s to %s took up to %.15g ns; no message can take over %.15g",
                       channel->config->from, channel->config->to, longest.value, most_ns);
    }
}

void sp_graph_check_layout(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_graph_config *config = &context->scenario->graph;
    sp_arena *arena = NULL;
    sp_graph_layout layout;
    sp_graph_facts facts;
    if (context->is_exact && sp_graph_lay_out(config, &arena, &layout, NULL) &&
        sp_graph_facts_of(config, &arena, &facts)) {
        const char *who = "the graph";
        expect_equal(verdict, who, "the number of nodes", layout.node_count, config->nodes.count);
        expect_equal(verdict, who, "the number of channels and edges", layout.channel_count,
                     facts.channel_count);
        expect_equal(verdict, who, "the number of subgraphs", layout.subgraph_count,
                     facts.subgraph_count);
        expect_equal(verdict, who, "the number of parts", layout.part_count, facts.part_count);
        if (verdict->outcome != SP_FAIL) {
            compare_nodes(&layout, &facts, verdict);
            compare_channels(&layout, &facts, verdict);
            compare_order(&layout, &facts, &arena, verdict);
            compare_record(context, &facts, verdict);
        }
        expect_equal(verdict, who, "the lookahead in ps", layout.lookahead_ps, facts.lookahead_ps);
    }
    sp_arena_free(&arena);
    sp_otherwise_needs(verdict, "a graph that switchproof's own model has run");
}
