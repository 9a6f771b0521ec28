/* What becomes of a key that its table does not have. */
#include <string.h>

#include "base/text.h"
#include "formats/keys/keys.h"
#include "formats/text/encoding.h"

typedef struct {
    const char *name, *parent; /* the unknown key, and its map's path within the table */
    size_t cost;
    char best[SP_KEY_PATH_SIZE];
} suggestion;

/* Looks for the nearest known key in every part of every path. A key in another map counts as
 * further away, and is suggested with its path. */
static void suggest(suggestion *near, const sp_key *keys, const char *prefix)
{
    for (const sp_key *key = keys; key->path; key++) {
        char path[SP_KEY_PATH_SIZE];
        sp_key_path(path, prefix, key->path);
        if (key->type == SP_KEY_RECORD)
            suggest(near, key->members, path);
        for (size_t end = strlen(path); end;) {
            char *dot = strrchr(path, '.');
            const char *name = dot ? dot + 1 : path;
            end = dot ? (size_t)(dot - path) : 0;
            bool is_beside = strlen(near->parent) == end && strncmp(path, near->parent, end) == 0;
            size_t distance = sp_edit_distance(near->name, name);
            if (distance > 1 && (strstr(name, near->name) || strstr(near->name, name)))
                distance = 2;
            size_t cost = 2 * distance + (is_beside ? 0 : 3);
            if (cost < near->cost) {
                near->cost = cost;
                sp_format(near->best, sizeof near->best, "%s", is_beside ? name : path);
            }
            path[end] = '\0';
        }
    }
}

bool sp_keys_refuse_unknown(const sp_key_reader *in, const sp_node *node, const char *path,
                            const char *within, const sp_key *keys)
{
    /* Between braces, 0,5 is the value 0 and the key 5. */
    if (strspn(node->key, "0123456789") && node->kind == SP_NODE_SCALAR && !*node->text)
        return sp_node_fail(node, in->error, "%s: unknown key; expected numbers without commas",
                            path);
    if (strcmp(path, node->key) == 0 && node->kind == SP_NODE_MAP &&
        sp_name_index(sp_note_keys, node->key) >= 0)
        return sp_node_fail(node, in->error,
                            "%s: expected a text or a list, got keys and values; if they are "
                            "settings, do not indent them under it",
                            path);
    suggestion near = {node->key, within, SIZE_MAX, ""};
    suggest(&near, keys, "");
    return sp_node_fail(node, in->error,
                        "%s: unknown key%s; expected a known one: did you mean '%s'?", path,
                        sp_text_hint(node->key), near.best);
}

/* A name that is one or two letters from a key is a slip, even if it has an anchor. */
bool sp_keys_may_ignore(const sp_node *node, const sp_key *keys)
{
    if (!node->is_aside || sp_name_index(sp_note_keys, node->key) >= 0)
        return node->is_aside;
    for (; keys->path; keys++) {
        char first[SP_KEY_PATH_SIZE];
        sp_format(first, sizeof first, "%.*s", (int)strcspn(keys->path, "."), keys->path);
        if (sp_edit_distance(node->key, first) <= (strlen(first) > 4 ? 2U : 1U))
            return false;
    }
    return true;
}
