#include "cosim/tools/ports_reader.h"

#include "base/words.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

uint32_t sp_dimension_size(const sp_dimension *dimension)
{
    return (uint32_t)llabs((long long)dimension->left - dimension->right) + 1;
}

bool sp_pin_add_dimension(sp_pin *pin, sp_dimension dimension)
{
    if (pin->rank == SP_MOST_DIMENSIONS)
        return false;
    pin->dimensions[pin->rank++] = dimension;
    *(dimension.unpacked ? &pin->elements : &pin->width) *= sp_dimension_size(&dimension);
    return true;
}

bool sp_pin_refuse_type(const sp_pin *pin, sp_error *error)
{
    return sp_fail(error, "port %s: expected bits, in at most %d dimensions", pin->name,
                   SP_MOST_DIMENSIONS);
}

sp_pin *sp_pins_add(sp_pins *pins, const char *name, const char *symbol, const char *direction,
                    sp_error *error)
{
    sp_pin pin = {.is_input = strcasecmp(direction, "input") == 0, .elements = 1, .width = 1};
    if (pins->count == SP_MOST_PINS)
        sp_error_set(error, "the module has more than %d ports", SP_MOST_PINS);
    else if (!SP_PRINT(pin.name, "%s", name) || !SP_PRINT(pin.symbol, "%s", symbol))
        sp_error_set(error, "the name of port %s is too long", pin.name);
    else if (strcasecmp(direction, "ifaceref") == 0)
        sp_error_set(error, "port %s is an interface; expected it in dut.declare", name);
    else if (!pin.is_input && strcasecmp(direction, "output") != 0)
        sp_error_set(error, "port %s is neither an input nor an output", name);
    else
        return memcpy(&pins->pin[pins->count++], &pin, sizeof pin);
    return NULL;
}

bool sp_pins_parse(const char *description, sp_pins *pins, sp_error *error)
{
    pins->count = 0;
    return (*description == '{' ? sp_pins_parse_json : sp_pins_parse_xml)(description, pins, error);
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
