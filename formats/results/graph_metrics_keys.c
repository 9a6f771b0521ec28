/* The keys that a graph adds to a metrics record. */
#include "formats/scenario/graph.h"

#define KEY(kind, type, member, text)                       \
    {                                                       \
#member, kind, offsetof(type, member), .help = text \
    }
#define COUNT(type, member, text) KEY(SP_KEY_MAYBE_COUNT, type, member, text)
#define REAL(type, member, text) KEY(SP_KEY_MAYBE_REAL, type, member, text)
#define TEXT(type, member, text) KEY(SP_KEY_TEXT, type, member, text)
#define LIST(member, item_type, item_key, text)                         \
    {                                                                   \
#member, SP_KEY_LIST, offsetof(sp_graph_metrics, member), text, \
            .item = &(item_key), .item_size = sizeof(item_type)         \
    }

static const char *const modes[] = {[SP_EVENT_MODE] = "event", [SP_TICK_MODE] = "tick", NULL};
static const char *const events[] = {[SP_LOG_ARRIVE] = "arrive",
                                     [SP_LOG_TAKE] = "take",
                                     [SP_LOG_SEND] = "send",
                                     [SP_LOG_DROP] = "drop",
                                     NULL};

static const sp_key activity_keys[] = {
    COUNT(sp_graph_activity, activations, "the times that a node was run"),
    COUNT(sp_graph_activity, events, "activations, arrivals, credits and delayed sends together"),
    COUNT(sp_graph_activity, received, "messages taken"),
    COUNT(sp_graph_activity, sent, "messages that left by an output"),
    COUNT(sp_graph_activity, dropped,
          "messages dropped by a node, or sent on an output that leads nowhere"),
    COUNT(sp_graph_activity, waiting, "messages that waited at the inputs at the end"),
    COUNT(sp_graph_activity, peak_queue_depth,
          "the most messages that waited at the inputs for any length of time"),
    REAL(sp_graph_activity, average_queue_depth,
         "the messages waiting at the inputs, averaged over the window"),
    REAL(sp_graph_activity, utilization,
         "the share of the window in which a node was serving, sending or on a tick of its own"),
    REAL(sp_graph_activity, latency.average_ns, "from a message's creation until it was taken"),
    REAL(sp_graph_activity, latency.min_ns, "the least latency, exactly"),
    REAL(sp_graph_activity, latency.p50_ns, "the median, read from a histogram to within 0.2%"),
    REAL(sp_graph_activity, latency.p95_ns, "the 95th percentile, from the same histogram"),
    REAL(sp_graph_activity, latency.p99_ns, "the 99th percentile, from the same histogram"),
    REAL(sp_graph_activity, latency.max_ns, "the greatest latency, exactly"),
    {0}};

const sp_key sp_node_metrics_keys[] = {
    TEXT(sp_graph_node_metrics, id, NULL),
    TEXT(sp_graph_node_metrics, impl, "its kind"),
    TEXT(sp_graph_node_metrics, subgraph, "the id of its subgraph"),
    {"", SP_KEY_RECORD, offsetof(sp_graph_node_metrics, activity), .members = activity_keys},
    COUNT(sp_graph_node_metrics, held, "inside, at the end; only of a node that forwards"),
    COUNT(sp_graph_node_metrics, last_value, "of the last message taken"),
    REAL(sp_graph_node_metrics, first_arrival_ns, "after alignment"),
    REAL(sp_graph_node_metrics, last_arrival_ns, "the same"),
    {0}};

static const sp_key subgraph_keys[] = {
    TEXT(sp_subgraph_metrics, id, "as in the scenario"),
    {"mode", SP_KEY_CHOICE, offsetof(sp_subgraph_metrics, mode), "as in the scenario",
     .choices = modes},
    {"", SP_KEY_RECORD, offsetof(sp_subgraph_metrics, activity), .members = activity_keys},
    {0}};

static const sp_key channel_keys[] = {
    TEXT(sp_channel_metrics, from, "as in the scenario"),
    TEXT(sp_channel_metrics, to, "the same"),
    COUNT(sp_channel_metrics, sent, "messages that the sender sent"),
    COUNT(sp_channel_metrics, received, "taken by the receiver"),
    COUNT(sp_channel_metrics, in_flight, "on the way or waiting to be taken, at the end"),
    COUNT(sp_channel_metrics, blocked, "sent, and waiting for room, at the end"),
    COUNT(sp_channel_metrics, peak_blocked,
          "the most messages that waited for room for any length of time"),
    REAL(sp_channel_metrics, average_blocked,
         "the messages waiting for room, averaged over the window"),
    REAL(sp_channel_metrics, min_latency_ns,
         "the least time from getting room to arriving, after alignment to a tick"),
    REAL(sp_channel_metrics, average_latency_ns, "the mean of that time"),
    REAL(sp_channel_metrics, max_latency_ns, "the greatest such time"),
    {0}};

static const sp_key log_keys[] = {
    KEY(SP_KEY_REAL, sp_log_entry, time_ns, "the time of the event"),
    TEXT(sp_log_entry, node, "the node at which it happened"),
    {"event", SP_KEY_CHOICE, offsetof(sp_log_entry, event), "the kind of event", .choices = events},
    TEXT(sp_log_entry, port, "absent for a drop"),
    COUNT(sp_log_entry, message, "its id, which stays with it from node to node"),
    COUNT(sp_log_entry, value, "what it carries"),
    {0}};

static const sp_key subgraph = {.type = SP_KEY_RECORD, .members = subgraph_keys};
static const sp_key channel = {.type = SP_KEY_RECORD, .members = channel_keys};
static const sp_key entry = {.type = SP_KEY_RECORD, .members = log_keys};

static bool read_nodes(const sp_key_reader *in, const sp_node *map, const char *path, void *value)
{
    if (map->kind != SP_NODE_MAP)
        return sp_keys_refuse(in, map, path, "each node's figures under its id");
    sp_graph_node_metrics *node = sp_arena_take(in->arena, map->count, sizeof *node);
    *(sp_graph_node_list *)value = (sp_graph_node_list){node, map->count};
    SP_FOR_EACH_CHILD (child, map) {
        char inner[SP_KEY_PATH_SIZE];
        sp_key_path(inner, path, child->key);
        if (!node || !(node->id = sp_arena_text(in->arena, child->key)))
            return sp_fail(in->error, "out of memory");
        if (!sp_keys_read(in, child, inner, sp_node_metrics_keys, node++))
            return false;
    }
    return true;
}

static json_t *write_nodes(const void *value)
{
    const sp_graph_node_list *nodes = value;
    json_t *object = json_object();
    for (size_t i = 0; i < nodes->count; i++)
        json_object_set_new(object, nodes->items[i].id,
                            sp_keys_write(sp_node_metrics_keys + 1, &nodes->items[i], NULL));
    return object;
}

const sp_key sp_graph_metrics_keys[] = {
    COUNT(sp_graph_metrics, messages.sent,
          "messages put into a graph's edges and channels; each copy counts"),
    COUNT(sp_graph_metrics, messages.received, "messages taken from edges and channels"),
    COUNT(sp_graph_metrics, messages.in_flight, "messages still in edges and channels at the end"),
    COUNT(sp_graph_metrics, messages.dropped, "messages that nodes dropped"),
    {"messages.deadlock", SP_KEY_TEXT, offsetof(sp_graph_metrics, deadlock),
     .help = "the senders that still waited for room when nothing was left to do"},
    {"nodes", SP_KEY_CUSTOM, offsetof(sp_graph_metrics, nodes),
     "under each id: the figures of a subgraph, `impl`, `subgraph`, `held`, `last_value`, "
     "`first_arrival_ns` and `last_arrival_ns`",
     .read = read_nodes, .write = write_nodes},
    LIST(subgraphs, sp_subgraph_metrics, subgraph,
         "the figures of each subgraph, over all its nodes"),
    LIST(channels, sp_channel_metrics, channel, "in the scenario's order"),
    LIST(log, sp_log_entry, entry, "the events at the nodes, if graph.logging.enabled is set"),
    COUNT(sp_graph_metrics, log_left_out, "entries past graph.logging.max_entries"),
    {0}};
