/* Makes the parts, and has each node's kind make the node. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/engine/random.h"
#include "model/graph/kinds/kinds.h"
#include "model/graph/state.h"

static const sp_graph_kind *const built_in[] = {
    &sp_trace_source_kind, &sp_source_kind,      &sp_sink_kind,
    &sp_behavioral_kind,   &sp_truth_table_kind, &sp_probabilistic_kind,
    &sp_switch_kind,       &sp_router_kind,      &sp_nic_kind};

static const sp_graph_kind *kind_at(sp_graph_kinds kinds, size_t index)
{
    return index < kinds.count                         ? &kinds.items[index]
           : index - kinds.count < SP_LENGTH(built_in) ? built_in[index - kinds.count]
                                                       : NULL;
}

/* The caller's kinds come first, so that one of them can stand in for one of ours. */
static bool find_kind(sp_graph_kinds kinds, sp_graph_node *node, sp_error *error)
{
    const char *impl = node->setup.config->impl;
    char names[SP_MESSAGE_SIZE / 2] = "";
    for (size_t i = 0; (node->kind = kind_at(kinds, i)); i++)
        if (strcmp(node->kind->name, impl) == 0)
            return true;
    for (size_t i = 0; kind_at(kinds, i); i++)
        sp_append(names, sizeof names, "%s%s", i ? ", " : "", kind_at(kinds, i)->name);
    return sp_fail(error, "impl: there is no kind of node '%s'; expected one of %s", impl, names);
}

static bool check_params(const sp_graph_node *node, sp_error *error)
{
    const sp_dut_pairs *params = &node->setup.config->params;
    const char *const *known = node->kind->params;
    for (size_t i = 0; i < params->count; i++) {
        const char *name = params->items[i].name;
        int index = known ? sp_name_index(known, name) : -1;
        if (index >= 0 && strcmp(known[index], name) == 0)
            continue;
        char names[SP_MESSAGE_SIZE / 2] = "";
        sp_append_names(names, sizeof names,
                        known && *known ? known : (const char *[]){"none", NULL});
        return sp_fail(error, "params.%s: unknown to a %s; expected %s", name, node->kind->name,
                       names);
    }
    return true;
}

static bool check_unique(sp_texts ports, const char *key, sp_error *error)
{
    for (size_t i = 0; i < ports.count; i++)
        for (size_t j = 0; j < i; j++)
            if (strcmp(ports.items[i], ports.items[j]) == 0)
                return sp_fail(error, "%s: '%s' is listed twice", key, ports.items[i]);
    return true;
}

static bool create(sp_graph *graph, sp_graph_kinds kinds, sp_graph_node *node, sp_error *error)
{
    sp_graph_setup *setup = &node->setup;
    if (!find_kind(kinds, node, error) || !check_params(node, error) ||
        !check_unique(setup->config->inputs, "inputs", error) ||
        !check_unique(setup->config->outputs, "outputs", error))
        return false;
    setup->context = node->kind->context;
    setup->state = sp_arena_take(setup->arena, 1, node->kind->state_size);
    if (!setup->state)
        return sp_fail(error, "impl: out of memory");
    if (!node->kind->create(setup, error))
        return false;
    if (setup->is_endless && !graph->config->engine.max_time_ns.known)
        return sp_fail(error, "impl: '%s' never comes to rest; expected graph.max_time_ns",
                       setup->config->id);
    node->inputs = sp_arena_take(setup->arena, setup->inputs.count, sizeof *node->inputs);
    return node->inputs || sp_fail(error, "impl: out of memory");
}

static void place(sp_graph *graph, uint32_t index)
{
    const sp_graph_layout *layout = &graph->layout;
    const sp_graph_node_config *config = &graph->config->nodes.items[index];
    uint32_t subgraph = layout->subgraph_of[index];
    uint64_t name_hash = sp_name_hash(0, config->id);
    uint64_t random = sp_random_stream(graph->scenario->seed, SP_STREAM_SOURCE, name_hash);
    uint64_t seed = sp_random_next(&random) >> 1;
    graph->nodes[index] = (sp_graph_node){
        .part = &graph->parts[layout->part_of[subgraph]],
        .setup = {graph->scenario, config, .tick_period_ps = sp_graph_period_ps(layout, index),
                  .seed = seed, .arena = &graph->storage, .first_wake_ps = SP_NO_WAKE},
        .index = index,
        .wake_ps = SP_NEVER,
        .random = random,
        .name_hash = name_hash,
        .is_logged = graph->config->logging.enabled && !graph->config->logging.nodes.count,
        .tally = &graph->tallies.nodes[index],
        .subgraph = &graph->tallies.subgraphs[subgraph]};
    graph->nodes[index].part->node_count++;
}

static bool make_tallies(sp_graph *graph)
{
    const sp_graph_layout *layout = &graph->layout;
    sp_graph_tallies *tallies = &graph->tallies;
    tallies->size = sizeof(sp_histogram) + layout->node_count * sizeof(sp_node_tally) +
                    layout->subgraph_count * sizeof(sp_activity_tally) +
                    layout->channel_count * sizeof(sp_channel_tally);
    tallies->at_ends = sp_arena_take(&graph->storage, 1, tallies->size);
    if (!tallies->at_ends)
        return false;
    tallies->nodes = (sp_node_tally *)(tallies->at_ends + 1);
    tallies->subgraphs = (sp_activity_tally *)(tallies->nodes + layout->node_count);
    tallies->channels = (sp_channel_tally *)(tallies->subgraphs + layout->subgraph_count);
    return true;
}

static bool make_parts(sp_graph *graph)
{
    const sp_graph_layout *layout = &graph->layout;
    graph->nodes = sp_arena_take(&graph->storage, layout->node_count, sizeof *graph->nodes);
    graph->channels =
        sp_arena_take(&graph->storage, layout->channel_count, sizeof *graph->channels);
    graph->parts =
        aligned_alloc(_Alignof(sp_graph_part), layout->part_count * sizeof *graph->parts);
    for (uint32_t p = 0; graph->parts && p < layout->part_count; p++)
        graph->parts[p] = (sp_graph_part){.graph = graph};
    if (!graph->nodes || !graph->channels || !graph->parts || !make_tallies(graph))
        return false;
    for (uint32_t n = 0; n < layout->node_count; n++)
        place(graph, n);
    /* Ids stay exact in a double, and do not depend on the order of the file. */
    for (uint32_t k = 0; k < layout->node_count; k++)
        graph->nodes[layout->by_name[k]].next_id = (uint64_t)k << 32;
    for (size_t i = 0; i < graph->config->logging.nodes.count; i++) {
        const char *name = graph->config->logging.nodes.items[i];
        graph->nodes[sp_graph_find(layout, name, strlen(name))].is_logged =
            graph->config->logging.enabled;
    }
    for (sp_graph_part *part = graph->parts; part < graph->parts + layout->part_count; part++) {
        part->event_queue =
            sp_arena_take(&graph->storage, part->node_count, sizeof(sp_graph_node *));
        if (!part->event_queue)
            return false;
    }
    return true;
}

bool sp_graph_build(sp_graph *graph, const sp_scenario *scenario, sp_graph_kinds kinds,
                    sp_error *error)
{
    const sp_graph_config *config = &scenario->graph;
    bool is_bounded = config->engine.max_time_ns.known || !config->max_activations;
    *graph = (sp_graph){scenario, config,
                        .most_activations = is_bounded ? UINT64_MAX : config->max_activations};
    if (!sp_graph_lay_out(config, &graph->storage, &graph->layout, error))
        return false;
    if (!make_parts(graph))
        return sp_fail(error, "out of memory");
    sp_graph_node *end = graph->nodes + graph->layout.node_count;
    for (sp_graph_node *node = graph->nodes; node < end; node++)
        if (!create(graph, kinds, node, error)) {
            sp_error_prefix(error, "graph.nodes[%u].", node->index);
            return sp_graph_locate(node->setup.config->where, error);
        }
    if (!sp_graph_wire(graph, error))
        return false;
    for (sp_graph_node *node = graph->nodes; node < end; node++)
        if (node->setup.first_wake_ps != SP_NO_WAKE)
            sp_graph_wake(node, node->setup.first_wake_ps);
    return true;
}

void sp_graph_free(sp_graph *graph)
{
    for (uint32_t n = 0; graph->nodes && n < graph->layout.node_count; n++) {
        sp_graph_node *node = &graph->nodes[n];
        if (node->setup.state && node->kind->destroy)
            node->kind->destroy(node->setup.state);
        for (size_t i = 0; node->inputs && i < node->setup.inputs.count; i++)
            free(node->inputs[i].items);
        sp_samples_free(&node->samples);
    }
    for (uint32_t c = 0; graph->channels && c < graph->layout.channel_count; c++)
        free(graph->channels[c].backlog.items);
    for (uint32_t p = 0; graph->parts && p < graph->layout.part_count; p++) {
        free(graph->parts[p].events.items);
        free(graph->parts[p].log);
    }
    free(graph->parts);
    sp_arena_free(&graph->storage);
}
