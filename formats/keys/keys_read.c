/* From a document's nodes to a struct. */
#include <string.h>

#include "base/text.h"
#include "formats/keys/quantity.h"
#include "formats/text/encoding.h"

_Static_assert(sizeof(sp_key_type) == sizeof(uint32_t), "a choice is stored as 32 bits");

typedef SP_LIST(void) any_list;

void sp_key_path(char out[SP_KEY_PATH_SIZE], const char *prefix, const char *name)
{
    /* sp_format is avoided here, because it would take most of the time of reading a long list. */
    char *end = mempcpy(out, prefix, strnlen(prefix, SP_KEY_PATH_SIZE - 2));
    if (*prefix && *name)
        *end++ = '.';
    end = mempcpy(end, name, strnlen(name, SP_KEY_PATH_SIZE - 1 - (size_t)(end - out)));
    *end = '\0';
}

static const char *hint_of(const char *text)
{
    double number;
    bool is_marked = strspn(text, "0123456789") && !text[strspn(text, "0123456789.,'_ ")] &&
                     !sp_parse_real(text, &number);
    return is_marked ? " (write a decimal point, and no thousands marks)" : sp_text_hint(text);
}

bool sp_keys_refuse(const sp_key_reader *in, const sp_node *node, const char *path,
                    const char *expected)
{
    char got[96] = "nothing";
    if (node->kind != SP_NODE_SCALAR)
        sp_format(got, sizeof got, node->kind == SP_NODE_MAP ? "keys and values" : "a list of %u",
                  node->count);
    else if (*node->text)
        sp_format(got, sizeof got, "'%.80s'", node->text);
    return sp_node_fail(node, in->error, "%s%sexpected %s, got %s%s", path, *path ? ": " : "",
                        expected, got, node->kind == SP_NODE_SCALAR ? hint_of(node->text) : "");
}

bool sp_read_format(const sp_key_reader *in, const sp_node *node, const char *path, void *value)
{
    (void)value;
    uint64_t version;
    return (sp_parse_count(node->text, &version) && version == 1) ||
           sp_keys_refuse(in, node, path, "1, the only format that this release reads");
}

static bool in_range(const sp_key *key, double value)
{
    return (key->least == 0 && key->most == 0) || (value >= key->least && value <= key->most);
}

static bool parse_number(const sp_key *key, const char *text, void *value)
{
    double real = 0;
    uint64_t count = 0;
    bool is_real = key->type == SP_KEY_REAL || key->type == SP_KEY_MAYBE_REAL;
    if (is_real ? !sp_parse_real(text, &real) : !sp_parse_count(text, &count))
        return false;
    if (!in_range(key, is_real ? real : (double)count))
        return false;
    if (key->type == SP_KEY_REAL)
        *(double *)value = real;
    else if (key->type == SP_KEY_MAYBE_REAL)
        *(sp_real *)value = sp_real_of(real);
    else if (key->type == SP_KEY_MAYBE_COUNT)
        *(sp_count *)value = sp_count_of(count);
    else if (key->type == SP_KEY_U32)
        *(uint32_t *)value = (uint32_t)count;
    else
        *(uint64_t *)value = count;
    /* JSON's integers are signed, and every setting must be writable as JSON. */
    return key->type == SP_KEY_U32 ? count <= UINT32_MAX
                                   : key->type != SP_KEY_U64 || count <= INT64_MAX;
}

enum { WORD_SIZE = 128 };

/* A quoted number or choice may have spaces around it. */
static const char *trimmed(const char *text, char word[WORD_SIZE])
{
    text += strspn(text, " \t");
    size_t length = strcspn(text, " \t\n");
    if (!text[length] || length >= WORD_SIZE || text[length + strspn(text + length, " \t\n")])
        return text;
    *(char *)mempcpy(word, text, length) = '\0';
    return word;
}

const char *const sp_truth_names[] = {"false", "true", "no", "yes", "off", "on", "n", "y", NULL};

static bool parse_scalar(const sp_key *key, const char *text, void *value)
{
    if (key->type == SP_KEY_TEXT) {
        *(const char **)value = text;
        return *text;
    }
    char word[WORD_SIZE];
    text = trimmed(text, word);
    if (key->type != SP_KEY_BOOL && key->type != SP_KEY_CHOICE)
        return parse_number(key, text, value);
    int index = sp_name_index(key->type == SP_KEY_BOOL ? sp_truth_names : key->choices, text);
    if (key->type == SP_KEY_BOOL)
        *(bool *)value = index % 2 == 1;
    else
        *(uint32_t *)value = (uint32_t)index;
    return index >= 0;
}

void sp_keys_default(const sp_key *keys, void *record)
{
    for (const sp_key *key = keys; key->path; key++) {
        if (key->type == SP_KEY_RECORD)
            sp_keys_default(key->members, (char *)record + key->offset);
        else if (key->fallback && sp_key_is_scalar(key->type))
            parse_scalar(key, key->fallback, (char *)record + key->offset);
    }
}

static bool refuse_value(const sp_key_reader *in, const sp_node *node, const char *path,
                         const sp_key *key)
{
    char expected[512] = "";
    sp_key_describe(key, expected, sizeof expected);
    return sp_keys_refuse(in, node, path, expected);
}

/* Reads a number that is not in plain decimal, or else refuses the value. */
static bool read_quantity(const sp_key_reader *in, const sp_node *node, const char *path,
                          const sp_key *key, void *value)
{
    if (key->type == SP_KEY_BOOL || key->type == SP_KEY_CHOICE || key->type == SP_KEY_TEXT)
        return refuse_value(in, node, path, key);
    bool is_real = key->type == SP_KEY_REAL || key->type == SP_KEY_MAYBE_REAL;
    sp_converted given = sp_number_in_unit(node->text, path, is_real && key->most == 1);
    if (parse_number(key, given.plain, value))
        return true;
    refuse_value(in, node, path, key);
    if (in->error && *given.problem)
        sp_append(in->error->message, sizeof in->error->message, " (%s)", given.problem);
    else if (in->error && *given.plain && strcmp(given.plain, node->text) != 0)
        sp_append(in->error->message, sizeof in->error->message, ", which is %s", given.plain);
    return false;
}

/* A key with a reader of its own may be a section, which its reader then takes with no members. */
static bool read_custom(const sp_key_reader *in, const sp_node *node, const char *path,
                        const sp_key *key, void *value)
{
    sp_node section = {SP_NODE_MAP, .line = node->line, .file = node->file, .key = node->key,
                       .text = ""};
    return (sp_node_is_empty(node) && node->key &&
            key->read(&(sp_key_reader){in->arena, &(sp_error){""}}, &section, path, value)) ||
           key->read(in, node, path, value);
}

static bool read_value(const sp_key_reader *in, const sp_node *node, const char *path,
                       const sp_key *key, void *value);

static bool read_list(const sp_key_reader *in, const sp_node *node, const char *path,
                      const sp_key *key, any_list *list)
{
    if (node->kind != SP_NODE_LIST || !in_range(key, node->count))
        return refuse_value(in, node, path, key);
    char *items = sp_arena_take(in->arena, node->count, key->item_size);
    if (!items)
        return sp_fail(in->error, "out of memory");
    *list = (any_list){items, 0};
    SP_FOR_EACH_CHILD (child, node) {
        char item_path[SP_KEY_PATH_SIZE];
        sp_format(item_path, sizeof item_path, "%s[%zu]", path, list->count);
        if (!read_value(in, child, item_path, key->item, items + key->item_size * list->count++))
            return false;
    }
    return true;
}

static bool read_value(const sp_key_reader *in, const sp_node *node, const char *path,
                       const sp_key *key, void *value)
{
    bool is_optional = key->type == SP_KEY_MAYBE_COUNT || key->type == SP_KEY_MAYBE_REAL;
    if (key->type == SP_KEY_ELSEWHERE || (node->is_null && is_optional))
        return true;
    if (key->type == SP_KEY_CUSTOM)
        return read_custom(in, node, path, key, value);
    if (key->type == SP_KEY_RECORD)
        return sp_keys_read(in, node, path, key->members, value);
    if (key->type == SP_KEY_LIST)
        return read_list(in, node, path, key, value);
    const char *text = key->type == SP_KEY_TEXT ? sp_arena_text(in->arena, node->text) : node->text;
    if (!text)
        return sp_fail(in->error, "out of memory");
    return (node->kind == SP_NODE_SCALAR && !node->is_null && parse_scalar(key, text, value)) ||
           read_quantity(in, node, path, key, value);
}

/* Finds the row of a path within one table, or else the first row below that path. It moves *record
 * to the struct that holds the row's member. */
static const sp_key *find_key(const sp_key *keys, const char *path, char **record)
{
    size_t length = strlen(path);
    for (const sp_key *key = keys; key->path; key++) {
        char *inner = *record + key->offset;
        const sp_key *shared = *key->path ? NULL : find_key(key->members, path, &inner);
        if (shared) {
            *record = inner;
            return shared;
        }
        if (length && strncmp(key->path, path, length) == 0 &&
            (!key->path[length] || key->path[length] == '.'))
            return key;
    }
    return NULL;
}

const sp_key *sp_keys_find(const sp_key *keys, const char *path)
{
    while (keys->path && strcmp(keys->path, path) != 0)
        keys++;
    return keys->path ? keys : NULL;
}

/* `key` is the row that find_key gave for the path. */
static bool is_empty_section(const sp_node *node, const sp_key *key, const char *path)
{
    bool is_section = key->type == SP_KEY_RECORD || key->type == SP_KEY_LIST;
    return sp_node_is_empty(node) && !key->required && (is_section || strcmp(key->path, path) != 0);
}

void sp_keys_drop_empty_sections(sp_node *map, const sp_key *keys)
{
    if (map->kind != SP_NODE_MAP)
        return;
    sp_node *child = map->first;
    map->first = map->last = NULL;
    map->count = 0;
    for (sp_node *next; child; child = next) {
        next = child->next;
        const sp_key *key = sp_keys_find(keys, child->key);
        if (!key || !is_empty_section(child, key, child->key))
            sp_node_append(map, child->key, child);
    }
}

/* `path` is the table's own path in the file, and `within` the map's path in the table. */
static bool read_members(const sp_key_reader *in, const sp_node *map, const char *path,
                         const char *within, const sp_key *keys, char *record)
{
    char full[SP_KEY_PATH_SIZE];
    sp_key_path(full, path, within);
    if (map->kind != SP_NODE_MAP)
        return sp_keys_refuse(in, map, full, "keys and values");
    SP_FOR_EACH_CHILD (child, map) {
        char inner[SP_KEY_PATH_SIZE];
        sp_key_path(inner, within, child->key);
        sp_key_path(full, path, inner);
        char *owner = record;
        bool is_name = *child->key && !strchr(child->key, '.');
        const sp_key *key = is_name ? find_key(keys, inner, &owner) : NULL;
        if (key ? is_empty_section(child, key, inner) : sp_keys_may_ignore(child, keys))
            continue;
        if (!key)
            return sp_keys_refuse_unknown(in, child, full, within, keys);
        if (strcmp(key->path, inner) == 0 ? !read_value(in, child, full, key, owner + key->offset)
                                          : !read_members(in, child, path, inner, keys, record))
            return false;
    }
    return true;
}

bool sp_keys_read(const sp_key_reader *in, const sp_node *node, const char *path,
                  const sp_key *keys, void *record)
{
    sp_keys_default(keys, record);
    if (!read_members(in, node, path, "", keys, record))
        return false;
    for (const sp_key *key = keys; key->path; key++) {
        if (!key->required || sp_node_find(node, key->path))
            continue;
        char full[SP_KEY_PATH_SIZE];
        char expected[512] = "";
        sp_key_path(full, path, key->path);
        sp_key_describe(key, expected, sizeof expected);
        return sp_node_fail(node, in->error, "%s: missing; expected %s", full, expected);
    }
    return true;
}
