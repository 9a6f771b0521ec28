/* Reads what the names of the top's parameters say about its features. */
#include "cosim/draft/arbiter.h"
#include "cosim/tools/module_header.h"

#include <stdlib.h>
#include <string.h>

static bool is_off(const char *value)
{
    const char *quote = strchr(value, '\'');
    const char *digits = quote ? quote + 1 + strspn(quote + 1, "sbdhoSBDHO") : value;
    return !digits[strspn(digits, "0_ ")] || sp_name_has(value, "none false off");
}

static const char *value_of(const sp_dut *given, const sp_header_item *parameter)
{
    for (size_t i = 0; i < given->parameters.count; i++) {
        if (strcmp(given->parameters.items[i].name, parameter->name) == 0)
            return given->parameters.items[i].value;
    }
    return parameter->value;
}

sp_parameter_states sp_draft_parameters(const sp_arbiter_draft *self, const char *words)
{
    const sp_draft *draft = self->draft;
    sp_parameter_states found = {0};
    sp_module_header header = {0};
    sp_error ignored;
    char *text = sp_design_text(&draft->spec, SP_FOR_SIMULATION, &ignored);
    bool is_read = text && sp_module_header_read(text, draft->given->top, &header, &ignored);
    for (size_t i = 0; is_read && i < header.count; i++) {
        const sp_header_item *item = &header.items[i];
        if (item->kind == SP_ITEM_PARAMETER && sp_name_has(item->name, words))
            *(is_off(value_of(draft->given, item)) ? &found.some_off : &found.some_on) = true;
    }
    sp_module_header_free(&header);
    free(text);
    return found;
}
