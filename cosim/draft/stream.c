/* The steps that draft a stream switch or router, and what they share. */
#include "cosim/draft/stream.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

const char *sp_stream_text(sp_stream_draft *self, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    const char *kept = length < 0 ? NULL : sp_arena_text(&self->dut.storage, text);
    if (length >= 0)
        free(text);
    self->is_too_large |= !kept;
    return kept ? kept : "";
}

void sp_stream_note(sp_stream_draft *self, const char *key, const char *text)
{
    if (self->note_count == SP_MOST_STREAM_NOTES)
        self->is_too_large = true;
    else
        self->notes[self->note_count++] = (sp_dut_pair){key, text};
}

void sp_stream_declare(sp_stream_draft *self, const char *line)
{
    if (self->dut.declare.count == SP_MOST_FIELDS)
        self->is_too_large = true;
    else
        self->declare[self->dut.declare.count++] = line;
}

void sp_stream_tie(sp_stream_draft *self, const sp_field *field, const char *value)
{
    /* An array that was declared for numbered ports drives them already. */
    bool is_each = field->numbered && !field->is_used;
    for (uint32_t i = 0; i < (is_each ? field->elements : 1); i++) {
        const char *name = (is_each ? field->numbered[i] : field)->expression;
        if (field->numbered && !is_each)
            for (uint32_t n = 0; n < field->elements; n++)
                sp_stream_declare(self, sp_stream_text(self, "assign %.*s[%u] = '1;",
                                                       (int)strcspn(name, "["), name, n));
        else if (self->dut.tie.count == SP_MOST_FIELDS)
            self->is_too_large = true;
        else
            self->ties[self->dut.tie.count++] = (sp_dut_pair){name, value};
    }
}

const sp_dut_pair *sp_stream_parameter(const sp_stream_draft *self, const char *words,
                                       const char *more)
{
    for (size_t i = 0; i < self->parameter_count; i++) {
        const char *name = self->parameters[i].name;
        if (sp_name_has(name, words) && (!more || sp_name_has(name, more)) &&
            !sp_name_has(name, "w width bits"))
            return &self->parameters[i];
    }
    return NULL;
}

const char *sp_stream_slice(sp_stream_draft *self, const sp_field *field, uint32_t ports,
                            uint32_t offset, uint32_t width)
{
    const sp_pin *pin = field->pin;
    const char *part = field->expression;
    uint32_t each = field->bits / ports;
    int32_t lowest = 0;
    if (pin && pin->rank) {
        const sp_dimension *outer = pin->dimensions;
        lowest = outer->left < outer->right ? outer->left : outer->right;
    }
    bool is_array = pin && pin->rank && sp_dimension_size(pin->dimensions) == ports;
    if (is_array)
        part = sp_stream_text(self, lowest ? "%s[n + %d]" : "%s[n]", part, lowest);
    else if (!field->elements && field->bits > 1)
        return sp_stream_text(self, "%s[n*%u + %d +: %u]", part, each, lowest + (int32_t)offset,
                              width);
    return width == each ? part : sp_stream_text(self, "%s[%u +: %u]", part, offset, width);
}

static sp_stream_draft *begin(sp_draft *draft)
{
    sp_stream_draft *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->draft = draft;
    self->dut =
        (sp_dut){.kind = SP_DUT_STREAM_SWITCH,
                 .top = draft->given->top,
                 .declare = {self->declare, 0},
                 .tie = {self->ties, 0},
                 .timeout_s = 60,
                 .stream = {.channels = 1, .packet = {.least_beats = 1, .length_offset = 1}}};
    return self;
}

static bool read_names(sp_stream_draft *self, sp_error *error)
{
    if (!sp_stream_list_fields(self, error))
        return false;
    sp_stream_join_numbered(self);
    sp_stream_find_roles(self);
    return true;
}

static void end(sp_stream_draft *self)
{
    sp_module_header_free(&self->header);
    sp_arena_free(&self->dut.storage);
    free(self->text);
    free(self);
}

static bool has_interface(const sp_module_header *header)
{
    bool found = false;
    for (size_t i = 0; i < header->count; i++)
        found |= header->items[i].kind == SP_ITEM_INTERFACE;
    return found;
}

bool sp_draft_has_interface(sp_draft *draft)
{
    sp_error ignored;
    sp_module_header header = {0};
    char *text = draft->spec.top[0] && sp_toolchain_find(&draft->tools, &ignored)
                     ? sp_design_preprocess(&draft->spec, false, &ignored)
                     : NULL;
    bool found = text && sp_module_header_read(text, draft->spec.top, &header, &ignored) &&
                 has_interface(&header);
    sp_module_header_free(&header);
    free(text);
    return found;
}

bool sp_draft_has_streams(sp_draft *draft)
{
    sp_stream_draft *self = begin(draft);
    if (!self)
        return false;
    bool fits = read_names(self, &(sp_error){0});
    sp_field *const *in = self->bound[SP_INGRESS];
    sp_field *const *out = self->bound[SP_EGRESS];
    bool has_flow_control = out[SP_SIGNAL_READY] || out[SP_SIGNAL_YUMI] || out[SP_SIGNAL_CREDIT];
    bool is_routed = in[SP_SIGNAL_DESTINATION] || in[SP_SIGNAL_X];
    /* With one output it is an arbiter, unless it passes whole packets on. */
    fits = fits && out[SP_SIGNAL_VALID] &&
           (self->dut.outputs > 1 ? has_flow_control || (is_routed && out[SP_SIGNAL_DATA])
                                  : in[SP_SIGNAL_VALID] && out[SP_SIGNAL_DATA] &&
                                        in[SP_SIGNAL_LAST] && out[SP_SIGNAL_LAST]);
    fits |= has_interface(&self->header);
    end(self);
    return fits;
}

/* A parameter says what the design is meant to have, so it goes before what the trial counted. */
static void settle_credits(sp_stream_draft *self, int side, uint32_t counted)
{
    const sp_dut_pair *depth = sp_stream_parameter(self, "depth slots", NULL);
    const sp_dut_pair *stated = sp_stream_parameter(self, "credit*", NULL);
    if (!stated || (depth && side == SP_INGRESS))
        stated = depth;
    uint64_t credits = 0;
    const char *note = "FILL IN: credits, the beats that a buffer holds for each channel.";
    if (stated && sp_parse_count(stated->value, &credits) && credits && credits <= UINT16_MAX) {
        note = sp_stream_text(self, "CONFIRM: credits are taken from parameter %s.", stated->name);
    } else {
        credits = counted;
        if (counted)
            note = "CONFIRM: credits are the beats that an output sent in a trial before it "
                   "stopped. Write the depth that the buffers are meant to have.";
    }
    sp_stream_side_of(self, side)->credits = (uint32_t)credits;
    sp_stream_note(self, side == SP_INGRESS ? "ingress" : "egress", note);
}

static void try_design(sp_stream_draft *self, sp_stream_survey *survey)
{
    sp_error cause;
    if (self->is_incomplete) {
        sp_stream_note(self, "kind",
                       "CONFIRM every key: no trial could run without those that "
                       "are marked FILL IN.");
    } else if (!sp_stream_run_survey(self, survey, &cause)) {
        sp_stream_note(
            self, "kind",
            sp_stream_text(self, "CONFIRM every key: no trial could run. %s", cause.message));
    } else if (!survey->delivered) {
        sp_stream_note(self, "kind",
                       "CONFIRM the reset's level, the ties and the destination: no "
                       "packet came out in a trial.");
    } else {
        sp_stream_settle_routes(self, survey);
        sp_stream_settle_side_bands(self, survey);
    }
    for (int side = 0; side < SP_SIDES; side++) {
        if (self->bound[side][SP_SIGNAL_CREDIT])
            settle_credits(self, side, survey->credits);
    }
}

bool sp_draft_stream(sp_draft *draft, sp_error *error)
{
    sp_stream_survey *survey = calloc(1, sizeof *survey);
    sp_stream_draft *self = survey ? begin(draft) : NULL;
    if (!self) {
        free(survey);
        return sp_fail(error, "out of memory");
    }
    bool ok = read_names(self, error);
    if (ok && !self->is_too_large)
        try_design(self, survey);
    ok = ok && (!self->is_too_large ||
                sp_fail(error,
                        "%s has too many signals for a draft; docs/switches.md shows the "
                        "file to write",
                        draft->given->top));
    if (ok)
        sp_stream_write(self);
    end(self);
    free(survey);
    return ok;
}
