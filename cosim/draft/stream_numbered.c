/* Joins ports that differ only in a number or a compass point, such as s00_tdata and s01_tdata,
 * into one field. The DUT file declares an array for it. */
#include "cosim/draft/stream.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Returns the expression without the last number or compass point in its port's name, or NULL. */
static const char *stem_of(sp_stream_draft *self, const sp_field *field, uint64_t *number)
{
    const char *text = field->expression;
    const char *stem = NULL;
    for (const char *at = text; !field->elements && *at && *at != '.';) {
        size_t length = strspn(at, "0123456789");
        if (length)
            *number = strtoull(at, NULL, 10);
        for (uint64_t port = 0; !length && port < SP_DUT_ROUTER_PORTS; port++) {
            const char *point = sp_router_port_names[port];
            if (strncasecmp(at, point, strlen(point)) == 0) {
                *number = port;
                length = strlen(point);
            }
        }
        if (length)
            stem = sp_stream_text(self, "%.*s%s", (int)(at - text), text, at + length);
        at += length ? length : 1;
    }
    return stem;
}

static const char *array_name(sp_stream_draft *self, const char *stem)
{
    char name[2 * SP_NAME_BYTES];
    SP_PRINT(name, "all_%s[n]", stem + (*stem == '_'));
    for (char *dot = strchr(name, '.'); dot; dot = strchr(dot, '.'))
        *dot = '_';
    return sp_stream_text(self, "%s", name);
}

void sp_stream_join_numbered(sp_stream_draft *self)
{
    const char *stems[SP_MOST_FIELDS];
    uint64_t numbers[SP_MOST_FIELDS] = {0};
    size_t count = self->field_count;
    for (size_t i = 0; i < count; i++)
        stems[i] = stem_of(self, &self->fields[i], &numbers[i]);
    for (size_t i = 0; i < count; i++) {
        const sp_field *first = &self->fields[i];
        size_t set[SP_MOST_FIELDS];
        uint32_t size = 0;
        for (size_t k = i; stems[i] && !first->is_used && k < count; k++) {
            if (!stems[k] || strcmp(stems[k], stems[i]) != 0 ||
                self->fields[k].is_input != first->is_input || self->fields[k].bits != first->bits)
                continue;
            uint32_t place = size++;
            for (; place && numbers[set[place - 1]] > numbers[k]; place--)
                set[place] = set[place - 1];
            set[place] = k;
        }
        if (size < 2)
            continue;
        const sp_field **members =
            (const sp_field **)sp_arena_take(&self->dut.storage, size, sizeof(const sp_field *));
        if (!members || self->field_count == SP_MOST_FIELDS) {
            self->is_too_large = true;
            return;
        }
        for (uint32_t n = 0; n < size; n++) {
            members[n] = &self->fields[set[n]];
            self->fields[set[n]].is_used = true;
        }
        self->fields[self->field_count++] = (sp_field){.name = first->pin ? stems[i] : first->name,
                                                       .expression = array_name(self, stems[i]),
                                                       .is_input = first->is_input,
                                                       .bits = size * first->bits,
                                                       .elements = size,
                                                       .numbered = members};
    }
}
