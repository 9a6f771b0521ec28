/* The figures that a target may name: every number of the metrics, and those of a design. */
#include <string.h>

#include "base/text.h"
#include "formats/keys/expectations.h"
#include "formats/scenario/graph.h"

static const sp_design_figure design_figures[] = {
    {"lockstep_cycles", "cosim", .fact = "lockstep_cycles"},
    {"longest_wait", "cosim", .check = "cosim.wait"},
    {"coverage.functional_ratio", "cosim", .check = "coverage.functional", .is_share = true},
    {"coverage.line_ratio", "cosim --coverage", .check = "coverage.line", .is_share = true},
    {"coverage.toggle_ratio", "cosim --coverage", .check = "coverage.toggle", .is_share = true},
    {"synthesis.cells", "prove", .fact = "synthesis.*.cells"},
    {"synthesis.logic_depth", "prove", .fact = "synthesis.*.logic_depth"},
    {"mutants.killed", "mutate", .fact = "mutants.killed"},
    {"mutants.equivalent", "mutate", .fact = "mutants.equivalent"},
    {"mutants.different", "mutate", .fact = "mutants.different"},
    {"mutants.undecided", "mutate", .fact = "mutants.undecided"},
    {"mutants.unbuilt", "mutate", .fact = "mutants.unbuilt"}};

const sp_design_figure *sp_design_figure_named(const char *key)
{
    for (size_t i = 0; i < SP_LENGTH(design_figures); i++)
        if (strcmp(design_figures[i].key, key) == 0)
            return &design_figures[i];
    return NULL;
}

typedef struct {
    char wanted[SP_KEY_PATH_SIZE]; /* with every index made 0 */
    const sp_key *found;
    size_t cost;
    char nearest[SP_KEY_PATH_SIZE];
} search;

/* A key that contains the wanted one, as latency.p99_ns does p99_ns, counts as close to it. */
static void consider(search *self, const char *path)
{
    size_t cost = sp_edit_distance(self->wanted, path);
    if (strstr(path, self->wanted))
        cost = 1 + cost / 8;
    if (cost < self->cost) {
        self->cost = cost;
        sp_format(self->nearest, sizeof self->nearest, "%s", path);
    }
}

static void search_table(search *self, const sp_key *keys, const char *prefix)
{
    for (const sp_key *key = keys; key->path; key++) {
        char path[SP_KEY_PATH_SIZE];
        sp_key_path(path, prefix, key->path);
        if (key->type == SP_KEY_RECORD) {
            search_table(self, key->members, path);
        } else if (key->type == SP_KEY_LIST) {
            /* An item with a custom reader may point to the record that it reads. */
            const sp_key *item = key->item->item ? key->item->item : key->item;
            sp_append(path, sizeof path, "[0]");
            if (item->members)
                search_table(self, item->members, path);
        } else if (key->type == SP_KEY_MAYBE_COUNT || key->type == SP_KEY_MAYBE_REAL ||
                   key->type == SP_KEY_REAL || key->type == SP_KEY_U64) {
            consider(self, path);
            self->found = strcmp(path, self->wanted) == 0 ? key : self->found;
        }
    }
}

/* The figures of a graph's node stand under its id, and not at an index. */
int sp_item_length(const char *key)
{
    const char *bracket = strchr(key, ']');
    if (sp_starts_with(key, "nodes."))
        return (int)(strlen("nodes.") + strcspn(key + strlen("nodes."), "."));
    return bracket ? (int)(bracket + 1 - key) : 0;
}

static search search_metrics(const char *key)
{
    search self = {.cost = SIZE_MAX};
    while (*key) {
        size_t digits = *key == '[' ? strspn(key + 1, "0123456789") : 0;
        sp_append(self.wanted, sizeof self.wanted, digits ? "%c0" : "%c", *key);
        key += 1 + digits;
    }
    search_table(&self, sp_metrics_keys, "");
    char node[SP_KEY_PATH_SIZE];
    sp_format(node, sizeof node, "%.*s", sp_item_length(self.wanted), self.wanted);
    if (sp_starts_with(node, "nodes"))
        search_table(&self, sp_node_metrics_keys, node);
    return self;
}

const sp_key *sp_metrics_figure_named(const char *key)
{
    return search_metrics(key).found;
}

void sp_nearest_figure(const char *key, bool of_design, char nearest[SP_KEY_PATH_SIZE])
{
    search self = search_metrics(key);
    for (size_t i = 0; of_design && i < SP_LENGTH(design_figures); i++)
        consider(&self, design_figures[i].key);
    memcpy(nearest, self.nearest, sizeof self.nearest);
}
