/* Builds the tree from libyaml's events. */
#include "formats/text/document.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "base/text.h"
#include "formats/text/dialect.h"
#include "formats/text/encoding.h"

/* These limits are far above any real file, and low enough to refuse a hostile one quickly. Aliases
 * may add a million values, plus 16 for each value in the file, so that every flow of a long list
 * can merge its defaults. Every 64 bytes of text count as one value. */
enum { DEEPEST = 64, MOST_KEYS = 1000, MOST_TAG_DIRECTIVES = 100 };
enum {
    FREE_ALIASED = 1000000,
    ALIASED_PER_WRITTEN = 16,
    MOST_ALIASED = 50000000,
    VALUE_BYTES = 64
};

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *text;
    sp_node here;    /* the place of the event */
    json_t *anchors; /* a hash table from each name to its node's address */
    size_t written, aliased;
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
    if (parser->error == YAML_READER_ERROR) {
        in->here.line = 1 + (uint32_t)sp_count_letter(in->text, parser->problem_offset, '\n');
        return sp_node_fail(&in->here, in->error,
                            "%s; expected text in UTF-8 or UTF-16: save the file as one of them",
                            parser->problem);
    }
    in->here.line = (uint32_t)parser->problem_mark.line + 1;
    const char *hint = sp_dialect_hint(in->text, in->here.line);
    if (parser->context)
        return sp_node_fail(&in->here, in->error, "malformed YAML%s: %s, %s from line %zu", hint,
                            parser->problem, parser->context, parser->context_mark.line + 1);
    return sp_node_fail(&in->here, in->error, "malformed YAML%s: %s", hint,
                        parser->problem ? parser->problem : "out of memory");
}

static sp_node *refuse(reader *in, const char *message)
{
    (void)sp_node_fail(&in->here, in->error, "%s", message);
    return NULL;
}

static sp_node *copy_of(reader *in, const sp_node *node, int depth)
{
    in->aliased += 1 + (strlen(node->text) + (node->key ? strlen(node->key) : 0)) / VALUE_BYTES;
    if (in->aliased > FREE_ALIASED + ALIASED_PER_WRITTEN * in->written ||
        in->aliased > MOST_ALIASED || depth > DEEPEST)
        return refuse(in, "aliases expand too far; expected at most 64 levels, and 1000000 values "
                          "plus 16 for each that is written, up to 50000000");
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
    const json_t *known = json_object_get(in->anchors, (const char *)in->event.data.alias.anchor);
    if (!known)
        return refuse(in, "unknown alias; expected an anchor of that name above it");
    void *address;
    memcpy(&address, json_string_value(known), sizeof address);
    ((sp_node *)address)->is_aliased = true;
    return copy_of(in, address, depth);
}

static bool keep_anchor(reader *in, const char *name, const void *node)
{
    json_t *address = json_stringn_nocheck((const char *)&node, sizeof node);
    return json_object_set_new_nocheck(in->anchors, name, address) == 0;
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

static bool add_member(reader *in, sp_node *map, const char *key, sp_node *value)
{
    if (map->count == MOST_KEYS)
        return sp_node_fail(value, in->error, "%.80s: expected at most %d keys in a map", key,
                            MOST_KEYS);
    sp_node_append(map, key, value);
    return true;
}

/* YAML's `<<` merges in the members of another map, or of a list of maps in which the first wins.
 * They are copied, because an anchor may still name the other map. */
static bool merge_into(reader *in, sp_node *map, const sp_node *other, bool may_be_list)
{
    bool is_list = may_be_list && other->kind == SP_NODE_LIST;
    if (!is_list && other->kind != SP_NODE_MAP)
        return sp_node_fail(other, in->error, "<<: expected the alias of a map, or a list of them");
    SP_FOR_EACH_CHILD (child, other) {
        if (is_list && !merge_into(in, map, child, false))
            return false;
        if (is_list || sp_node_member(map, child->key))
            continue;
        sp_node *member = sp_node_new(in->arena, child->kind, child);
        if (!member)
            return sp_fail(in->error, "out of memory");
        *member = *child;
        if (!add_member(in, map, child->key, member))
            return false;
    }
    return true;
}

/* Leaves the key's text and line in `key`. A plain key needs no node of its own. */
static bool read_key(reader *in, sp_node *key, int depth)
{
    *key = in->here;
    if (in->event.type == YAML_SCALAR_EVENT && !in->event.data.scalar.anchor)
        return read_scalar(in, key);
    const sp_node *node = read_node(in, depth + 1);
    if (!node)
        return false;
    key->text = node->text;
    return node->kind == SP_NODE_SCALAR || sp_node_fail(key, in->error, "expected a plain key");
}

/* Top-level keys that are ignored: they hold anchors, or are meant for an editor. */
static bool is_ignored_key(const char *key)
{
    return sp_starts_with(key, "x-") || strcmp(key, "$schema") == 0;
}

static bool read_map(reader *in, sp_node *map, int depth)
{
    const sp_node *merged = NULL;
    while (advance(in)) {
        if (in->event.type == YAML_MAPPING_END_EVENT)
            return !merged || merge_into(in, map, merged, true);
        sp_node key;
        sp_node *value = read_key(in, &key, depth) && advance(in) ? read_node(in, depth + 1) : NULL;
        if (!value)
            return false;
        bool is_merge = strcmp(key.text, "<<") == 0;
        const sp_node *twin = is_merge ? merged : sp_node_member(map, key.text);
        if (twin)
            return sp_node_fail(&key, in->error,
                                "%.200s: repeated key, first on line %u; expected it once",
                                key.text, twin->line);
        value->line = key.line;
        if (is_merge)
            merged = value;
        else if ((depth || !is_ignored_key(key.text)) && !add_member(in, map, key.text, value))
            return false;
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
    in->written++;
    if (type == YAML_ALIAS_EVENT)
        return read_alias(in, depth);
    const char *name = (const char *)anchor_of(&in->event);
    if (depth > DEEPEST)
        return refuse(in, "expected at most 64 levels of nesting");
    name = name ? sp_arena_text(in->arena, name) : "";
    sp_node *node = sp_node_new(in->arena, SP_NODE_SCALAR, &in->here);
    if (!node || !name)
        return refuse(in, "out of memory");

    node->has_anchor = *name;
    if (type != YAML_SCALAR_EVENT)
        node->kind = type == YAML_MAPPING_START_EVENT ? SP_NODE_MAP : SP_NODE_LIST;
    if (!(node->kind == SP_NODE_MAP    ? read_map(in, node, depth)
          : node->kind == SP_NODE_LIST ? read_list(in, node, depth)
                                       : read_scalar(in, node)))
        return NULL;
    /* The anchor is defined only once the node is complete, so that a node cannot contain
     * itself. */
    return !*name || keep_anchor(in, name, node) ? node : refuse(in, "out of memory");
}

const char *const sp_note_keys[] = {"name",  "title",  "description", "comment",
                                    "notes", "author", NULL};

/* A key holds anchors if its own is used, or if each of its members has one and some are used. */
static bool holds_anchors(const sp_node *node)
{
    bool is_used = false;
    bool all_have_one = true;
    SP_FOR_EACH_CHILD (child, node) {
        is_used |= child->is_aliased;
        all_have_one &= child->has_anchor;
    }
    return node->is_aliased || (is_used && all_have_one);
}

static sp_node *mark_asides(sp_node *root)
{
    for (sp_node *child = root->kind == SP_NODE_MAP ? root->first : NULL; child;
         child = child->next)
        child->is_aside = holds_anchors(child) || (child->kind != SP_NODE_MAP &&
                                                   sp_name_index(sp_note_keys, child->key) >= 0);
    return root;
}

static sp_node *read_stream(reader *in)
{
    sp_node *root = NULL;
    while (advance(in)) {
        if (in->event.type == YAML_STREAM_END_EVENT)
            return root ? mark_asides(root)
                        : refuse(in, "the file is empty; expected keys and values");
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

/* libyaml compares each %TAG directive with all the others, which takes quadratic time. */
static bool has_few_tag_directives(const reader *in)
{
    size_t count = 0;
    for (const char *at = in->text; count <= MOST_TAG_DIRECTIVES && (at = strstr(at, "%TAG")); at++)
        count++;
    return count <= MOST_TAG_DIRECTIVES ||
           sp_fail(in->error, "%s: expected at most %d %%TAG directives", in->here.file,
                   MOST_TAG_DIRECTIVES);
}

/* Takes ownership of the text. */
static sp_node *parse(char *text, const char *name, sp_arena **arena, sp_error *error)
{
    reader in = {.text = text,
                 .here.file = sp_arena_text(arena, name),
                 .anchors = json_object(),
                 .arena = arena,
                 .error = error};
    sp_node *root = NULL;
    if (!text || !in.here.file || !in.anchors || !yaml_parser_initialize(&in.parser)) {
        sp_error_set(error, "out of memory");
    } else if (sp_text_fits_tree(text, name, error) && has_few_tag_directives(&in)) {
        sp_dialect_normalise(text);
        yaml_parser_set_input_string(&in.parser, (const unsigned char *)text, strlen(text));
        root = read_stream(&in);
    }
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.parser);
    json_decref(in.anchors);
    free(text);
    return root;
}

sp_node *sp_document_parse(const char *text, size_t size, const char *name, sp_arena **arena,
                           sp_error *error)
{
    if (strnlen(text, size) == size)
        return parse(strndup(text, size), name, arena, error);
    sp_error_set(error, "%s:%zu: a NUL byte; expected text in UTF-8", name,
                 1 + sp_count_letter(text, size, '\n'));
    return NULL;
}

sp_node *sp_document_load(const char *path, sp_arena **arena, sp_error *error)
{
    char *text = sp_text_read(path, error);
    return text ? parse(text, path, arena, error) : NULL;
}

bool sp_path_is_document(const char *path)
{
    static const char *const endings[] = {".yaml", ".yml", ".json", NULL};
    const char *ending = strrchr(path, '.');
    return ending && sp_name_index(endings, ending) >= 0;
}
