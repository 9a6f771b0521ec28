/* Verilator writes one XML element on each line, so a search for attributes is all it takes. */
#include "cosim/tools/ports.h"

#include "base/words.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TYPES = 4096 }; /* in one port */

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

uint32_t sp_dimension_size(const sp_dimension *dimension)
{
    return (uint32_t)llabs((long long)dimension->left - dimension->right) + 1;
}

static bool add_dimension(sp_pin *pin, sp_dimension dimension)
{
    if (pin->rank == SP_MOST_DIMENSIONS)
        return false;
    pin->dimensions[pin->rank++] = dimension;
    *(dimension.unpacked ? &pin->elements : &pin->width) *= sp_dimension_size(&dimension);
    return true;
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
    return width > 0 && add_dimension(pin, (sp_dimension){.left = (int32_t)(width - 1)});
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
            return add_dimension(
                pin, (sp_dimension){number(line, "left"), number(line, "right"), false});
        attribute(line, "name", text);
        return strcmp(text, "logic") == 0 || strcmp(text, "bit") == 0;
    }
    if (is_element(line, "structdtype") || is_element(line, "uniondtype"))
        return describe_members(types, line, steps, pin);

    bool unpacked = is_element(line, "unpackarraydtype");
    if (unpacked || is_element(line, "packarraydtype")) {
        const char *left = next_line(next_line(line));
        if (!add_dimension(pin, (sp_dimension){bound(left), bound(next_line(left)), unpacked}))
            return false;
    } else if (!is_element(line, "refdtype") && !is_element(line, "enumdtype")) {
        return false;
    }
    return describe(types, number(line, "sub_dtype_id"), steps, pin);
}

static bool add_pin(const char *line, const char *types, sp_pins *pins, sp_error *error)
{
    char direction[SP_NAME_BYTES];
    if (pins->count == SP_MOST_PINS)
        return sp_fail(error, "the module has more than %d ports", SP_MOST_PINS);
    sp_pin *pin = &pins->pin[pins->count++];
    *pin = (sp_pin){.elements = 1, .width = 1};
    if (!attribute(line, "name", pin->name) || !attribute(line, "origName", pin->symbol))
        return sp_fail(error, "the name of port %s is too long", pin->name);

    attribute(line, "dir", direction);
    pin->is_input = strcmp(direction, "input") == 0;
    if (!pin->is_input && strcmp(direction, "output") != 0)
        return sp_fail(error, "port %s is neither an input nor an output", pin->name);
    if (!describe(types, number(line, "dtype_id"), &(uint32_t){MOST_TYPES}, pin))
        return sp_fail(error, "port %s: expected bits, in at most %d dimensions", pin->name,
                       SP_MOST_DIMENSIONS);
    return true;
}

bool sp_pins_parse(const char *xml, sp_pins *pins, sp_error *error)
{
    const char *line = strstr(xml, "<module "); /* the top comes first */
    const char *types = strstr(xml, "<typetable ");
    pins->count = 0;
    if (!line || !types)
        return sp_fail(error, "Verilator's description of the design has no module");

    for (; *line && strncmp(line, "</module>", strlen("</module>")) != 0; line = next_line(line)) {
        bool is_port = is_element(line, "var") && number(line, "pinIndex") > 0;
        if (is_port && !add_pin(line, types, pins, error))
            return false;
    }
    return true;
}

int sp_pins_find(const sp_pins *pins, const char *name)
{
    for (uint32_t i = 0; i < pins->count; i++) {
        if (strcmp(pins->pin[i].name, name) == 0)
            return (int)i;
    }
    return -1;
}

uint32_t sp_pin_position(const sp_pin *pin, uint32_t ordinal)
{
    uint32_t element = ordinal / pin->width;
    uint32_t rest = ordinal % pin->width;
    uint32_t bit = 0;
    uint32_t stride = 1;

    for (uint32_t d = pin->rank; d-- > 0 && !pin->dimensions[d].unpacked;) {
        const sp_dimension *dimension = &pin->dimensions[d];
        uint32_t size = sp_dimension_size(dimension);
        uint32_t index = rest % size;
        bit += stride * (dimension->left < dimension->right ? size - 1 - index : index);
        stride *= size;
        rest /= size;
    }
    return element * ((pin->width + 31) / 32) * 32 + bit;
}
