/* A graph's nodes: the files that they name, and which keys each built-in kind takes. */
#include "formats/scenario/graph.h"

#include <strings.h>

#include "base/file.h"
#include "base/text.h"

#define KEYS(...) ((const char *const[]){"id", "impl", __VA_ARGS__, NULL})

static const struct {
    const char *impl, *alias;
    const char *const *keys;
} kinds[] = {
    {"trace_source", "trace",
     KEYS("times_ns", "values", "messages", "trace", "bytes", "to", "priority")},
    {"source", "", KEYS("interval_ns", "start_ns", "count", "values", "bytes", "to", "priority")},
    {"sink", "", KEYS("inputs", "service_ns")},
    {"behavioral", "behavioural",
     KEYS("inputs", "outputs", "operation", "operand", "service_ns", "latency_ns", "delay_model")},
    {"truth_table", "", KEYS("inputs", "outputs", "table", "latency_ns")},
    {"probabilistic", "",
     KEYS("inputs", "outputs", "weights", "drop_probability", "service_ns", "latency_ns",
          "delay_model")},
    {"switch", "", KEYS("switch", "routes", "mtu_bytes", "priorities", "arrival")},
    {"nic", "",
     KEYS("address", "nic", "bandwidth_gbps", "mtu_bytes", "overhead_bytes", "priorities",
          "path_latency_ns")},
    {"router", "", KEYS("mesh", "routes")},
    {"rtl", "", KEYS("rtl")}};

/* Returns the kind's row, or the number of rows for a user's kind, which may take any key. */
static size_t kind_of(const char *impl)
{
    size_t kind = 0;
    while (kind < SP_LENGTH(kinds) && strcasecmp(impl, kinds[kind].impl) != 0 &&
           strcasecmp(impl, kinds[kind].alias) != 0)
        kind++;
    return kind;
}

bool sp_read_where(const sp_key_reader *in, const sp_node *node, const char **where)
{
    char text[SP_PATH_SIZE];
    sp_format(text, sizeof text, node->line ? "%s:%u" : "%s", node->file, node->line);
    *where = sp_arena_text(in->arena, text);
    return *where || sp_fail(in->error, "out of memory");
}

bool sp_read_graph_node(const sp_key_reader *in, const sp_node *node, const char *path,
                        void *config)
{
    sp_graph_node_config *read = config;
    if (!sp_keys_read(in, node, path, sp_graph_node_keys, read))
        return false;
    size_t kind = kind_of(read->impl);
    if (kind == SP_LENGTH(kinds))
        return sp_read_where(in, node, &read->where);
    read->impl = kinds[kind].impl;
    SP_FOR_EACH_CHILD (child, node) {
        if (sp_name_index(kinds[kind].keys, child->key) >= 0)
            continue;
        char names[256] = "";
        sp_append_names(names, sizeof names, kinds[kind].keys);
        return sp_node_fail(child, in->error, "%s.%s: not a key of a %s node; expected %s", path,
                            child->key, read->impl, names);
    }
    return sp_read_where(in, node, &read->where);
}

json_t *sp_write_graph_node(const void *config)
{
    size_t kind = kind_of(((const sp_graph_node_config *)config)->impl);
    json_t *object = sp_keys_write(sp_graph_node_keys, config, NULL);
    for (const sp_key *key = sp_graph_node_keys; kind < SP_LENGTH(kinds) && key->path; key++)
        if (sp_name_index(kinds[kind].keys, key->path) < 0)
            json_object_del(object, key->path);
    return object;
}

/* Turns a single destination into a list of one. */
static bool wrap_in_list(sp_node *node, sp_arena **nodes, sp_error *error)
{
    if (!node || node->kind != SP_NODE_SCALAR)
        return true;
    sp_node *item = sp_node_new(nodes, SP_NODE_SCALAR, node);
    if (!item)
        return sp_fail(error, "out of memory");
    item->text = node->text;
    node->kind = SP_NODE_LIST;
    node->text = "";
    sp_node_append(node, NULL, item);
    return true;
}

/* A NIC without settings still gets the defaults. */
static bool supply_nic(sp_node *node, sp_arena **nodes, sp_error *error)
{
    const sp_node *impl = sp_node_member(node, "impl");
    if (!impl || strcasecmp(impl->text, "nic") != 0 || sp_node_member(node, "nic"))
        return true;
    sp_node *empty = sp_node_new(nodes, SP_NODE_MAP, node);
    if (empty)
        sp_node_append(node, "nic", empty);
    return empty || sp_fail(error, "out of memory");
}

bool sp_graph_gather_files(sp_node *root, sp_arena **nodes, sp_error *error)
{
    const sp_node *list = sp_node_find(root, "graph.nodes");
    size_t index = 0;
    for (sp_node *node = list ? list->first : NULL; node; node = node->next) {
        char path[SP_KEY_PATH_SIZE];
        sp_format(path, sizeof path, "graph.nodes[%zu]", index++);
        if (!sp_preset_apply(sp_node_member(node, "switch"), nodes, error) ||
            !wrap_in_list(sp_node_member(node, "to"), nodes, error) ||
            !supply_nic(node, nodes, error) ||
            !sp_inline_file(node, path, "trace", sp_keys_find(sp_graph_node_keys, "messages"), true,
                            nodes, error))
            return false;
    }
    return true;
}
