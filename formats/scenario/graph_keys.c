/* The keys of `graph`, except those of its nodes. */
#include "formats/scenario/fabric.h"
#include "formats/scenario/graph.h"

#define AT(member) offsetof(sp_graph_config, member)
#define IN_CHANNEL(member) offsetof(sp_channel_config, member)
#define IN_SUBGRAPH(member) offsetof(sp_subgraph_config, member)
#define SWITCH(member, value, help)                               \
    {                                                             \
#member, SP_KEY_BOOL, AT(member), help, .fallback = value \
    }

static const char *const modes[] = {[SP_EVENT_MODE] = "event", [SP_TICK_MODE] = "tick", NULL};
static const char *const alignments[] = {[SP_CEIL_TO_TICK] = "CeilToTick",
                                         [SP_FLOOR_TO_TICK] = "FloorToTick",
                                         [SP_STRICT_TICK_BOUNDARY] = "StrictTickBoundary",
                                         NULL};
static const sp_key name = {.type = SP_KEY_TEXT};

static const sp_key subgraph_keys[] = {
    {"id", SP_KEY_TEXT, IN_SUBGRAPH(id), "a number or a name", .required = true},
    {"mode", SP_KEY_CHOICE, IN_SUBGRAPH(mode), "whether its nodes act at any time, or on ticks",
     .choices = modes, .fallback = "event"},
    {"tick_period_ns", SP_KEY_MAYBE_REAL, IN_SUBGRAPH(tick_period_ns),
     "in whole picoseconds; the first tick is at 0", 0.001, 1e12, .fallback = NULL},
    {"nodes", SP_KEY_LIST, IN_SUBGRAPH(nodes), "their ids", .required = true, .item = &name,
     .item_size = sizeof(char *)},
    {"thread", SP_KEY_MAYBE_COUNT, IN_SUBGRAPH(thread),
     "which thread runs it, counting round over all processes; by default they are filled evenly",
     0, UINT16_MAX, .fallback = NULL},
    {0}};

static const sp_key edge_keys[] = {
    {"from", SP_KEY_TEXT, IN_CHANNEL(from),
     "NODE.PORT; a node without a port only makes that node act first", .required = true},
    {"to", SP_KEY_TEXT, IN_CHANNEL(to), "the same", .required = true},
    {0}};

static const sp_key channel_keys[] = {
    {"from", SP_KEY_TEXT, IN_CHANNEL(from), "an output, as NODE.PORT", .required = true},
    {"to", SP_KEY_TEXT, IN_CHANNEL(to), "an input", .required = true},
    {"base_latency_ns", SP_KEY_REAL, IN_CHANNEL(base_latency_ns),
     "the delay of every message and every credit", 0, 1e12, .fallback = "0"},
    {"capacity", SP_KEY_MAYBE_COUNT, IN_CHANNEL(capacity),
     "messages on the way or waiting to be taken; by default, any number", 1, 1e9,
     .fallback = NULL},
    {"bandwidth_gbps", SP_KEY_MAYBE_REAL, IN_CHANNEL(bandwidth_gbps),
     "messages are sent one after another at this rate; by default, in no time", 0.001, 1e6,
     .fallback = NULL},
    SP_DELAY_KEY(sp_channel_config, delay_model, "added to the base latency; order is kept"),
    {"time_alignment", SP_KEY_CHOICE, IN_CHANNEL(time_alignment),
     "what happens to a message that is due between two ticks", .choices = alignments,
     .fallback = "CeilToTick"},
    {0}};

static bool read_edge(const sp_key_reader *in, const sp_node *node, const char *path, void *value)
{
    return sp_keys_read(in, node, path, edge_keys, value) &&
           sp_read_where(in, node, &((sp_channel_config *)value)->where);
}

static bool read_channel(const sp_key_reader *in, const sp_node *node, const char *path,
                         void *value)
{
    return sp_keys_read(in, node, path, channel_keys, value) &&
           sp_read_where(in, node, &((sp_channel_config *)value)->where);
}

static json_t *write_edge(const void *value)
{
    return sp_keys_write(edge_keys, value, NULL);
}

static json_t *write_channel(const void *value)
{
    return sp_keys_write(channel_keys, value, NULL);
}

static const sp_key subgraph = {.type = SP_KEY_RECORD, .members = subgraph_keys};
static const sp_key edge = {
    .type = SP_KEY_CUSTOM, .members = edge_keys, .read = read_edge, .write = write_edge};
static const sp_key channel = {
    .type = SP_KEY_CUSTOM, .members = channel_keys, .read = read_channel, .write = write_channel};
static const sp_key graph_node = {.type = SP_KEY_CUSTOM,
                                  .members = sp_graph_node_keys,
                                  .read = sp_read_graph_node,
                                  .write = sp_write_graph_node};

const sp_key sp_graph_keys[] = {
    {"", SP_KEY_RECORD, AT(engine), .members = sp_engine_keys},
    {"max_activations", SP_KEY_U64, AT(max_activations),
     "with no max_time_ns, a node that is activated more often ends the run with an error", 1, 1e18,
     .fallback = "10000000"},
    {"nodes", SP_KEY_LIST, AT(nodes), "graph.md says which keys each kind takes", 1, SP_MAX_NODES,
     .required = true, .item = &graph_node, .item_size = sizeof(sp_graph_node_config)},
    {"edges", SP_KEY_LIST, AT(edges), "connections within a subgraph, which take no time",
     .item = &edge, .item_size = sizeof(sp_channel_config)},
    {"subgraphs", SP_KEY_LIST, AT(subgraphs),
     "by default, the nodes that edges join make an event subgraph", .item = &subgraph,
     .item_size = sizeof(sp_subgraph_config)},
    {"channels", SP_KEY_LIST, AT(channels),
     "connections between any two nodes, which may take time", .item = &channel,
     .item_size = sizeof(sp_channel_config)},
    SWITCH(logging.enabled, "false", "list each arrival, take, send and drop in `log`"),
    {"logging.nodes", SP_KEY_LIST, AT(logging.nodes),
     "the nodes whose events are logged; by default, all", .item = &name,
     .item_size = sizeof(char *)},
    {"logging.max_entries", SP_KEY_U32, AT(logging.max_entries),
     "only this many entries are kept, from the start", 1, 1e7, .fallback = "10000"},
    SWITCH(statistics.nodes, "true", "report `nodes`"),
    SWITCH(statistics.subgraphs, "true", "report `subgraphs`"),
    SWITCH(statistics.channels, "true", "report `channels`"),
    SWITCH(statistics.percentiles, "true", "keep each node's latencies, for p50, p95 and p99"),
    {0}};
