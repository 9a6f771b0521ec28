/* From a struct to JSON, and from a table to words. */
#include <string.h>

#include "base/text.h"
#include "formats/keys/keys.h"

typedef SP_LIST(char) any_list;

enum { LONG_LIST = 256 };

typedef struct {
    const void *root;
    bool streams;
} writer;

static json_t *write_value(const sp_key *key, const void *value, writer how);
static json_t *write_record(const sp_key *keys, const void *record, writer how);

static json_t *write_item(const sp_key *key, const char *items, size_t index, writer how)
{
    json_t *item = write_value(key->item, items + index * key->item_size, how);
    return item ? item : json_object();
}

static json_t *stream_item(const sp_json_list *list, size_t index)
{
    return write_item(list->layout, list->items, index, (writer){list->root, true});
}

static json_t *write_list(const sp_key *key, const any_list *list, writer how)
{
    if (how.streams && list->count > LONG_LIST)
        return sp_json_streamed(
            (sp_json_list){list->count, stream_item, list->items, key, how.root});
    json_t *array = list->count ? json_array() : NULL;
    for (size_t i = 0; i < list->count; i++)
        json_array_append_new(array, write_item(key, list->items, i, how));
    return array;
}

/* Returns NULL if there is nothing to write. */
static json_t *write_value(const sp_key *key, const void *value, writer how)
{
    switch (key->type) {
    case SP_KEY_BOOL:
        return json_boolean(*(const bool *)value);
    case SP_KEY_U32:
        return json_integer(*(const uint32_t *)value);
    case SP_KEY_U64:
        return sp_json_count(sp_count_of(*(const uint64_t *)value));
    case SP_KEY_REAL:
        return sp_json_real(sp_real_of(*(const double *)value));
    case SP_KEY_MAYBE_COUNT:
        return sp_json_count(*(const sp_count *)value);
    case SP_KEY_MAYBE_REAL:
        return sp_json_real(*(const sp_real *)value);
    case SP_KEY_CHOICE: {
        const char *name = key->choices[*(const uint32_t *)value];
        return *name ? json_string(name) : NULL;
    }
    case SP_KEY_TEXT:
        return sp_json_text(*(const char *const *)value);
    case SP_KEY_RECORD:
        return write_record(key->members, value, how);
    case SP_KEY_LIST:
        return write_list(key, value, how);
    default:
        return key->write ? key->write(value) : NULL;
    }
}

/* A record that shares its parent's map may share the maps inside it too. */
static void merge(json_t *object, json_t *more)
{
    json_object_update_recursive(object, more);
    json_decref(more);
}

static json_t *write_record(const sp_key *keys, const void *record, writer how)
{
    json_t *object = json_object();
    for (const sp_key *key = keys; key->path; key++) {
        if (how.root && key->idle && key->idle(how.root))
            continue;
        json_t *value = write_value(key, (const char *)record + key->offset, how);
        if (json_is_object(value) && !json_object_size(value))
            json_decref(value);
        else if (*key->path)
            sp_json_put(object, key->path, value);
        else
            merge(object, value);
    }
    return object;
}

json_t *sp_keys_write(const sp_key *keys, const void *record, const void *root)
{
    return write_record(keys, record, (writer){root, false});
}

json_t *sp_keys_stream(const sp_key *keys, const void *record, const void *root)
{
    return write_record(keys, record, (writer){root, true});
}

void sp_key_describe(const sp_key *key, char *text, size_t size)
{
    static const char *const nouns[] = {[SP_KEY_BOOL] = "true or false",
                                        [SP_KEY_U32] = "a whole number",
                                        [SP_KEY_U64] = "a whole number",
                                        [SP_KEY_REAL] = "a finite number",
                                        [SP_KEY_MAYBE_COUNT] = "a whole number",
                                        [SP_KEY_MAYBE_REAL] = "a finite number",
                                        [SP_KEY_TEXT] = "text",
                                        [SP_KEY_RECORD] = "keys and values",
                                        [SP_KEY_LIST] = "a list",
                                        [SP_KEY_ELSEWHERE] = NULL};
    if (key->type == SP_KEY_CHOICE)
        sp_append_names(text, size, key->choices);
    else if (nouns[key->type])
        sp_append(text, size, "%s", nouns[key->type]);
    if (key->least != 0 || key->most != 0)
        sp_append(text, size,
                  key->type == SP_KEY_LIST ? " of %.15g to %.15g items" : " from %.15g to %.15g",
                  key->least, key->most);
    else if (key->type == SP_KEY_U32 || key->type == SP_KEY_U64 || key->type == SP_KEY_MAYBE_COUNT)
        sp_append(text, size, " from 0");
}

void sp_keys_document(FILE *out, const sp_key *keys, const char *prefix)
{
    for (const sp_key *key = keys; key->path; key++) {
        char path[SP_KEY_PATH_SIZE];
        char accepts[512] = "";
        sp_key_path(path, prefix, key->path);
        sp_key_describe(key, accepts, sizeof accepts);
        const char *fallback = key->required ? "required" : key->fallback;
        if (key->help)
            (void)fprintf(out, "| `%s` | %s | %s | %s |\n", path, accepts, fallback ? fallback : "",
                          key->help);
        if (key->type == SP_KEY_LIST && key->item->members) {
            sp_append(path, sizeof path, "[]");
            sp_keys_document(out, key->item->members, path);
        } else if (key->members) {
            sp_keys_document(out, key->members, path);
        }
    }
}
