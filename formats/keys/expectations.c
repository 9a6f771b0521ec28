#include "formats/keys/expectations.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

static const sp_key limit_keys[] = {
    {"at_most", SP_KEY_MAYBE_REAL, offsetof(sp_target, at_most), .required = false},
    {"at_least", SP_KEY_MAYBE_REAL, offsetof(sp_target, at_least), .required = false},
    {0}};

/* A figure's key may be written with dots, as nested maps, or as both: --set nests it. So `expect`
 * is read as a tree whose leaves are limits. */
typedef struct {
    const sp_key_reader *in;
    const char *path;
    bool of_design;
    bool takes_settings; /* whether this pass reads the limits of --set, or those of the file */
    sp_target *items;
    size_t count;
} target_reader;

static size_t count_nodes(const sp_node *node)
{
    size_t count = 1;
    SP_FOR_EACH_CHILD (child, node)
        count += count_nodes(child);
    return count;
}

/* Appends a name to a key, and gives an index the form [N] however it was written. */
static void extend_key(char out[SP_KEY_PATH_SIZE], const char *key, const char *name)
{
    sp_format(out, SP_KEY_PATH_SIZE, "%s", key);
    while (*name) {
        int length = (int)strcspn(name, ".[]");
        if (length && (int)strspn(name, "0123456789") == length)
            sp_append(out, SP_KEY_PATH_SIZE, "[%.*s]", length, name);
        else
            sp_append(out, SP_KEY_PATH_SIZE, "%s%.*s", *out ? "." : "", length, name);
        name += length;
        name += strspn(name, ".[]");
    }
}

static bool is_figure(const target_reader *self, const char *key)
{
    return sp_metrics_figure_named(key) || (self->of_design && sp_design_figure_named(key));
}

static bool refuse_figure(const target_reader *self, const sp_node *node, const char *key)
{
    char nearest[SP_KEY_PATH_SIZE];
    sp_nearest_figure(key, self->of_design, nearest);
    return sp_node_fail(node, self->in->error,
                        "%s.%s: unknown figure; expected a number of the metrics%s: did you mean "
                        "'%s'?",
                        self->path, key, self->of_design ? " or of the design's result" : "",
                        nearest);
}

static sp_target *target_named(target_reader *self, const char *key)
{
    for (size_t i = 0; i < self->count; i++)
        if (strcmp(self->items[i].key, key) == 0)
            return &self->items[i];
    sp_target *added = &self->items[self->count];
    added->key = sp_arena_text(self->in->arena, key);
    self->count += added->key != NULL;
    return added->key ? added : NULL;
}

static bool read_limits(target_reader *self, const sp_node *node, const char *key)
{
    static const char wanted[] = "a limit, such as {at_most: 900} or {at_least: 0.5}";
    char path[SP_KEY_PATH_SIZE];
    sp_target given = {0};
    sp_key_path(path, self->path, key);
    if (node->kind != SP_NODE_MAP)
        return sp_keys_refuse(self->in, node, path, wanted);
    if (!sp_keys_read(self->in, node, path, limit_keys, &given))
        return false;
    if (!node->count || (uint32_t)(given.at_most.known + given.at_least.known) != node->count)
        return sp_node_fail(node, self->in->error, "%s: expected %s", path, wanted);
    sp_target *target = target_named(self, key);
    if (!target)
        return sp_fail(self->in->error, "out of memory");
    /* A limit that the files give twice, in whatever spelling, must be met both times. Only --set
     * replaces one. */
    if (!self->takes_settings && target->at_most.known)
        given.at_most.value = fmin(given.at_most.value, target->at_most.value);
    if (!self->takes_settings && target->at_least.known)
        given.at_least.value = fmax(given.at_least.value, target->at_least.value);
    if (given.at_most.known && !sp_node_member(node, "at_most")->line == self->takes_settings)
        target->at_most = given.at_most;
    if (given.at_least.known && !sp_node_member(node, "at_least")->line == self->takes_settings)
        target->at_least = given.at_least;
    return true;
}

static bool read_tree(target_reader *self, const sp_node *map, const char *prefix)
{
    SP_FOR_EACH_CHILD (child, map) {
        char key[SP_KEY_PATH_SIZE];
        extend_key(key, prefix, child->key);
        bool is_group = child->kind == SP_NODE_MAP && child->count &&
                        !sp_node_member(child, "at_most") && !sp_node_member(child, "at_least");
        if (is_figure(self, key) ? !read_limits(self, child, key)
            : is_group           ? !read_tree(self, child, key)
                                 : !refuse_figure(self, child, key))
            return false;
    }
    return true;
}

static bool is_empty(const sp_node *node)
{
    return node->kind == SP_NODE_SCALAR && (node->is_null || !*node->text);
}

static bool read_targets(target_reader self, const sp_node *node, sp_targets *targets)
{
    if (is_empty(node))
        return true;
    if (node->kind != SP_NODE_MAP)
        return sp_keys_refuse(self.in, node, self.path,
                              "figures and their limits, such as {latency.p99_ns: {at_most: 900}}");
    self.items =
        sp_arena_take(self.in->arena, targets->count + count_nodes(node), sizeof *self.items);
    if (!self.items)
        return sp_fail(self.in->error, "out of memory");
    for (; self.count < targets->count; self.count++)
        self.items[self.count] = targets->items[self.count];
    bool ok = read_tree(&self, node, "");
    self.takes_settings = true;
    ok = ok && read_tree(&self, node, "");
    for (const sp_target *each = self.items; ok && each < self.items + self.count; each++)
        if (each->at_most.known && each->at_least.known &&
            each->at_least.value > each->at_most.value)
            return sp_node_fail(node, self.in->error,
                                "%s.%s: expected at_least to be no more than at_most", self.path,
                                each->key);
    *targets = (sp_targets){self.items, self.count};
    return ok;
}

bool sp_read_targets(const sp_key_reader *in, const sp_node *node, const char *path, void *value)
{
    return read_targets((target_reader){in, path, .of_design = false}, node, value);
}

bool sp_read_design_targets(const sp_key_reader *in, const sp_node *node, const char *path,
                            void *value)
{
    return read_targets((target_reader){in, path, .of_design = true}, node, value);
}

static const sp_key waiver_keys[] = {
    {"check", SP_KEY_TEXT, offsetof(sp_check_waiver, check), .required = true},
    {"reason", SP_KEY_TEXT, offsetof(sp_check_waiver, reason), .required = true},
    {"design", SP_KEY_TEXT, offsetof(sp_check_waiver, design), .required = false},
    {"scenario", SP_KEY_TEXT, offsetof(sp_check_waiver, scenario), .required = false},
    {0}};

static bool read_waiver(const sp_key_reader *in, const sp_node *node, const char *path,
                        sp_check_waiver *waiver)
{
    char place[SP_MESSAGE_SIZE];
    if (!sp_keys_read(in, node, path, waiver_keys, waiver))
        return false;
    if (!waiver->reason[strspn(waiver->reason, " \t\n")])
        return sp_node_fail(node, in->error, "%s.reason: expected why the check is waived", path);
    sp_format(place, sizeof place, node->line ? "%s:%u" : "%s", node->file, node->line);
    waiver->place = sp_arena_text(in->arena, place);
    return waiver->place || sp_fail(in->error, "out of memory");
}

bool sp_read_waivers(const sp_key_reader *in, const sp_node *node, const char *path, void *value)
{
    sp_check_waivers *waivers = value;
    if (is_empty(node))
        return true;
    if (node->kind != SP_NODE_LIST)
        return sp_keys_refuse(in, node, path, "a list, such as [{check: ID, reason: TEXT}]");
    sp_check_waiver *items = sp_arena_take(in->arena, waivers->count + node->count, sizeof *items);
    if (!items)
        return sp_fail(in->error, "out of memory");
    for (size_t i = 0; i < waivers->count; i++)
        items[i] = waivers->items[i];
    waivers->items = items;
    size_t index = 0;
    SP_FOR_EACH_CHILD (child, node) {
        char item_path[SP_KEY_PATH_SIZE];
        sp_format(item_path, sizeof item_path, "%s[%zu]", path, index++);
        if (!read_waiver(in, child, item_path, &items[waivers->count++]))
            return false;
    }
    return true;
}

bool sp_setting_is_expectation(const char *setting)
{
    char name[SP_KEY_PATH_SIZE];
    sp_format(name, sizeof name, "%.*s", (int)strcspn(setting, ".[="), setting);
    return strcmp(name, "expect") == 0 || strcmp(name, "waivers") == 0;
}
