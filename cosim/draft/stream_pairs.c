/* Fields without a role that both sides have under one name are taken to travel with the beat. The
 * widest is the data if no name told that, and the others are joined into `user`. */
#include "cosim/draft/stream.h"

#include <string.h>

#define DIRECTIONS \
    "s m i o in out input output rx tx ingress egress slave master slv mst up down all n"

/* The name without the words that tell a direction, which the two ends of a side band share. */
static const char *without_direction(sp_stream_draft *self, const char *name)
{
    const char *rest = "";
    while (*name) {
        size_t length = strcspn(name, "_");
        const char *word = sp_stream_text(self, "%.*s", (int)length, name);
        if (!sp_name_has(word, DIRECTIONS))
            rest = sp_stream_text(self, "%s_%s", rest, word);
        name += length + (name[length] == '_');
    }
    return rest;
}

static bool find_widest_pair(sp_stream_draft *self, sp_field *pair[SP_SIDES])
{
    sp_field *end = self->fields + self->field_count;
    uint32_t widest = 0;
    for (sp_field *in = self->fields; in < end; in++) {
        if (!in->is_input || !sp_stream_fits_side(self, SP_INGRESS, in) ||
            sp_name_has(in->name, "strb tstrb"))
            continue;
        uint32_t width = in->bits / self->dut.inputs;
        for (sp_field *out = self->fields; width > widest && out < end; out++) {
            if (out->is_input || !sp_stream_fits_side(self, SP_EGRESS, out) ||
                width != out->bits / self->dut.outputs ||
                strcmp(without_direction(self, in->name), without_direction(self, out->name)) != 0)
                continue;
            pair[SP_INGRESS] = in;
            pair[SP_EGRESS] = out;
            widest = width;
        }
    }
    return widest;
}

static const char *part_of(sp_stream_draft *self, int side, const sp_field *field)
{
    uint32_t ports = sp_stream_ports_of(self, side);
    return sp_stream_slice(self, field, ports, 0, field->bits / ports);
}

void sp_stream_pair_fields(sp_stream_draft *self)
{
    sp_field *pair[SP_SIDES];
    const char *joined[SP_SIDES] = {NULL, NULL};
    if (!self->bound[SP_INGRESS][SP_SIGNAL_DATA] && !self->bound[SP_EGRESS][SP_SIGNAL_DATA] &&
        find_widest_pair(self, pair)) {
        for (int side = 0; side < SP_SIDES; side++)
            sp_stream_bind(self, side, SP_SIGNAL_DATA, pair[side]);
        sp_stream_note(self, "ingress", "CONFIRM: data is the widest signal that both sides have.");
    }
    while (find_widest_pair(self, pair)) {
        for (int side = 0; side < SP_SIDES; side++) {
            const char *part = part_of(self, side, pair[side]);
            joined[side] = joined[side] ? sp_stream_text(self, "%s, %s", joined[side], part) : part;
            sp_stream_use(self, pair[side]);
        }
    }
    for (int side = 0; side < SP_SIDES; side++) {
        const sp_field *user = self->bound[side][SP_SIGNAL_USER];
        if (joined[side])
            sp_stream_side_of(self, side)->signals[SP_SIGNAL_USER] =
                sp_stream_text(self, "{%s%s%s}", joined[side], user ? ", " : "",
                               user ? part_of(self, side, user) : "");
        if (!self->bound[side][SP_SIGNAL_DATA])
            sp_stream_fill_in(self, side == SP_INGRESS ? "ingress" : "egress",
                              "data, the payload of a beat.");
    }
    if (joined[SP_INGRESS])
        sp_stream_note(self, "ingress",
                       "CONFIRM: user has the other signals that both sides have, "
                       "so they must come out unchanged.");
}
