#include "cosim/draft/arbiter.h"

#include <dlfcn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void sp_draft_note(sp_arbiter_draft *self, const char *key, const char *format, ...)
{
    uint32_t at = 0;
    while (at < self->note_count && strcmp(self->notes[at].key, key) != 0)
        at++;
    if (at == SP_MOST_NOTES)
        return;
    self->note_count += at == self->note_count;
    self->notes[at].key = key;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(self->notes[at].text, SP_NOTE_BYTES, format, arguments);
    va_end(arguments);
}

int sp_draft_pin(const sp_arbiter_draft *self, const char *name)
{
    return name ? sp_pins_find(self->pins, name) : SP_NO_PIN;
}

bool sp_draft_is_free(const sp_arbiter_draft *self, const sp_pin *pin)
{
    const sp_dut *dut = &self->dut;
    const char *const bound[] = {dut->clock,
                                 dut->reset.port,
                                 dut->request.port,
                                 dut->grant.port,
                                 dut->valid,
                                 dut->index,
                                 dut->update,
                                 dut->enable,
                                 dut->acknowledge,
                                 dut->taken,
                                 dut->last,
                                 dut->clock_enable,
                                 dut->data.in,
                                 dut->data.out,
                                 dut->weights.port,
                                 dut->handshake.request_valid,
                                 dut->handshake.request_ready,
                                 dut->handshake.grant_valid,
                                 dut->handshake.grant_ready};
    for (size_t i = 0; i < SP_LENGTH(bound); i++) {
        if (bound[i] == pin->name)
            return false;
    }
    return true;
}

/* The shortest name is the likeliest: `grant` rather than `grant_previous`. */
const char *sp_draft_find(const sp_arbiter_draft *self, bool is_input, uint32_t bits,
                          const char *words)
{
    const char *best = NULL;
    for (const sp_pin *pin = self->pins->pin; pin < self->pins->pin + self->pins->count; pin++) {
        if (pin->is_input == is_input && (!bits || sp_pin_bits(pin) == bits) &&
            sp_draft_is_free(self, pin) && sp_name_has(pin->name, words) &&
            (!best || strlen(pin->name) < strlen(best)))
            best = pin->name;
    }
    return best;
}

static bool find_out(sp_arbiter_draft *self)
{
    sp_draft *draft = self->draft;
    if (!sp_draft_join_numbered(self) || !sp_draft_guess_from_names(self))
        return false;
    draft->spec.initial_edges = self->dut.reset.port != NULL;
    if (!sp_design_build(&draft->tools, &draft->spec, SP_BUILD_FAST, &self->design, self->error))
        return false;
    /* The library is loaded once here, so that each forked trial need not load it. */
    void *library = dlopen(self->design.library, RTLD_LAZY | RTLD_LOCAL);
    sp_draft_find_levels(self);
    sp_draft_find_shape(self);
    sp_draft_find_strobes(self);
    sp_draft_find_protocol(self);
    sp_draft_try_bench(self);
    if (library)
        dlclose(library);
    return !self->is_broken;
}

bool sp_draft_arbiter(sp_draft *draft, sp_error *error)
{
    sp_arbiter_draft *self = calloc(1, sizeof *self);
    if (!self)
        return sp_fail(error, "out of memory");
    self->draft = draft;
    self->pins = &draft->pins;
    self->error = error;
    self->resembles.algorithm = SP_NO_REFERENCE;
    self->dut = (sp_dut){.top = draft->given->top,
                         .reset.cycles = 1,
                         .period = 1,
                         .reference = {.algorithm = SP_NO_REFERENCE, .iterations = 1},
                         .properties.fair = true,
                         .timeout_s = 10};
    bool ok = find_out(self);
    if (ok)
        sp_draft_write_arbiter(self);
    free(self->joined_text);
    free(self);
    return ok;
}
