/* A module around the design that has only plain vectors for ports, whichever reader elaborates it.
 * Element E of the design's port P is the port pP_E. */
#include "cosim/formal/formal.h"

#include <stdlib.h>
#include <string.h>

#define EMIT(...) (void)fprintf(out, __VA_ARGS__)

const sp_formal_input sp_wrapped_design = {.top = "sp_flat_top", .files = "wrapper.sv"};

static uint32_t element_bits(const sp_pin *pin)
{
    return (pin->width + 31) / 32 * 32;
}

void sp_wrapped_bit(const sp_binding *binding, int pin, uint32_t position, char name[SP_NAME_BYTES])
{
    uint32_t bits = element_bits(&binding->pins->pin[pin]);
    sp_format(name, SP_NAME_BYTES, "p%d_%u[%u]", pin, position / bits, position % bits);
}

void sp_wrapped_drive(sp_aig *aig, const sp_binding *binding, const char *in, sp_literal reset)
{
    for (uint32_t p = 0; p < binding->pins->count; p++) {
        const sp_pin *pin = &binding->pins->pin[p];
        for (uint32_t n = 0; binding->tied[p] && n < pin->elements * pin->width; n++) {
            uint32_t bit = n % pin->width;
            bool high = bit < 64 ? binding->tie[p] >> bit & 1 : binding->tie[p] == UINT64_MAX;
            sp_aig_define(aig, high, "%sp%u_%u[%u]", in, p, n / pin->width, bit);
        }
    }
    if (sp_bound(binding, SP_ROLE_RESET))
        sp_aig_define(aig, binding->dut->reset.active == SP_ACTIVE_LOW ? sp_not(reset) : reset,
                      "%sp%d_0[0]", in, binding->view[SP_ROLE_RESET].pin);
}

/* Elements are numbered as nested loops from each range's lowest index would meet them. */
static void emit_element(FILE *out, const sp_pin *pin, uint32_t p, uint32_t element)
{
    uint32_t stride = pin->elements;
    EMIT("a%u", p);
    for (const sp_dimension *d = pin->dimensions; d < pin->dimensions + pin->rank; d++) {
        if (!d->unpacked)
            continue;
        stride /= sp_dimension_size(d);
        EMIT("[%d]", (d->left < d->right ? d->left : d->right) +
                         (int32_t)(element / stride % sp_dimension_size(d)));
    }
}

static bool is_array(const sp_pin *pin)
{
    return pin->rank && pin->dimensions[0].unpacked;
}

static void emit_array(FILE *out, const sp_pin *pin, uint32_t p)
{
    EMIT("  wire [%u:0] a%u", pin->width - 1, p);
    for (const sp_dimension *d = pin->dimensions; d < pin->dimensions + pin->rank; d++) {
        if (d->unpacked)
            EMIT("[%d:%d]", d->left, d->right);
    }
    EMIT(";\n");
    for (uint32_t e = 0; e < pin->elements; e++) {
        if (pin->is_input)
            EMIT("  assign ");
        else
            EMIT("  assign p%u_%u = ", p, e);
        emit_element(out, pin, p, e);
        if (pin->is_input)
            EMIT(" = p%u_%u", p, e);
        EMIT(";\n");
    }
}

static void emit_wrapper(FILE *out, const sp_design_spec *spec, const sp_binding *binding)
{
    const sp_pins *pins = binding->pins;
    EMIT("module %s (input wire clk_i", sp_wrapped_design.top);
    for (uint32_t p = 0; p < pins->count; p++) {
        for (uint32_t e = 0; e < pins->pin[p].elements; e++)
            EMIT(",\n    %s wire [%u:0] p%u_%u", pins->pin[p].is_input ? "input" : "output",
                 pins->pin[p].width - 1, p, e);
    }
    EMIT(");\n");
    for (uint32_t p = 0; p < pins->count; p++) {
        if (is_array(&pins->pin[p]))
            emit_array(out, &pins->pin[p], p);
    }
    EMIT("  %s ", spec->top);
    for (size_t i = 0; i < spec->parameters.count; i++) {
        const char *pair = sp_word(&spec->parameters, i);
        int length = (int)strcspn(pair, "=");
        EMIT("%s.%.*s(%s)", i ? ", " : "#(", length, pair, pair + length + 1);
    }
    EMIT("%s u_dut (", spec->parameters.count ? ")" : "");
    for (uint32_t p = 0; p < pins->count; p++) {
        EMIT("%s.\\%s ", p ? ", " : "", pins->pin[p].name);
        if ((int)p == binding->view[SP_ROLE_CLOCK].pin)
            EMIT("(clk_i)");
        else
            EMIT(is_array(&pins->pin[p]) ? "(a%u)" : "(p%u_0)", p);
    }
    EMIT(");\nendmodule\n");
}

bool sp_formal_wrap(const sp_formal *formal, const sp_binding *binding, sp_error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return sp_fail(error, "out of memory");
    emit_wrapper(out, &formal->job->spec, binding);
    bool ok = fclose(out) == 0 ? sp_file_write_in(formal->directory, "wrapper.sv", text, error)
                               : sp_fail(error, "out of memory");
    free(text);
    return ok;
}
