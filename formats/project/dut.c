/* Loads a DUT file: applies the settings, reads its keys, checks that they are consistent, and
 * resolves its paths. */
#include "formats/project/dut.h"

#include "base/file.h"
#include "base/text.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

enum { LONGEST_NAME = 90 };

static bool apply(sp_node *root, const char *setting, sp_arena **nodes, sp_error *error)
{
    static const char *const of_reference[] = {"algorithm", "iterations", "pointer_update", NULL};
    char name[SP_KEY_PATH_SIZE];
    char path[SP_KEY_PATH_SIZE];
    const char *equals = strchr(setting, '=');
    if (!equals)
        return sp_fail(error, "--set %s: expected PATH=VALUE", setting);
    sp_format(name, sizeof name, "%.*s", (int)(equals - setting), setting);
    sp_key_path(path,
                sp_name_index(of_reference, name) >= 0 ? "reference"
                : strcmp(name, "cycles") == 0          ? "run"
                                                       : "",
                name);
    return sp_node_set(root, path, equals + 1, nodes, error);
}

/* If `condition` holds, `need` requires the key and `forbid` refuses it. */
static bool need(const sp_node *root, bool condition, const char *key, const char *why,
                 sp_error *error)
{
    return !condition || sp_node_find(root, key) ||
           sp_node_fail(sp_node_nearest(root, key), error, "%s: missing; expected it %s", key, why);
}

static bool forbid(const sp_node *root, bool condition, const char *key, const char *why,
                   sp_error *error)
{
    const sp_node *node = sp_node_find(root, key);
    return !condition || !node || sp_node_fail(node, error, "%s: expected only %s", key, why);
}

static bool check_protocol(const sp_node *root, const sp_dut *dut, sp_error *error)
{
    bool shakes = sp_node_find(root, "dut.handshake");
    bool paced = shakes || dut->period > 1;
    const char *alone = "without a handshake, a period or another strobe";
    return need(root, shakes, "dut.handshake.request_valid", "in a handshake", error) &&
           need(root, shakes, "dut.handshake.grant_valid", "in a handshake", error) &&
           forbid(root, shakes && dut->latency, "dut.grant.latency", "without a handshake",
                  error) &&
           forbid(root, shakes && dut->period > 1, "dut.grant.period", "without a handshake",
                  error) &&
           forbid(root, paced, "dut.update", alone, error) &&
           forbid(root, paced || dut->update, "dut.enable", alone, error) &&
           forbid(root, paced || dut->update || dut->enable, "dut.acknowledge", alone, error) &&
           forbid(root, dut->latency != 1 || (dut->encoding == SP_INDEX && !dut->valid),
                  "dut.acknowledge", "with latency 1, and a grant that shows when it is valid",
                  error) &&
           forbid(root, dut->encoding != SP_INDEX, "dut.grant.valid", "with encoding: index",
                  error);
}

static bool check_reference(const sp_node *root, const sp_dut *dut, sp_error *error)
{
    sp_reference_algorithm algorithm = dut->reference.algorithm;
    bool paced = dut->handshake.grant_valid || dut->period > 1 || dut->latency > 1;
    if (algorithm == SP_REFERENCE_ROUND_ROBIN && dut->outputs > 1)
        return sp_node_fail(sp_node_find(root, "reference.algorithm"), error,
                            "reference.algorithm: round_robin is for one output; expected islip");
    return need(root, sp_node_member(root, "reference"), "reference.algorithm", "in a reference",
                error) &&
           need(root, dut->encoding == SP_INDEX && algorithm == SP_NO_REFERENCE, "dut.grant.valid",
                "for an index grant, unless a reference says which numbers count", error) &&
           forbid(root, !sp_reference_iterates(algorithm) && dut->reference.iterations > 1,
                  "reference.iterations", "for islip or rrm", error) &&
           forbid(root, algorithm != SP_REFERENCE_ISLIP, "reference.pointer_update", "for islip",
                  error) &&
           forbid(root, !sp_reference_has_pointers(algorithm) || paced, "dut.pointers",
                  "with islip, rrm or round_robin, and a result in every cycle at latency 0 or 1",
                  error);
}

static bool check(const sp_node *root, sp_dut *dut, sp_error *error)
{
    static const char *const needed[] = {"dut.inputs",     "dut.outputs",      "dut.clock",
                                         "dut.reset.port", "dut.request.port", "dut.grant.port"};
    static const char *const of_arbiters[] = {
        "dut.inputs", "dut.outputs",     "dut.clock",     "dut.reset",    "dut.request",
        "dut.grant",  "dut.update",      "dut.enable",    "dut.pointers", "dut.tie",
        "reference",  "dut.acknowledge", "dut.handshake", "properties"};
    bool is_arbiter = dut->kind == SP_DUT_ARBITER;
    if (!sp_node_find(root, "reference.algorithm"))
        dut->reference.algorithm = SP_NO_REFERENCE;
    dut->properties.fair_is_stated = sp_node_find(root, "properties.fair");

    bool ok = (sp_is_identifier(dut->top) && strlen(dut->top) < LONGEST_NAME) ||
              sp_node_fail(sp_node_find(root, "dut.top"), error,
                           "dut.top: expected a module's name, got '%s'", dut->top);
    for (size_t i = 0; ok && i < SP_LENGTH(needed); i++)
        ok = need(root, is_arbiter, needed[i], "for an arbiter", error);
    for (size_t i = 0; ok && i < SP_LENGTH(of_arbiters); i++)
        ok = forbid(root, !is_arbiter, of_arbiters[i], "for an arbiter", error);
    return ok && check_protocol(root, dut, error) && check_reference(root, dut, error);
}

static bool resolve(const sp_node *root, const char *key, bool are_folders, sp_dut *dut,
                    sp_texts *paths, sp_error *error)
{
    const sp_node *list = sp_node_find(root, key);
    const sp_node *node = list ? list->first : NULL;
    for (size_t i = 0; node; i++, node = node->next) {
        char path[SP_PATH_SIZE];
        struct stat status;
        if (!sp_path_beside(path, dut->path, paths->items[i], error))
            return false;
        bool exists = stat(path, &status) == 0;
        if (!exists || (are_folders ? !S_ISDIR(status.st_mode) : !S_ISREG(status.st_mode)))
            return sp_node_fail(node, error, "%s: expected a %s at %s%s%s", key,
                                are_folders ? "folder" : "file", path, exists ? "" : ": ",
                                exists ? "" : strerror(errno));
        paths->items[i] = sp_arena_text(&dut->storage, path);
        if (!paths->items[i])
            return sp_fail(error, "out of memory");
    }
    return true;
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

bool sp_dut_load(sp_dut *dut, const char *path, sp_texts settings, sp_error *error)
{
    sp_arena *nodes = NULL;
    sp_key_reader in = {&dut->storage, error};
    *dut = (sp_dut){0};
    dut->path = sp_arena_text(&dut->storage, path);
    sp_node *root = sp_document_load(path, &nodes, error);

    bool ok = root && (dut->path || sp_fail(error, "out of memory"));
    for (size_t i = 0; ok && i < settings.count; i++)
        ok = apply(root, settings.items[i], &nodes, error);
    ok = ok && sp_keys_read(&in, root, "", sp_dut_keys, dut) && check(root, dut, error) &&
         resolve(root, "dut.sources", false, dut, &dut->sources, error) &&
         resolve(root, "dut.include_dirs", true, dut, &dut->include_dirs, error) &&
         keep_lines(root, dut, error);
    sp_arena_free(&nodes);
    if (!ok)
        sp_dut_free(dut);
    return ok;
}

void sp_dut_free(sp_dut *dut)
{
    sp_arena_free(&dut->storage);
    *dut = (sp_dut){0};
}
