/* Reads ports from the tree that `verilator --json-only` writes. Nodes refer to each other by their
 * "addr", and all data types are in one table. */
#include "cosim/tools/ports_reader.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

static const char *text_of(const json_t *node, const char *key)
{
    const char *text = json_string_value(json_object_get(node, key));
    return text ? text : "";
}

static bool is_a(const json_t *node, const char *type)
{
    return strcmp(text_of(node, "type"), type) == 0;
}

static const json_t *find(const json_t *list, const char *key, const char *value)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (strcmp(text_of(json_array_get(list, i), key), value) == 0)
            return json_array_get(list, i);
    }
    return NULL;
}

/* A range is written "7:0" or "[7:0]". */
static bool add_range(sp_pin *pin, const char *range, bool unpacked)
{
    char *colon = NULL;
    int32_t left = (int32_t)strtol(range + (*range == '['), &colon, 10);
    return *colon == ':' &&
           sp_pin_add_dimension(
               pin, (sp_dimension){left, (int32_t)strtol(colon + 1, NULL, 10), unpacked});
}

static bool describe(const json_t *types, const char *address, uint32_t *steps, sp_pin *pin);

/* A packed struct or union is one vector of its members' bits. */
static bool describe_members(const json_t *types, const json_t *type, uint32_t *steps, sp_pin *pin)
{
    const json_t *members = json_object_get(type, "membersp");
    uint32_t width = 0;
    for (size_t i = 0; i < json_array_size(members); i++) {
        sp_pin member = {.elements = 1, .width = 1};
        if (!describe(types, text_of(json_array_get(members, i), "dtypep"), steps, &member) ||
            member.elements != 1)
            return false;
        width = is_a(type, "UNIONDTYPE") ? member.width : width + member.width;
    }
    return width > 0 && sp_pin_add_dimension(pin, (sp_dimension){.left = (int32_t)(width - 1)});
}

static bool describe(const json_t *types, const char *address, uint32_t *steps, sp_pin *pin)
{
    if (!*steps)
        return false;
    --*steps;
    const json_t *type = find(types, "addr", address);

    if (is_a(type, "BASICDTYPE")) {
        const char *keyword = text_of(type, "keyword");
        if (*text_of(type, "range"))
            return add_range(pin, text_of(type, "range"), false);
        return strcmp(keyword, "logic") == 0 || strcmp(keyword, "bit") == 0;
    }
    if (is_a(type, "STRUCTDTYPE") || is_a(type, "UNIONDTYPE"))
        return describe_members(types, type, steps, pin);

    /* A type's name, or a type parameter, stands for another type. */
    if (is_a(type, "REFDTYPE") || is_a(type, "PARAMTYPEDTYPE")) {
        const char *resolved = text_of(type, "dtypep");
        bool is_resolved = strcmp(resolved, address) != 0;
        return describe(types, is_resolved ? resolved : text_of(type, "refDTypep"), steps, pin);
    }

    bool unpacked = is_a(type, "UNPACKARRAYDTYPE");
    if (unpacked || is_a(type, "PACKARRAYDTYPE")) {
        if (!add_range(pin, text_of(type, "declRange"), unpacked))
            return false;
    } else if (!is_a(type, "ENUMDTYPE")) {
        return false;
    }
    return describe(types, text_of(type, "refDTypep"), steps, pin);
}

static bool add_pin(const json_t *node, const json_t *types, sp_pins *pins, sp_error *error)
{
    bool is_interface = strcmp(text_of(node, "varType"), "IFACEREF") == 0 &&
                        !strstr(text_of(node, "origName"), "__Viftop");
    const char *direction = text_of(node, is_interface ? "varType" : "direction");
    if (!is_a(node, "VAR") || !*direction || strcmp(direction, "NONE") == 0)
        return true;
    sp_pin *pin =
        sp_pins_add(pins, text_of(node, "name"), text_of(node, "origName"), direction, error);
    return pin && (describe(types, text_of(node, "dtypep"), &(uint32_t){SP_MOST_TYPES}, pin) ||
                   sp_pin_refuse_type(pin, error));
}

/* Verilator copies the bytes of a design's strings, or escapes them as C does. Neither need be
 * valid JSON, and neither matters to a port. */
static void clean_strings(char *text)
{
    for (; *text; text++) {
        if (*text == '\\' && (text[1] == '\\' || text[1] == '"'))
            text++;
        else if (*text == '\\' || (unsigned char)*text > '~')
            *text = '?';
    }
}

bool sp_pins_parse_json(const char *json, sp_pins *pins, sp_error *error)
{
    json_error_t flaw;
    char *text = strdup(json);
    if (!text)
        return sp_fail(error, "out of memory");
    clean_strings(text);
    json_t *root = json_loads(text, 0, &flaw);
    free(text);
    if (!root)
        return sp_fail(error, "cannot read Verilator's description of the design: %s", flaw.text);

    const json_t *top = find(json_object_get(root, "modulesp"), "type", "MODULE"); /* the first */
    const json_t *table = find(json_object_get(root, "miscsp"), "type", "TYPETABLE");
    json_t *items = json_object_get(top, "stmtsp");
    json_t *types = json_object_get(table, "typesp");
    (void)json_array_extend(types, items); /* Type parameters are among the top's own items. */
    bool ok = top || sp_fail(error, "Verilator's description of the design has no module");
    for (size_t i = 0; ok && i < json_array_size(items); i++)
        ok = add_pin(json_array_get(items, i), types, pins, error);
    json_decref(root);
    return ok;
}
