/* JSON Schemas, from the same tables that files are read by. A schema cannot know whether a unit
 * fits its key, or which keys hold anchors, and the reader also checks rules that involve several
 * keys. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "formats/project/dut.h"
#include "formats/project/plan.h"
#include "formats/project/subject.h"
#include "formats/scenario/fabric.h"

const char *const sp_schema_names[] = {"scenario", "subject",  "metrics", "dut",
                                       "plan",     "topology", NULL};
static const sp_key *const tables[] = {sp_scenario_keys, sp_subject_file_keys, sp_metrics_keys,
                                       sp_dut_keys,      sp_plan_keys,         sp_topology_keys};
_Static_assert(SP_LENGTH(tables) + 1 == SP_LENGTH(sp_schema_names), "a table for each name");

static json_t *schema_of(const sp_key *key);

static json_t *number(double value)
{
    bool is_whole = value > -0x1p53 && value < 0x1p53 && value == (double)(json_int_t)value;
    return is_whole ? json_integer((json_int_t)value) : json_real(value);
}

static json_t *empty_map(void)
{
    return json_pack("{s:s, s:{}, s:b}", "type", "object", "properties", "additionalProperties",
                     false);
}

static void add_once(json_t *names, const char *name, size_t length)
{
    json_t *wanted = json_stringn(name, length);
    for (size_t i = 0; i < json_array_size(names); i++)
        if (json_equal(json_array_get(names, i), wanted)) {
            json_decref(wanted);
            return;
        }
    json_array_append_new(names, wanted);
}

static void require(json_t *map, const char *name, size_t length)
{
    if (!json_object_get(map, "required"))
        json_object_set_new(map, "required", json_array());
    add_once(json_object_get(map, "required"), name, length);
}

static void widen(json_t *schema, const char *names);

/* Puts a key at its dotted path, making maps on the way. */
static void add_key(json_t *map, const sp_key *key, bool is_required)
{
    for (const char *name = key->path;; name++) {
        size_t length = strcspn(name, ".");
        json_t *members = json_object_get(map, "properties");
        if (is_required)
            require(map, name, length);
        if (!name[length]) {
            json_object_set_new(members, name, schema_of(key));
            return;
        }
        if (!json_object_getn(members, name, length))
            json_object_setn_new(members, name, length, empty_map());
        map = json_object_getn(members, name, length);
        if (!key->required)
            widen(map, "null");
        name += length;
    }
}

static bool takes_preset(const sp_key *keys)
{
    for (; keys->path; keys++)
        if (strcmp(keys->path, "preset_id") == 0)
            return true;
    return false;
}

/* A preset may supply any key, so in a map that can name one, no key is required. */
static void add_keys(json_t *map, const sp_key *keys)
{
    for (const sp_key *key = keys; key->path; key++) {
        if (!*key->path)
            add_keys(map, key->members);
        else
            add_key(map, key, key->required && !takes_preset(keys));
    }
}

static json_t *map_of(const sp_key *keys)
{
    json_t *map = empty_map();
    add_keys(map, keys);
    return map;
}

static json_t *with_range(json_t *schema, const sp_key *key, const char *least, const char *most)
{
    if (key->least != 0 || key->most != 0) {
        json_object_set_new(schema, least, number(key->least));
        json_object_set_new(schema, most, number(key->most));
    }
    return schema;
}

/* An editor offers the standard spellings, and the pattern takes any letter case. */
static json_t *one_of(json_t *standard, const char *const *names)
{
    char pattern[4096] = "^(";
    for (const char *const *name = names; *name; name++) {
        for (const unsigned char *at = (const unsigned char *)*name; *at; at++)
            sp_append(pattern, sizeof pattern, "[%c%c]", tolower(*at), toupper(*at));
        sp_append(pattern, sizeof pattern, "%s", !name[1] ? ")$" : **name ? "|" : "");
    }
    return json_pack("{s:[o, {s:s, s:s}]}", "anyOf", standard, "type", "string", "pattern",
                     pattern);
}

static json_t *choice_of(const sp_key *key)
{
    json_t *names = json_array();
    for (const char *const *name = key->choices; *name; name++)
        if (**name)
            json_array_append_new(names, json_string(*name));
    return one_of(json_pack("{s:o}", "enum", names), key->choices);
}

/* Text that starts like a number may be one with a unit, or in another notation. */
static json_t *number_of(const sp_key *key)
{
    bool is_real = key->type == SP_KEY_REAL || key->type == SP_KEY_MAYBE_REAL;
    json_t *types = json_pack("[s, s]", is_real ? "number" : "integer", "string");
    if (key->type == SP_KEY_MAYBE_COUNT || key->type == SP_KEY_MAYBE_REAL)
        json_array_append_new(types, json_string("null"));
    json_t *schema = json_pack("{s:o}", "type", types);
    if (!key->other_types)
        json_object_set_new(schema, "pattern", json_string("^\\s*[-+]?\\.?[0-9]"));
    if (!is_real)
        json_object_set_new(schema, "minimum", json_integer(0));
    return with_range(schema, key, "minimum", "maximum");
}

/* Metrics and subjects hold a scenario, which a subject may also name by its path. */
static json_t *foreign_of(const sp_key *key)
{
    if (!key->path || strcmp(key->path, "scenario") != 0)
        return json_object();
    json_t *map = map_of(sp_scenario_keys);
    json_object_set_new(map, "type", json_pack("[s, s]", "object", "string"));
    return map;
}

static json_t *type_of(const sp_key *key)
{
    json_t *schema;
    switch (key->type) {
    case SP_KEY_BOOL:
        return one_of(json_pack("{s:s}", "type", "boolean"), sp_truth_names);
    case SP_KEY_U32:
    case SP_KEY_U64:
    case SP_KEY_MAYBE_COUNT:
    case SP_KEY_REAL:
    case SP_KEY_MAYBE_REAL:
        return number_of(key);
    case SP_KEY_CHOICE:
        return choice_of(key);
    case SP_KEY_TEXT:
        return json_pack("{s:[s, s]}", "type", "string", "number");
    case SP_KEY_RECORD:
        return map_of(key->members);
    case SP_KEY_LIST:
        schema = json_pack("{s:s, s:o}", "type", "array", "items", schema_of(key->item));
        return with_range(schema, key, "minItems", "maxItems");
    case SP_KEY_ELSEWHERE:
        return foreign_of(key);
    default:
        if (key->read == sp_read_switch_config)
            return map_of(sp_switch_keys);
        /* A key with a custom reader may have any form. If it is a map, it has these members. */
        schema = key->members ? map_of(key->members) : json_object();
        json_object_del(schema, "type");
        return schema;
    }
}

static json_t *default_of(const sp_key *key)
{
    double value;
    if (key->type == SP_KEY_BOOL)
        return json_boolean(strcmp(key->fallback, "true") == 0);
    return sp_key_is_scalar(key->type) && key->type != SP_KEY_CHOICE && key->type != SP_KEY_TEXT &&
                   sp_parse_real(key->fallback, &value)
               ? number(value)
               : json_string(key->fallback);
}

static void widen(json_t *schema, const char *names)
{
    json_t *own = json_object_get(schema, "type");
    json_t *types = json_is_array(own) ? json_incref(own) : json_pack("[O]", own);
    for (size_t length; (length = strcspn(names, " ")); names += length + (names[length] == ' '))
        add_once(types, names, length);
    json_object_set_new(schema, "type", types);
}

static json_t *schema_of(const sp_key *key)
{
    json_t *schema = type_of(key);
    if (key->other_types)
        widen(schema, key->other_types);
    if (key->path && !key->required && !sp_key_is_scalar(key->type) &&
        json_object_get(schema, "type"))
        widen(schema, "null"); /* an empty section */
    if (key->help)
        json_object_set_new(schema, "description", json_string(key->help));
    if (key->fallback)
        json_object_set_new(schema, "default", default_of(key));
    return schema;
}

bool sp_schema_write(const char *path, const char *name, sp_error *error)
{
    int index = sp_name_index(sp_schema_names, name);
    if (index < 0) {
        char expected[128] = "";
        sp_append_names(expected, sizeof expected, sp_schema_names);
        return sp_fail(error, "schema %s: expected %s", name, expected);
    }
    json_t *schema = json_pack("{s:s, s:s+}", "$schema", "http://json-schema.org/draft-07/schema#",
                               "title", "switchproof ", sp_schema_names[index]);
    json_object_update_new(schema, map_of(tables[index]));
    /* Any file may name its schema, have notes, and keep anchors under keys of its own. */
    json_object_set_new(json_object_get(schema, "properties"), "$schema", json_object());
    json_t *members = json_object_get(schema, "properties");
    for (const char *const *note = sp_note_keys; *note; note++)
        if (!json_object_get(members, *note))
            json_object_set_new(members, *note, json_pack("{s:{s:s}}", "not", "type", "object"));
    json_object_set_new(schema, "patternProperties", json_pack("{s:{}}", "^x-"));
    return sp_json_write(path, schema, error);
}
