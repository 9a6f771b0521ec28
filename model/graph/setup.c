/* What a kind can ask for while it makes a node. */
#include <string.h>

#include "base/text.h"
#include "switchproof/node.h"

static bool name_side(sp_graph_setup *setup, sp_texts given, const char *usual, sp_texts *ports)
{
    *ports = given;
    if (given.count || !usual)
        return true;
    const char **one = sp_arena_take(setup->arena, 1, sizeof *one);
    if (one)
        *one = usual;
    *ports = (sp_texts){one, 1};
    return one;
}

bool sp_graph_name_ports(sp_graph_setup *setup, const char *input, const char *output,
                         sp_error *error)
{
    return (name_side(setup, setup->config->inputs, input, &setup->inputs) &&
            name_side(setup, setup->config->outputs, output, &setup->outputs)) ||
           sp_fail(error, "impl: out of memory");
}

static bool number_side(sp_graph_setup *setup, const char *stem, uint32_t count, sp_texts *ports)
{
    const char **names = sp_arena_take(setup->arena, count, sizeof *names);
    *ports = (sp_texts){names, count};
    for (uint32_t port = 0; names && port < count; port++) {
        char name[16];
        sp_format(name, sizeof name, "%s%u", stem, port);
        names[port] = sp_arena_text(setup->arena, name);
        if (!names[port])
            return false;
    }
    return names;
}

bool sp_graph_number_ports(sp_graph_setup *setup, uint32_t count, sp_error *error)
{
    return (number_side(setup, "in", count, &setup->inputs) &&
            number_side(setup, "out", count, &setup->outputs)) ||
           sp_fail(error, "impl: out of memory");
}

bool sp_graph_param(const sp_graph_setup *setup, const char *name, double least, double most,
                    double *value, sp_error *error)
{
    const sp_dut_pairs *params = &setup->config->params;
    for (size_t i = 0; i < params->count; i++)
        if (strcmp(params->items[i].name, name) == 0 &&
            !(sp_parse_real(params->items[i].value, value) && *value >= least && *value <= most))
            return sp_fail(error, "params.%s: expected a number from %.15g to %.15g, got '%s'",
                           name, least, most, params->items[i].value);
    return true;
}
