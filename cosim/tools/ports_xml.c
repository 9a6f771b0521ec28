/* Reads ports from the XML of a Verilator that writes no JSON. Each element is on a line of its
 * own, so a search for attributes is all it takes. */
#include "cosim/tools/ports_reader.h"

#include "base/words.h"

#include <stdlib.h>
#include <string.h>

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + strspn(line, "\n ");
}

static bool is_element(const char *line, const char *name)
{
    size_t length = strlen(name);
    return line[0] == '<' && strncmp(line + 1, name, length) == 0 && line[length + 1] == ' ';
}

static bool attribute(const char *line, const char *name, char value[SP_NAME_BYTES])
{
    char pattern[SP_NAME_BYTES];
    SP_PRINT(pattern, " %s=\"", name);
    const char *found = memmem(line, strcspn(line, "\n"), pattern, strlen(pattern));
    value[0] = '\0';
    if (!found)
        return false;
    found += strlen(pattern);
    return sp_format(value, SP_NAME_BYTES, "%.*s", (int)strcspn(found, "\""), found);
}

static int32_t number(const char *line, const char *name)
{
    char value[SP_NAME_BYTES];
    attribute(line, name, value);
    return (int32_t)strtol(value, NULL, 10);
}

/* A bound is a literal such as 32'sh1f. */
static int32_t bound(const char *line)
{
    char value[SP_NAME_BYTES];
    attribute(line, "name", value);
    const char *digits = strrchr(value, 'h');
    return digits ? (int32_t)strtoul(digits + 1, NULL, 16) : 0;
}

static const char *find_type(const char *types, int32_t id)
{
    for (const char *line = types; *line; line = next_line(line)) {
        if (number(line, "id") == id)
            return line;
    }
    return "";
}

/* `steps` limits how many more types are looked up, so that types which refer to each other cannot
 * loop. */
static bool describe(const char *types, int32_t id, uint32_t *steps, sp_pin *pin);

/* A packed struct or union is one vector of its members' bits. */
static bool describe_members(const char *types, const char *line, uint32_t *steps, sp_pin *pin)
{
    bool overlaid = is_element(line, "uniondtype");
    uint32_t width = 0;
    for (line = next_line(line); is_element(line, "memberdtype"); line = next_line(line)) {
        sp_pin member = {.elements = 1, .width = 1};
        if (!describe(types, number(line, "sub_dtype_id"), steps, &member) || member.elements != 1)
            return false;
        width = overlaid ? member.width : width + member.width;
    }
    return width > 0 && sp_pin_add_dimension(pin, (sp_dimension){.left = (int32_t)(width - 1)});
}

static bool describe(const char *types, int32_t id, uint32_t *steps, sp_pin *pin)
{
    if (!*steps)
        return false;
    --*steps;
    const char *line = find_type(types, id);
    char text[SP_NAME_BYTES];

    if (is_element(line, "basicdtype")) {
        if (attribute(line, "left", text))
            return sp_pin_add_dimension(
                pin, (sp_dimension){number(line, "left"), number(line, "right"), false});
        attribute(line, "name", text);
        return strcmp(text, "logic") == 0 || strcmp(text, "bit") == 0;
    }
    if (is_element(line, "structdtype") || is_element(line, "uniondtype"))
        return describe_members(types, line, steps, pin);

    bool unpacked = is_element(line, "unpackarraydtype");
    if (unpacked || is_element(line, "packarraydtype")) {
        const char *left = next_line(next_line(line));
        if (!sp_pin_add_dimension(pin,
                                  (sp_dimension){bound(left), bound(next_line(left)), unpacked}))
            return false;
    } else if (!is_element(line, "refdtype") && !is_element(line, "enumdtype")) {
        return false;
    }
    return describe(types, number(line, "sub_dtype_id"), steps, pin);
}

static bool add_pin(const char *line, const char *types, sp_pins *pins, sp_error *error)
{
    char name[SP_NAME_BYTES];
    char symbol[SP_NAME_BYTES];
    char direction[SP_NAME_BYTES];
    if (!attribute(line, "name", name) || !attribute(line, "origName", symbol))
        return sp_fail(error, "the name of port %s is too long", name);
    attribute(line, "vartype", direction);
    if (strcmp(direction, "ifaceref") != 0)
        attribute(line, "dir", direction);
    sp_pin *pin = sp_pins_add(pins, name, symbol, direction, error);
    return pin && (describe(types, number(line, "dtype_id"), &(uint32_t){SP_MOST_TYPES}, pin) ||
                   sp_pin_refuse_type(pin, error));
}

bool sp_pins_parse_xml(const char *xml, sp_pins *pins, sp_error *error)
{
    const char *line = strstr(xml, "<module "); /* the top comes first */
    const char *types = strstr(xml, "<typetable ");
    if (!line || !types)
        return sp_fail(error, "Verilator's description of the design has no module");

    for (; *line && strncmp(line, "</module>", strlen("</module>")) != 0; line = next_line(line)) {
        bool is_port = is_element(line, "var") && number(line, "pinIndex") > 0;
        if (is_port && !add_pin(line, types, pins, error))
            return false;
    }
    return true;
}
