/* Joins ports such as req0, req1 and req2 into one vector, by a module around the design, so that
 * the trials need not know of them. The DUT file then names them as a concatenation. */
#include "cosim/draft/arbiter.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define JOINED_TOP "sp_joined"

/* The name without its last number, and that number. It returns false if there is none. */
static bool split(const sp_pin *pin, char stem[SP_NAME_BYTES], uint32_t *number)
{
    size_t end = strlen(pin->name);
    while (end && !isdigit((unsigned char)pin->name[end - 1]))
        end--;
    size_t start = end;
    while (start && isdigit((unsigned char)pin->name[start - 1]))
        start--;
    sp_format(stem, SP_NAME_BYTES, "%.*s%s", (int)start, pin->name, pin->name + end);
    *number = (uint32_t)strtoul(pin->name + start, NULL, 10);
    return start < end && sp_pin_bits(pin) == 1;
}

/* How many ports share this one's stem, and how many of those have a lower number. */
static uint32_t count_group(const sp_pins *pins, const sp_pin *pin, char stem[SP_NAME_BYTES],
                            uint32_t *rank)
{
    uint32_t number = 0;
    uint32_t count = 0;
    *rank = 0;
    if (!split(pin, stem, &number) || sp_pins_find(pins, stem) >= 0)
        return 0;
    for (const sp_pin *other = pins->pin; other < pins->pin + pins->count; other++) {
        char other_stem[SP_NAME_BYTES];
        uint32_t other_number = 0;
        if (other->is_input == pin->is_input && split(other, other_stem, &other_number) &&
            strcmp(stem, other_stem) == 0) {
            count++;
            *rank += other_number < number;
        }
    }
    return count;
}

/* The number of requesters that have a port each, or 0. */
static uint32_t count_requesters(const sp_pins *pins)
{
    uint32_t requesters = 0;
    for (const sp_pin *pin = pins->pin; pin < pins->pin + pins->count; pin++) {
        char stem[SP_NAME_BYTES];
        uint32_t rank = 0;
        uint32_t count = count_group(pins, pin, stem, &rank);
        if (pin->elements > 1)
            return 0;
        if (count > 1 && pin->is_input && sp_name_has(stem, "req* r valid vld"))
            requesters = count;
    }
    return requesters;
}

static void write_module(const sp_draft *draft, uint32_t requesters, FILE *out)
{
    const sp_pins *pins = &draft->pins;
    char stem[SP_NAME_BYTES];
    uint32_t rank = 0;
    const char *comma = "";
    (void)fputs("\nmodule " JOINED_TOP " (", out);
    for (const sp_pin *pin = pins->pin; pin < pins->pin + pins->count; pin++) {
        bool is_joined = count_group(pins, pin, stem, &rank) == requesters;
        if (is_joined && rank)
            continue;
        (void)fprintf(out, "%s%s wire [%u:0] %s", comma, pin->is_input ? "input" : "output",
                      (is_joined ? requesters : pin->width) - 1, is_joined ? stem : pin->name);
        comma = ", ";
    }
    (void)fprintf(out, ");\n%s #(", draft->spec.top);
    for (size_t i = 0; i < draft->spec.parameters.count; i++) {
        const char *setting = sp_word(&draft->spec.parameters, i);
        int length = (int)strcspn(setting, "=");
        (void)fprintf(out, "%s.%.*s(%s)", i ? ", " : "", length, setting, setting + length + 1);
    }
    (void)fputs(") u_design (", out);
    for (const sp_pin *pin = pins->pin; pin < pins->pin + pins->count; pin++) {
        (void)fprintf(out, "%s.%s", pin > pins->pin ? ", " : "", pin->name);
        if (count_group(pins, pin, stem, &rank) == requesters)
            (void)fprintf(out, "(%s[%u])", stem, rank);
        else
            (void)fprintf(out, "(%s)", pin->name);
    }
    (void)fputs(");\nendmodule\n", out);
}

bool sp_draft_join_numbered(sp_arbiter_draft *self)
{
    sp_draft *draft = self->draft;
    uint32_t requesters = count_requesters(&draft->pins);
    size_t size = 0;
    if (!requesters)
        return true;
    char *design = sp_design_preprocess(&draft->spec, false, self->error);
    FILE *out = design ? open_memstream(&self->joined_text, &size) : NULL;
    if (!out) {
        bool was_read = design != NULL;
        free(design);
        return was_read && sp_fail(self->error, "out of memory");
    }
    (void)fputs(design, out);
    free(design);
    write_module(draft, requesters, out);
    if (fclose(out) != 0)
        return sp_fail(self->error, "out of memory");
    draft->spec.text = self->joined_text;
    draft->spec.parameters = (sp_words){0};
    SP_PRINT(draft->spec.top, "%s", JOINED_TOP);
    self->pins = &self->joined_pins;
    return sp_design_read_pins(&draft->tools, &draft->spec, &self->joined_pins, self->error);
}

const char *sp_draft_member(const sp_arbiter_draft *self, const char *port, uint32_t bit)
{
    const sp_pins *pins = &self->draft->pins;
    if (sp_pins_find(pins, port) >= 0)
        return NULL;
    for (const sp_pin *pin = pins->pin; pin < pins->pin + pins->count; pin++) {
        char stem[SP_NAME_BYTES];
        uint32_t rank = 0;
        if (count_group(pins, pin, stem, &rank) && rank == bit && strcmp(stem, port) == 0)
            return pin->name;
    }
    return NULL;
}
