/* Joins the ports of the nodes, and puts the nodes in dependency order. */
#include <string.h>

#include "base/text.h"
#include "model/engine/random.h"
#include "model/graph/state.h"

enum { MOST_NAMED_PORTS = 24 };

bool sp_graph_locate(const char *where, sp_error *error)
{
    if (where)
        sp_error_prefix(error, "%s: ", where);
    return false;
}

uint64_t sp_name_hash(uint64_t hash, const char *name)
{
    do
        hash = sp_scramble(hash + SP_GOLDEN_GAMMA + (unsigned char)*name);
    while (*name++);
    return hash;
}

static bool find_port(const sp_graph_node *node, bool is_input, const char *name, uint32_t *port,
                      sp_error *error)
{
    sp_texts ports = is_input ? node->setup.inputs : node->setup.outputs;
    for (*port = 0; *port < ports.count; ++*port)
        if (strcmp(ports.items[*port], name) == 0)
            return true;
    char names[SP_MESSAGE_SIZE / 2] = "";
    for (size_t i = 0; i < ports.count; i++)
        if (i < MOST_NAMED_PORTS || i + 1 == ports.count)
            sp_append(names, sizeof names, "%s%s",
                      i > MOST_NAMED_PORTS ? " ... "
                      : i                  ? ", "
                                           : "",
                      ports.items[i]);
    return sp_fail(error, "%s: '%s' has no %s '%s'; %s%s", is_input ? "to" : "from",
                   node->setup.config->id, is_input ? "input" : "output", name,
                   ports.count ? "expected one of " : "it has none", names);
}

static bool connect_channel(sp_graph *graph, uint32_t index, sp_error *error)
{
    const sp_graph_channel *laid = &graph->layout.channels[index];
    const sp_channel_config *config = laid->config;
    sp_channel_state *channel = &graph->channels[index];
    uint64_t name_hash = sp_name_hash(sp_name_hash(0, config->from), config->to);
    uint64_t latency_ps = sp_ps_of_ns(config->base_latency_ns);
    *channel = (sp_channel_state){
        &graph->nodes[laid->from],
        &graph->nodes[laid->to],
        SP_NO_KEY,
        SP_NO_KEY,
        config->time_alignment,
        config->capacity.known,
        latency_ps,
        .credit_ps = sp_max(latency_ps + sp_delay_least_ps(&config->delay_model), 1),
        .name_hash = name_hash,
        .delay_model = &config->delay_model,
        .tally = &graph->tallies.channels[index],
        .credits = config->capacity.known ? config->capacity.value : 1,
        .random = sp_random_stream(graph->scenario->seed, SP_STREAM_LINK, name_hash),
        .wire = sp_wire_of(sp_kbps_of_gbps(config->bandwidth_gbps.value))};
    if (!laid->from_port)
        return true;
    uint32_t output;
    if (!find_port(channel->from, false, laid->from_port, &output, error) ||
        !find_port(channel->to, true, laid->to_port, &channel->input, error))
        return false;
    channel->output_key = channel->from->first_output + output;
    return true;
}

static bool blame_channel(const sp_graph *graph, uint32_t index, const char *joint, sp_error *error)
{
    char key[SP_CHANNEL_KEY_SIZE];
    sp_error_prefix(error, "%s%s", sp_graph_channel_key(graph->config, index, key), joint);
    return sp_graph_locate(graph->layout.channels[index].config->where, error);
}

static bool refuse_loop(const sp_graph *graph, const sp_order *order, sp_error *error)
{
    char names[SP_MESSAGE_SIZE / 2] = "";
    for (uint32_t k = 0; k <= order->cycle_length; k++)
        sp_append(names, sizeof names, "%s%s", k ? " -> " : "",
                  graph->channels[order->cycle[k % order->cycle_length]].from->setup.config->id);
    sp_error_set(error,
                 "a combinational loop: %s; expected one of its nodes or channels to take time",
                 names);
    return blame_channel(graph, order->cycle[0], ": ", error);
}

static bool rank_nodes(sp_graph *graph, sp_error *error)
{
    const sp_graph_layout *layout = &graph->layout;
    bool *is_registered = sp_arena_take(&graph->storage, layout->node_count, sizeof(bool));
    for (uint32_t n = 0; is_registered && n < layout->node_count; n++)
        is_registered[n] = graph->nodes[n].setup.is_registered;
    sp_order order;
    if (!is_registered || !sp_graph_rank_nodes(layout, is_registered, &graph->storage, &order))
        return sp_fail(error, "out of memory");
    for (uint32_t n = 0; n < layout->node_count; n++)
        graph->nodes[n].rank = order.rank[n];
    return !order.cycle_length || refuse_loop(graph, &order, error);
}

bool sp_graph_wire(sp_graph *graph, sp_error *error)
{
    uint32_t outputs = 0;
    for (uint32_t n = 0; n < graph->layout.node_count; n++) {
        graph->nodes[n].first_output = outputs;
        outputs += (uint32_t)graph->nodes[n].setup.outputs.count;
    }
    for (uint32_t c = 0; c < graph->layout.channel_count; c++)
        if (!connect_channel(graph, c, error))
            return blame_channel(graph, c, ".", error);
    if (!sp_index_build(&graph->channels_out, &graph->channels->output_key, sizeof *graph->channels,
                        graph->layout.channel_count, outputs, &graph->storage))
        return sp_fail(error, "out of memory");
    return rank_nodes(graph, error);
}
