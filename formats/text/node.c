/* Finding and changing the nodes of a document. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/text/document.h"

sp_node *sp_node_new(sp_arena **arena, sp_node_kind kind, const sp_node *like)
{
    sp_node *node = sp_arena_take(arena, 1, sizeof *node);
    if (node)
        *node = (sp_node){.kind = kind, .file = like->file, .line = like->line, .text = ""};
    return node;
}

bool sp_node_is_empty(const sp_node *node)
{
    return node->kind == SP_NODE_SCALAR && (node->is_null || !*node->text);
}

static void make_map(sp_node *node)
{
    node->kind = SP_NODE_MAP;
    node->is_null = false;
    node->text = "";
}

void sp_node_append(sp_node *parent, const char *key, sp_node *child)
{
    child->key = key;
    child->next = NULL;
    if (parent->last)
        parent->last->next = child;
    else
        parent->first = child;
    parent->last = child;
    parent->count++;
}

sp_node *sp_node_member(const sp_node *map, const char *key)
{
    if (map && map->kind == SP_NODE_MAP)
        SP_FOR_EACH_CHILD (child, map)
            if (strcmp(child->key, key) == 0)
                return child;
    return NULL;
}

enum { STEP_SIZE = 128 };

/* Copies the next name or index of a path, and returns the rest. */
static const char *take_step(const char *path, char step[STEP_SIZE])
{
    size_t length = strcspn(path, ".[]");
    sp_format(step, STEP_SIZE, "%.*s", (int)length, path);
    return path + length + strspn(path + length, ".[]");
}

static sp_node *child_at(const sp_node *node, const char *step)
{
    if (node->kind != SP_NODE_LIST)
        return sp_node_member(node, step);
    char *end;
    unsigned long index = strtoul(step, &end, 10);
    sp_node *child = isdigit((unsigned char)*step) && !*end ? node->first : NULL;
    for (; child && index; index--)
        child = child->next;
    return child;
}

sp_node *sp_node_find(const sp_node *root, const char *path)
{
    sp_node *found = NULL;
    for (char step[STEP_SIZE]; root && *path; root = found) {
        path = take_step(path, step);
        found = child_at(root, step);
    }
    return found;
}

const sp_node *sp_node_nearest(const sp_node *root, const char *path)
{
    for (char step[STEP_SIZE]; *path;) {
        path = take_step(path, step);
        const sp_node *child = child_at(root, step);
        if (!child)
            break;
        root = child;
    }
    return root;
}

void sp_node_inherit(sp_node *over, sp_node *base)
{
    for (sp_node *child = base->first, *next; child; child = next) {
        next = child->next;
        sp_node *own = sp_node_member(over, child->key);
        if (own && sp_node_is_empty(own) && !own->is_null && child->kind == SP_NODE_MAP) {
            make_map(own);
            own->is_preset = child->is_preset;
        }
        if (!own)
            sp_node_append(over, child->key, child);
        else if (own->kind == SP_NODE_MAP && child->kind == SP_NODE_MAP)
            sp_node_inherit(own, child);
    }
}

static void forget_lines(sp_node *node)
{
    node->line = 0;
    SP_FOR_EACH_CHILD (child, node)
        forget_lines(child);
}

bool sp_node_set(sp_node *root, const char *path, const char *value, sp_arena **arena,
                 sp_error *error)
{
    sp_node *given = sp_document_parse(value, strlen(value), "--set", arena, NULL);
    if (!given || !*path)
        return sp_fail(error, "--set %s=%s: expected PATH=VALUE, with a YAML value", path, value);
    forget_lines(given);
    sp_node *node = root;
    for (const char *rest = path; *rest;) {
        char step[STEP_SIZE];
        rest = take_step(rest, step);
        if (sp_node_is_empty(node))
            make_map(node);
        sp_node *child = child_at(node, step);
        if (!child && node->kind != SP_NODE_MAP)
            return sp_fail(error, "--set %s: there is no item or member '%s' to set", path, step);
        if (!child) {
            const char *key = sp_arena_text(arena, step);
            child = sp_node_new(arena, SP_NODE_MAP, given);
            if (!key || !child)
                return sp_fail(error, "out of memory");
            sp_node_append(node, key, child);
        }
        node = child;
    }
    given->key = node->key;
    given->next = node->next;
    *node = *given;
    return true;
}

void sp_node_locate(const sp_node *node, sp_error *error)
{
    if (node->line)
        sp_error_prefix(error, "%s:%u: ", node->file, node->line);
    else
        sp_error_prefix(error, "%s: ", node->file);
}

void sp_node_blame(const sp_node *root, sp_error *error)
{
    if (!error)
        return;
    char path[2 * STEP_SIZE];
    sp_format(path, sizeof path, "%.*s", (int)strcspn(error->message, ":"), error->message);
    sp_node_locate(sp_node_nearest(root, path), error);
}
