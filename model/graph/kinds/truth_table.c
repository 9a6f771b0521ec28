/* A node of logic. Each input keeps the level of its last message, 0 at first, and an output sends
 * its first level and each change. */
#include <string.h>

#include "model/graph/kinds/kinds.h"

typedef struct {
    const sp_graph_node_config *config;
    char *in, *out; /* the levels, in the characters of a row */
    uint64_t latency_ps;
} gate;

static bool is_spelt(const char *text, size_t count, const char *letters)
{
    return text && strlen(text) == count && strspn(text, letters) == count;
}

static bool create(sp_graph_setup *setup, sp_error *error)
{
    const sp_graph_node_config *config = setup->config;
    gate *self = setup->state;
    if (!sp_graph_name_ports(setup, "in", "out", error))
        return false;
    if (!config->table.count)
        return sp_fail(error, "table: missing; expected rows such as {in: \"1-\", out: \"1\"}");
    for (size_t r = 0; r < config->table.count; r++) {
        if (!is_spelt(config->table.items[r].in, setup->inputs.count, "01-"))
            return sp_fail(error, "table[%zu].in: expected 0, 1 or - for each of %zu inputs", r,
                           setup->inputs.count);
        if (!is_spelt(config->table.items[r].out, setup->outputs.count, "01"))
            return sp_fail(error, "table[%zu].out: expected 0 or 1 for each of %zu outputs", r,
                           setup->outputs.count);
    }
    *self = (gate){config, sp_arena_take(setup->arena, setup->inputs.count + 1, 1),
                   sp_arena_take(setup->arena, setup->outputs.count + 1, 1),
                   sp_ps_of_ns(config->latency_ns)};
    if (!self->in || !self->out)
        return sp_fail(error, "impl: out of memory");
    memset(self->in, '0', setup->inputs.count);
    setup->is_registered = self->latency_ps;
    return true;
}

static const char *look_up(const gate *self)
{
    for (size_t r = 0; r < self->config->table.count; r++) {
        const char *pattern = self->config->table.items[r].in;
        size_t at = 0;
        while (pattern[at] == '-' || (pattern[at] && pattern[at] == self->in[at]))
            at++;
        if (!pattern[at])
            return self->config->table.items[r].out;
    }
    return NULL;
}

static uint64_t evaluate(void *state, sp_graph_node *node)
{
    gate *self = state;
    sp_graph_message message;
    for (uint32_t input = 0; self->in[input]; input++)
        while (sp_graph_take(node, input, &message))
            self->in[input] = message.value ? '1' : '0';
    const char *levels = look_up(self);
    if (!levels)
        return sp_graph_fail(node, "its inputs are %s; expected a row of the table for them",
                             self->in);
    for (uint32_t output = 0; levels[output]; output++) {
        if (levels[output] == self->out[output])
            continue;
        self->out[output] = levels[output];
        message = sp_graph_new_message(node);
        message.value = levels[output] == '1';
        message.bytes = 1;
        sp_graph_send(node, output, &message, self->latency_ps);
    }
    return SP_NO_WAKE;
}

const sp_graph_kind sp_truth_table_kind = {"truth_table", sizeof(gate), create,
                                           .activate = evaluate};
