/* Builds the tree from libyaml's events. */
#include "formats/document.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "formats/encoding.h"

/* Far above any real file, and low enough that a hostile one is refused quickly. */
enum { DEEPEST = 64, MOST_KEYS = 1000, MOST_ANCHORS = 10000, MOST_ALIASED_NODES = 1000000 };

typedef struct anchor {
    const char *name;
    const sp_node *node;
    struct anchor *older;
} anchor;

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *text;
    sp_node here; /* the place of the event */
    anchor *anchors;
    size_t anchor_count, aliased_nodes;
    sp_arena **arena;
    sp_error *error;
} reader;

static bool advance(reader *in)
{
    yaml_event_delete(&in->event);
    if (yaml_parser_parse(&in->parser, &in->event)) {
        in->here.line = (uint32_t)in->event.start_mark.line + 1;
        return true;
    }
    const yaml_parser_t *parser = &in->parser;
    in->here.line = (uint32_t)parser->problem_mark.line + 1;
    if (parser->error == YAML_READER_ERROR) {
        for (size_t i = 0; i < parser->problem_offset; i++)
            in->here.line += in->text[i] == '\n';
        return sp_node_fail(&in->here, in->error, "%s; expected text in UTF-8 or UTF-16",
                            parser->problem);
    }
    if (parser->context)
        return sp_node_fail(&in->here, in->error, "malformed YAML: %s, %s from line %zu",
                            parser->problem, parser->context, parser->context_mark.line + 1);
    return sp_node_fail(&in->here, in->error, "malformed YAML: %s",
                        parser->problem ? parser->problem : "out of memory");
}

static sp_node *refuse(reader *in, const char *message)
{
    (void)sp_node_fail(&in->here, in->error, "%s", message);
    return NULL;
}

static sp_node *copy_of(reader *in, const sp_node *node, int depth)
{
    if (++in->aliased_nodes > MOST_ALIASED_NODES || depth > DEEPEST)
        return refuse(in, "aliases expand too far; expected at most 1000000 nodes and 64 levels");
    sp_node *copy = sp_node_new(in->arena, node->kind, node);
    if (!copy)
        return refuse(in, "out of memory");
    copy->text = node->text;
    copy->is_null = node->is_null;
    SP_FOR_EACH_CHILD (child, node) {
        sp_node *part = copy_of(in, child, depth + 1);
        if (!part)
            return NULL;
        sp_node_append(copy, child->key, part);
    }
    return copy;
}

static sp_node *read_alias(reader *in, int depth)
{
    for (const anchor *known = in->anchors; known; known = known->older)
        if (strcmp(known->name, (const char *)in->event.data.alias.anchor) == 0)
            return copy_of(in, known->node, depth);
    return refuse(in, "unknown alias; expected an anchor of that name above it");
}

static bool read_scalar(reader *in, sp_node *node)
{
    const char *text = (const char *)in->event.data.scalar.value;
    if (strlen(text) != in->event.data.scalar.length)
        return sp_node_fail(node, in->error, "expected text without a NUL character");
    node->text = sp_arena_text(in->arena, text);
    node->is_null = in->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                    (strcmp(text, "~") == 0 || strcasecmp(text, "null") == 0);
    return node->text || sp_fail(in->error, "out of memory");
}

static sp_node *read_node(reader *in, int depth);

static bool read_list(reader *in, sp_node *list, int depth)
{
    while (advance(in)) {
        if (in->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        sp_node *item = read_node(in, depth + 1);
        if (!item)
            return false;
        sp_node_append(list, NULL, item);
    }
    return false;
}

/* YAML's `<<` takes whole members from another map, without looking inside them. */
static void merge_into(sp_node *map, sp_node *other)
{
    for (sp_node *child = other->first, *next; child; child = next) {
        next = child->next;
        if (!sp_node_member(map, child->key))
            sp_node_append(map, child->key, child);
    }
}

static bool read_map(reader *in, sp_node *map, int depth)
{
    sp_node *merged = NULL;
    while (advance(in)) {
        if (in->event.type == YAML_MAPPING_END_EVENT) {
            if (merged)
                merge_into(map, merged);
            return true;
        }
        const sp_node *key = read_node(in, depth + 1);
        sp_node *value = key && advance(in) ? read_node(in, depth + 1) : NULL;
        if (!value)
            return false;
        const sp_node *twin = sp_node_member(map, key->text);
        if (key->kind != SP_NODE_SCALAR || map->count == MOST_KEYS)
            return sp_node_fail(key, in->error, "expected a plain key, and at most %d of them",
                                MOST_KEYS);
        if (twin)
            return sp_node_fail(key, in->error,
                                "%s: repeated key, first on line %u; expected it once", key->text,
                                twin->line);
        value->line = key->line;
        if (strcmp(key->text, "<<") == 0 && value->kind == SP_NODE_MAP && !merged)
            merged = value;
        else
            sp_node_append(map, key->text, value);
    }
    return false;
}

static const yaml_char_t *anchor_of(const yaml_event_t *event)
{
    if (event->type == YAML_SCALAR_EVENT)
        return event->data.scalar.anchor;
    return event->type == YAML_MAPPING_START_EVENT ? event->data.mapping_start.anchor
                                                   : event->data.sequence_start.anchor;
}

static sp_node *read_node(reader *in, int depth)
{
    yaml_event_type_t type = in->event.type;
    if (type == YAML_ALIAS_EVENT)
        return read_alias(in, depth);
    const char *name = (const char *)anchor_of(&in->event);
    if (depth > DEEPEST || (name && ++in->anchor_count > MOST_ANCHORS))
        return refuse(in, "expected at most 64 levels of nesting and 10000 anchors");
    anchor *own = name ? sp_arena_take(in->arena, 1, sizeof *own) : NULL;
    name = name ? sp_arena_text(in->arena, name) : "";
    sp_node *node = sp_node_new(in->arena, SP_NODE_SCALAR, &in->here);
    if (!node || !name || (*name && !own))
        return refuse(in, "out of memory");

    if (type != YAML_SCALAR_EVENT)
        node->kind = type == YAML_MAPPING_START_EVENT ? SP_NODE_MAP : SP_NODE_LIST;
    if (!(node->kind == SP_NODE_MAP    ? read_map(in, node, depth)
          : node->kind == SP_NODE_LIST ? read_list(in, node, depth)
                                       : read_scalar(in, node)))
        return NULL;
    if (own) { /* only now, so that a node cannot hold itself */
        *own = (anchor){name, node, in->anchors};
        in->anchors = own;
    }
    return node;
}

static sp_node *read_stream(reader *in)
{
    sp_node *root = NULL;
    while (advance(in)) {
        if (in->event.type == YAML_STREAM_END_EVENT)
            return root ? root : refuse(in, "the file is empty; expected keys and values");
        if (in->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        sp_node *node = advance(in) ? read_node(in, 0) : NULL;
        if (!node)
            return NULL;
        if (node->kind == SP_NODE_SCALAR && !*node->text)
            continue;
        if (root) {
            in->here.line = node->line;
            return refuse(in, "a second document begins; expected only one");
        }
        root = node;
    }
    return NULL;
}

sp_node *sp_document_parse(const char *text, size_t size, const char *name, sp_arena **arena,
                           sp_error *error)
{
    reader in = {
        .text = text, .here.file = sp_arena_text(arena, name), .arena = arena, .error = error};
    if (!in.here.file || !yaml_parser_initialize(&in.parser)) {
        sp_error_set(error, "out of memory");
        return NULL;
    }
    yaml_parser_set_input_string(&in.parser, (const unsigned char *)text, size);
    sp_node *root = read_stream(&in);
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.parser);
    return root;
}

sp_node *sp_document_load(const char *path, sp_arena **arena, sp_error *error)
{
    char *text = sp_text_read(path, error);
    sp_node *root = text ? sp_document_parse(text, strlen(text), path, arena, error) : NULL;
    free(text);
    return root;
}
