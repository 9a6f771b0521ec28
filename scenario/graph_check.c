/* Settings of a graph that cannot hold together. */
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "scenario/config_check.h"
#include "scenario/network/graph_layout.h"

static bool check_delay(const sp_delay_model *model, const char *key, sp_error *error)
{
    bool is_uniform = model->type == SP_UNIFORM_DELAY;
    if (model->type == SP_NO_DELAY)
        return true;
    if (model->mean_ns.known == is_uniform || model->max_ns.known != is_uniform ||
        (model->type == SP_FIXED_DELAY && model->min_ns.known))
        return sp_fail(error, "%s: expected %s", key,
                       is_uniform                      ? "max_ns, perhaps min_ns, and no mean_ns"
                       : model->type == SP_FIXED_DELAY ? "mean_ns alone"
                                                       : "mean_ns, perhaps min_ns, and no max_ns");
    if (model->min_ns.value > (is_uniform ? model->max_ns : model->mean_ns).value)
        return sp_fail(error, "%s.min_ns: expected at most %s", key,
                       is_uniform ? "max_ns" : "mean_ns");
    return true;
}

static bool check_node(const sp_graph_node_config *node, sp_error *error)
{
    if (!node->id || !node->impl)
        return sp_fail(error, "id: expected an id and an impl");
    if (strpbrk(node->id, ".[]"))
        return sp_fail(error, "id: '%s' has a dot or a bracket; expected none", node->id);
    return check_delay(&node->interval_ns, "interval_ns", error) &&
           check_delay(&node->service_ns, "service_ns", error) &&
           check_delay(&node->delay_model, "delay_model", error) &&
           (!node->switch_config || sp_check_switch(node->switch_config, error));
}

static bool check_subgraph(const sp_subgraph_config *subgraph, sp_error *error)
{
    double period_ps = subgraph->tick_period_ns.value * 1e3;
    if (subgraph->tick_period_ns.known != (subgraph->mode == SP_TICK_MODE))
        return sp_fail(error, "tick_period_ns: expected it with mode: tick, and only then");
    if (subgraph->tick_period_ns.known &&
        !(period_ps > 0.5 && fabs(period_ps - round(period_ps)) <= 1e-12 * period_ps))
        return sp_fail(error, "tick_period_ns: expected a whole number of picoseconds, got %.15g",
                       period_ps);
    return true;
}

static int by_id(const void *left, const void *right, void *subgraphs)
{
    const sp_subgraph_config *all = subgraphs;
    size_t a = *(const size_t *)left;
    size_t b = *(const size_t *)right;
    int order = strcmp(all[a].id, all[b].id);
    return order ? order : (a > b) - (a < b);
}

static bool check_subgraph_ids(const sp_graph_config *graph, sp_arena **arena, sp_error *error)
{
    const sp_subgraph_config *all = graph->subgraphs.items;
    size_t *sorted = sp_arena_take(arena, graph->subgraphs.count, sizeof *sorted);
    if (!sorted)
        return sp_fail(error, "out of memory");
    for (size_t i = 0; i < graph->subgraphs.count; i++)
        sorted[i] = i;
    qsort_r(sorted, graph->subgraphs.count, sizeof *sorted, by_id, (void *)all);
    for (size_t i = 1; i < graph->subgraphs.count; i++)
        if (strcmp(all[sorted[i - 1]].id, all[sorted[i]].id) == 0)
            return sp_fail(error,
                           "graph.subgraphs[%zu].id: '%s' is taken; expected an id of its own",
                           sorted[i], all[sorted[i]].id);
    return true;
}

static bool blame(sp_error *error, const char *list, size_t index)
{
    sp_error_prefix(error, "graph.%s[%zu].", list, index);
    return false;
}

bool sp_graph_check(const sp_scenario *scenario, sp_error *error)
{
    const sp_graph_config *graph = &scenario->graph;
    const sp_traffic_config *traffic = &scenario->traffic;
    if (traffic->pattern || traffic->load.known || traffic->flows.count || traffic->collective.op)
        return sp_fail(error, "traffic: a graph's sources are nodes; expected no traffic");
    if (scenario->events.count)
        return sp_fail(error, "events: only a switch has this; expected a graph without it");
    for (size_t i = 0; i < graph->nodes.count; i++)
        if (!check_node(&graph->nodes.items[i], error))
            return blame(error, "nodes", i);
    for (size_t i = 0; i < graph->subgraphs.count; i++)
        if (!check_subgraph(&graph->subgraphs.items[i], error))
            return blame(error, "subgraphs", i);
    for (size_t i = 0; i < graph->channels.count; i++)
        if (!check_delay(&graph->channels.items[i].delay_model, "delay_model", error))
            return blame(error, "channels", i);
    sp_arena *arena = NULL;
    sp_graph_layout layout;
    bool ok =
        check_subgraph_ids(graph, &arena, error) && sp_graph_lay_out(graph, &arena, &layout, error);
    sp_arena_free(&arena);
    return ok;
}
