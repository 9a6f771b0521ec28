#include "cosim/dut.h"

#include "cosim/tools/parameters.h"
#include "cosim/tools/vhdl.h"

#include <stdarg.h>
#include <string.h>

void sp_dut_spec(const sp_dut *dut, sp_design_spec *spec)
{
    *spec =
        (sp_design_spec){.keep_loops = !dut->path, .initial_edges = dut->path && dut->reset.port};
    SP_PRINT(spec->top, "%s", dut->top);
    for (size_t i = 0; i < dut->sources.count; i++)
        sp_words_add(&spec->sources, "%s", dut->sources.items[i]);
    for (size_t i = 0; i < dut->include_dirs.count; i++)
        sp_words_add(&spec->include_dirs, "%s", dut->include_dirs.items[i]);
    for (size_t i = 0; i < dut->defines.count; i++) {
        const sp_dut_pair *define = &dut->defines.items[i];
        sp_words_add(&spec->defines, "%s%s%s", define->name, *define->value ? "=" : "",
                     define->value);
    }
    for (size_t i = 0; i < dut->sources.count; i++) {
        if (sp_is_vhdl(dut->sources.items[i]))
            SP_PRINT(spec->entity, "%s", dut->top);
    }
    for (size_t i = 0; i < dut->parameters.count; i++)
        sp_spec_add_parameter(spec, dut->parameters.items[i].name, dut->parameters.items[i].value);
}

/* The line of the key, or else of the nearest group that holds it. */
static uint32_t line_of(const sp_dut *dut, const char *key)
{
    uint32_t line = 1;
    size_t longest = 0;
    for (size_t i = 0; i < dut->lines.count; i++) {
        const sp_dut_line *known = &dut->lines.items[i];
        size_t length = strlen(known->key);
        if (length > longest && strncmp(key, known->key, length) == 0 &&
            (key[length] == '\0' || key[length] == '.')) {
            longest = length;
            line = known->line;
        }
    }
    return line;
}

bool sp_dut_fail(const sp_dut *dut, const char *key, sp_error *error, const char *format, ...)
{
    char reason[SP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    if (!dut->path)
        return sp_fail(error, "%s: %s", dut->top, reason);
    return sp_fail(error, "%s:%u: %s: %s", dut->path, line_of(dut, key), key, reason);
}

bool sp_dut_port(const sp_dut *dut, const sp_pins *pins, const char *key, const char *name,
                 bool is_input, uint32_t bits, int *index, sp_error *error)
{
    const char *direction = is_input ? "input" : "output";
    *index = sp_pins_find(pins, name);
    if (*index < 0) {
        char known[SP_MESSAGE_SIZE / 2] = "";
        for (uint32_t p = 0; p < pins->count; p++) {
            if (pins->pin[p].is_input == is_input)
                SP_APPEND(known, "%s%s", known[0] ? ", " : "", pins->pin[p].name);
        }
        return sp_dut_fail(dut, key, error, "%s has no port %s; its %ss are: %s", dut->top, name,
                           direction, known);
    }
    const sp_pin *pin = &pins->pin[*index];
    if (pin->is_input != is_input)
        return sp_dut_fail(dut, key, error, "expected port %s to be an %s", name, direction);
    if (bits && pin->elements * pin->width != bits)
        return sp_dut_fail(dut, key, error, "port %s has a width of %u bits; expected %u", name,
                           pin->elements * pin->width, bits);
    return true;
}
