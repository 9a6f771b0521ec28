/* Loads a DUT file: applies the settings, reads its keys, checks that they are consistent, and
 * resolves its paths. */
#include "formats/project/dut.h"

#include "base/file.h"
#include "base/text.h"
#include "formats/project/parameter_sets.h"
#include "formats/project/sources.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 90 };

static bool apply(sp_node *root, const char *setting, sp_arena **nodes, sp_error *error)
{
    static const char *const of_reference[] = {"algorithm", "iterations", "pointer_update", NULL};
    static const char *const of_traffic[] = {"load", "pattern", NULL};
    char name[SP_KEY_PATH_SIZE];
    char path[SP_KEY_PATH_SIZE];
    const char *equals = strchr(setting, '=');
    if (!equals)
        return sp_fail(error, "--set %s: expected PATH=VALUE", setting);
    sp_format(name, sizeof name, "%.*s", (int)(equals - setting), setting);
    sp_key_path(path,
                sp_name_index(of_reference, name) >= 0 ? "reference"
                : sp_name_index(of_traffic, name) >= 0 ? "traffic"
                : strcmp(name, "cycles") == 0          ? "run"
                                                       : "",
                name);
    return sp_node_set(root, path, equals + 1, nodes, error);
}

bool sp_dut_need(const sp_node *root, bool condition, const char *key, const char *why,
                 sp_error *error)
{
    return !condition || sp_node_find(root, key) ||
           sp_node_fail(sp_node_nearest(root, key), error, "%s: missing; expected it %s", key, why);
}

bool sp_dut_forbid(const sp_node *root, bool condition, const char *key, const char *why,
                   sp_error *error)
{
    const sp_node *node = sp_node_find(root, key);
    return !condition || !node || sp_node_fail(node, error, "%s: expected only %s", key, why);
}

static bool check(const sp_node *root, sp_dut *dut, sp_error *error)
{
    static const char *const needed[] = {"dut.inputs", "dut.outputs", "dut.request.port",
                                         "dut.grant.port"};
    static const char *const of_arbiters[] = {"dut.request",     "dut.grant",        "dut.update",
                                              "dut.enable",      "dut.pointers",     "reference",
                                              "dut.acknowledge", "dut.handshake",    "dut.taken",
                                              "dut.last",        "dut.clock_enable", "dut.data"};
    static const char *const of_own_ports[] = {"dut.inputs", "dut.outputs", "dut.clock",
                                               "dut.reset",  "dut.tie",     "dut.weights",
                                               "properties"};
    bool is_arbiter = dut->kind == SP_DUT_ARBITER;
    const sp_node *guesses = sp_node_member(root, "unconfirmed");
    if (guesses && guesses->kind != SP_NODE_MAP && !guesses->is_null)
        return sp_node_fail(guesses, error, "unconfirmed: expected a map, such as {NAME: why}");
    if (!sp_node_find(root, "reference.algorithm"))
        dut->reference.algorithm = SP_NO_REFERENCE;
    dut->properties.fair_is_stated = sp_node_find(root, "properties.fair");
    dut->cycles_is_stated = sp_node_find(root, "run.cycles");

    bool ok = (sp_is_identifier(dut->top) && strlen(dut->top) < LONGEST_NAME) ||
              sp_node_fail(sp_node_find(root, "dut.top"), error,
                           "dut.top: expected a module's name, got '%s'", dut->top);
    for (size_t i = 0; ok && i < SP_LENGTH(needed); i++)
        ok = sp_dut_need(root, is_arbiter, needed[i], "for an arbiter", error);
    for (size_t i = 0; ok && i < SP_LENGTH(of_arbiters); i++)
        ok = sp_dut_forbid(root, !is_arbiter, of_arbiters[i], "for an arbiter", error);
    for (size_t i = 0; ok && i < SP_LENGTH(of_own_ports); i++)
        ok = sp_dut_forbid(root, !is_arbiter && !sp_dut_is_stream(dut), of_own_ports[i],
                           "for an arbiter, a stream_switch or a router", error);
    return ok && sp_dut_check_stream(root, dut, error) &&
           (!is_arbiter || sp_dut_check_arbiter(root, dut, error));
}

/* Counts the keys below `map`, and notes their lines too if there is room for them. */
static bool note_lines(const sp_node *map, const char *prefix, sp_dut *dut) // NOLINT: maps nest
{
    SP_FOR_EACH_CHILD (child, map) {
        char path[SP_KEY_PATH_SIZE];
        sp_key_path(path, prefix, child->key);
        if (dut->lines.items) {
            sp_dut_line line = {sp_arena_text(&dut->storage, path), child->line};
            if (!line.key)
                return false;
            ((sp_dut_line *)dut->lines.items)[dut->lines.count] = line;
        }
        dut->lines.count++;
        if (child->kind == SP_NODE_MAP && !note_lines(child, path, dut))
            return false;
    }
    return true;
}

static bool keep_lines(const sp_node *root, sp_dut *dut, sp_error *error)
{
    note_lines(root, "", dut);
    dut->lines.items = sp_arena_take(&dut->storage, dut->lines.count, sizeof *dut->lines.items);
    dut->lines.count = 0;
    return (dut->lines.items && note_lines(root, "", dut)) || sp_fail(error, "out of memory");
}

/* The settings may give the sets, and override them too, so they are applied before and after. */
sp_node *sp_dut_load_tree(sp_dut *dut, const char *path, sp_texts settings, uint32_t set,
                          sp_arena **nodes, sp_error *error)
{
    sp_node *root = sp_document_load(path, nodes, error);
    bool ok = root;
    for (size_t i = 0; ok && i < settings.count; i++)
        ok = apply(root, settings.items[i], nodes, error);
    ok = ok && (!set || sp_parameter_set_apply(root, set, dut, nodes, error));
    for (size_t i = 0; ok && set && i < settings.count; i++)
        ok = apply(root, settings.items[i], nodes, error);
    return ok ? root : NULL;
}

static bool read_tree(sp_dut *dut, const char *path, const sp_node *root, sp_error *error)
{
    sp_key_reader in = {&dut->storage, error};
    dut->path = sp_arena_text(&dut->storage, path);
    return (dut->path || sp_fail(error, "out of memory")) &&
           sp_keys_read(&in, root, "", sp_dut_keys, dut) && check(root, dut, error) &&
           sp_dut_resolve_sources(dut, root, error) && keep_lines(root, dut, error);
}

static bool load_sets(sp_dut *dut, const char *path, sp_texts settings, uint32_t first,
                      uint32_t last, sp_error *error)
{
    bool ok = true;
    for (uint32_t set = first; ok && set <= last; set++, dut = dut->next_set) {
        sp_arena *nodes = NULL;
        const sp_node *root = sp_dut_load_tree(dut, path, settings, set, &nodes, error);
        ok = root && read_tree(dut, path, root, error);
        sp_arena_free(&nodes);
        if (!ok && error && dut->parameter_set.name)
            sp_append(error->message, sizeof error->message, " (in %s)", dut->parameter_set.name);
        if (ok && set < last) {
            dut->next_set = calloc(1, sizeof *dut);
            ok = dut->next_set || sp_fail(error, "out of memory");
        }
    }
    return ok;
}

bool sp_dut_load(sp_dut *dut, const char *path, sp_texts settings, sp_error *error)
{
    sp_arena *nodes = NULL;
    uint32_t sets = 0;
    uint32_t chosen = 0;
    *dut = (sp_dut){0};
    const sp_node *root = sp_dut_load_tree(dut, path, settings, 0, &nodes, error);
    bool ok =
        root && sp_parameter_sets_count(root, &sets, &chosen, error) &&
        (sets ? load_sets(dut, path, settings, chosen ? chosen : 1, chosen ? chosen : sets, error)
              : read_tree(dut, path, root, error));
    sp_arena_free(&nodes);
    if (!ok)
        sp_dut_free(dut);
    return ok;
}

void sp_dut_free(sp_dut *dut)
{
    for (sp_dut *set = dut->next_set, *next = NULL; set; set = next) {
        next = set->next_set;
        sp_arena_free(&set->storage);
        free(set);
    }
    sp_arena_free(&dut->storage);
    *dut = (sp_dut){0};
}
