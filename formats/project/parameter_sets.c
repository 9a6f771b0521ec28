#include "formats/project/parameter_sets.h"

#include "base/text.h"
#include "formats/project/dut.h"

#include <string.h>

enum { NAME_BYTES = 96 };

bool sp_parameter_sets_count(const sp_node *root, uint32_t *count, uint32_t *chosen,
                             sp_error *error)
{
    const sp_node *sets = sp_node_member(root, "parameter_sets");
    const sp_node *choice = sp_node_member(root, "parameter_set");
    const char *wanted = choice && choice->kind == SP_NODE_SCALAR ? choice->text : "";
    *count = *chosen = 0;
    if (sets &&
        (sets->kind != SP_NODE_LIST || !sets->count || sets->count > SP_MOST_PARAMETER_SETS))
        return sp_node_fail(sets, error, "parameter_sets: expected a list of 1 to %d sets",
                            SP_MOST_PARAMETER_SETS);
    for (const sp_node *set = sets ? sets->first : NULL; set; set = set->next) {
        const sp_node *name = sp_node_member(set, "name");
        if (set->kind != SP_NODE_MAP || (name && name->kind != SP_NODE_SCALAR) ||
            sp_node_member(set, "parameter_sets") || sp_node_member(set, "parameter_set"))
            return sp_node_fail(set, error,
                                "parameter_sets[%u]: expected keys, such as {name: wide, "
                                "parameters: {N: 8}, inputs: 8}",
                                *count);
        ++*count;
        if (name && !*chosen && strcmp(name->text, wanted) == 0)
            *chosen = *count;
    }
    uint64_t number = 0;
    if (sp_parse_count(wanted, &number) && number >= 1 && number <= *count)
        *chosen = (uint32_t)number;
    return !choice || *chosen ||
           sp_node_fail(choice, error,
                        "parameter_set: expected the name or the number, from 1, of one of the "
                        "file's %u parameter_sets; got '%s'",
                        *count, wanted);
}

/* Whether the key is a section of the file, such as `reference`. Any other is a key of `dut`. */
static bool is_section(const char *key)
{
    for (const sp_key *known = sp_dut_keys; known->path; known++) {
        if (strcspn(known->path, ".") == strlen(key) && sp_starts_with(known->path, key))
            return true;
    }
    return false;
}

static void describe(const sp_node *set, uint32_t number, char text[NAME_BYTES])
{
    const sp_node *name = sp_node_member(set, "name");
    const sp_node *parameters = sp_node_member(set, "parameters");
    sp_format(text, NAME_BYTES, "set %u", number);
    if (name) {
        sp_append(text, NAME_BYTES, ": %s", name->text);
    } else if (parameters && parameters->kind == SP_NODE_MAP) {
        SP_FOR_EACH_CHILD (each, parameters)
            sp_append(text, NAME_BYTES, "%s %s=%s", each == parameters->first ? ":" : "", each->key,
                      each->kind == SP_NODE_SCALAR ? each->text : "");
    }
}

bool sp_parameter_set_apply(sp_node *root, uint32_t number, sp_dut *dut, sp_arena **nodes,
                            sp_error *error)
{
    char name[NAME_BYTES];
    sp_node *set = sp_node_member(root, "parameter_sets")->first;
    for (uint32_t i = 1; i < number; i++)
        set = set->next;
    describe(set, number, name);
    dut->parameter_set.number = number;
    dut->parameter_set.name = sp_arena_text(&dut->storage, name);

    sp_node *merged = sp_node_new(nodes, SP_NODE_MAP, root);
    sp_node *beside = sp_node_new(nodes, SP_NODE_MAP, root);
    sp_node *of_dut = sp_node_new(nodes, SP_NODE_MAP, set);
    if (!dut->parameter_set.name || !merged || !beside || !of_dut)
        return sp_fail(error, "out of memory");
    for (sp_node *child = set->first, *next = NULL; child; child = next) {
        next = child->next;
        if (strcmp(child->key, "name") != 0)
            sp_node_append(is_section(child->key) ? merged : of_dut, child->key, child);
    }
    *set = (sp_node){.kind = SP_NODE_MAP, .file = set->file, .line = set->line, .next = set->next};
    sp_node_append(beside, "dut", of_dut);
    sp_node_inherit(merged, beside);
    sp_node_inherit(merged, root);
    *root = *merged;
    return true;
}
