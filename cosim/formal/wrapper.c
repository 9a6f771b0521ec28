/* Verilog that connects a bound arbiter, bit by bit, to ports of a fixed form. Port p of the
 * design is the wire `p<p>`; Yosys reads only vectors, so a position is a bit of that wire. */
#include "cosim/agents/arbiter_binding.h"
#include "cosim/formal/formal.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define EMIT(...) (void)fprintf(out, __VA_ARGS__)

enum { POINTER_BITS = 8 };

static uint32_t bits_of(const sp_pin *pin)
{
    return pin->elements * pin->width;
}

static void emit_instance(FILE *out, const sp_job *job, const sp_binding *binding,
                          const char *clock)
{
    const sp_pins *pins = binding->pins;
    const sp_dut *dut = job->dut;
    for (uint32_t p = 0; p < pins->count; p++) {
        EMIT("  wire [%u:0] p%u;\n", bits_of(&pins->pin[p]) - 1, p);
        if (binding->tied[p] && binding->tie[p] == UINT64_MAX)
            EMIT("  assign p%u = '1;\n", p);
        else if (binding->tied[p])
            EMIT("  assign p%u = 64'd%" PRIu64 ";\n", p, binding->tie[p]);
    }
    EMIT("  assign p%d = %s;\n", binding->view[SP_ROLE_CLOCK].pin, clock);
    EMIT("  assign p%d = %sreset;\n", binding->view[SP_ROLE_RESET].pin,
         dut->reset.active == SP_ACTIVE_LOW ? "!" : "");
    EMIT("  %s ", dut->top);
    for (size_t i = 0; i < dut->parameters.count; i++)
        EMIT("%s.%s(%s)", i ? ", " : "#(", dut->parameters.items[i].name,
             dut->parameters.items[i].value);
    EMIT("%s u_dut (", dut->parameters.count ? ")" : "");
    for (uint32_t p = 0; p < pins->count; p++)
        EMIT("%s.\\%s (p%u)", p ? ", " : "", pins->pin[p].name, p);
    EMIT(");\n");
}

static void emit_field(FILE *out, const sp_view *view, uint32_t row)
{
    for (uint32_t b = view->bits; b-- > 0;)
        EMIT("%sp%d[%u]", b + 1 == view->bits ? "{" : ", ", view->pin, view->position[row][b]);
    EMIT("}");
}

static void emit_grants(FILE *out, const sp_binding *binding)
{
    const sp_dut *dut = binding->dut;
    const sp_view *grant = &binding->view[SP_ROLE_GRANT];
    bool by_output = sp_indexes_inputs(dut);
    for (uint32_t n = 0; n < dut->inputs * dut->outputs; n++) {
        uint32_t i = n / dut->outputs;
        uint32_t j = n % dut->outputs;
        EMIT("  assign grant[%u] = ", n);
        if (dut->encoding == SP_ONE_HOT) {
            EMIT("p%d[%u];\n", grant->pin, grant->position[i][j]);
            continue;
        }
        emit_field(out, &binding->view[SP_ROLE_VALID], by_output ? j : i);
        EMIT(" && ");
        emit_field(out, grant, by_output ? j : i);
        EMIT(" == %u;\n", by_output ? i : j);
    }
    EMIT("  assign no_such_port = 1'b0");
    for (uint32_t r = 0; dut->valid && r < grant->rows; r++) {
        EMIT(" || ");
        emit_field(out, &binding->view[SP_ROLE_VALID], r);
        EMIT(" && ");
        emit_field(out, grant, r);
        EMIT(" >= %u", by_output ? dut->inputs : dut->outputs);
    }
    EMIT(";\n");
}

static void emit_pointers(FILE *out, const sp_view *view, const char *name)
{
    for (uint32_t r = 0; view->pin >= 0 && r < view->rows; r++) {
        EMIT("  assign %s[%u+:%d] = ", name, r * POINTER_BITS, POINTER_BITS);
        emit_field(out, view, r);
        EMIT(";\n");
    }
}

static void emit_bound(FILE *out, const sp_job *job, const sp_binding *binding)
{
    const sp_dut *dut = job->dut;
    const sp_view *request = &binding->view[SP_ROLE_REQUEST];
    const sp_view *acknowledge = &binding->view[SP_ROLE_ACKNOWLEDGE];
    uint32_t pairs = dut->inputs * dut->outputs;
    EMIT("module bound_arbiter (input clk, reset, input [%u:0] request, output [%u:0] grant,\n"
         "    output no_such_port, output [%u:0] grant_pointer, output [%u:0] accept_pointer);\n",
         pairs - 1, pairs - 1, dut->outputs * POINTER_BITS - 1, dut->inputs * POINTER_BITS - 1);
    emit_instance(out, job, binding, "clk");

    EMIT("  reg [%u:0] asked;\n  assign p%d = asked;\n  always @* begin\n    asked = 0;\n",
         bits_of(&binding->pins->pin[request->pin]) - 1, request->pin);
    for (uint32_t n = 0; n < pairs; n++)
        EMIT("    asked[%u] = request[%u];\n",
             request->position[n / dut->outputs][n % dut->outputs], n);
    EMIT("  end\n");
    for (sp_role role = 0; role < SP_ROLES; role++) {
        if ((role == SP_ROLE_UPDATE || role == SP_ROLE_ENABLE) && sp_bound(binding, role))
            EMIT("  assign p%d = 1'b1;\n", binding->view[role].pin);
    }
    for (uint32_t i = 0; acknowledge->pin >= 0 && i < dut->inputs; i++)
        EMIT("  assign p%d[%u] = |grant[%u+:%u];\n", acknowledge->pin, acknowledge->position[i][0],
             i * dut->outputs, dut->outputs);
    emit_grants(out, binding);
    emit_pointers(out, &binding->view[SP_ROLE_GRANT_POINTER], "grant_pointer");
    emit_pointers(out, &binding->view[SP_ROLE_ACCEPT_POINTER], "accept_pointer");
    EMIT("endmodule\n");
}

static bool is_free_input(const sp_binding *binding, uint32_t p)
{
    return binding->pins->pin[p].is_input && !binding->tied[p] &&
           binding->view[SP_ROLE_CLOCK].pin != (int)p && binding->view[SP_ROLE_RESET].pin != (int)p;
}

static bool is_judged_output(const sp_binding *binding, uint32_t p)
{
    for (sp_role role = 0; role < SP_ROLES; role++) {
        if (sp_role_is_output(role) && binding->view[role].pin == (int)p)
            return true;
    }
    return false;
}

static void emit_free(FILE *out, const sp_job *job, const sp_binding *binding)
{
    const sp_pins *pins = binding->pins;
    EMIT("module free_arbiter (input clk_i, reset_i");
    for (uint32_t p = 0; p < pins->count; p++) {
        if (is_free_input(binding, p) || is_judged_output(binding, p))
            EMIT(", %s [%u:0] q%u", pins->pin[p].is_input ? "input" : "output",
                 bits_of(&pins->pin[p]) - 1, p);
    }
    EMIT(");\n  reg booted = 1'b0;\n  always @(posedge clk_i) booted <= 1'b1;\n"
         "  wire reset = reset_i || !booted;\n");
    emit_instance(out, job, binding, "clk_i");
    for (uint32_t p = 0; p < pins->count; p++) {
        if (is_free_input(binding, p))
            EMIT("  assign p%u = q%u;\n", p, p);
        else if (is_judged_output(binding, p))
            EMIT("  assign q%u = reset ? '0 : p%u;\n", p, p);
    }
    EMIT("endmodule\n");
}

bool sp_formal_wrap_arbiter(const sp_formal *formal, sp_error *error)
{
    const sp_job *job = formal->job;
    sp_pins pins;
    sp_binding binding;
    if (!sp_design_read_pins(job->tools, &job->spec, &pins, error) ||
        !sp_bind(&binding, job->dut, &pins, error))
        return false;

    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return sp_fail(error, "out of memory");
    if (job->dut->encoding == SP_ONE_HOT || job->dut->valid)
        emit_bound(out, job, &binding);
    emit_free(out, job, &binding);
    bool ok = fclose(out) == 0 ? sp_file_write_in(formal->directory, "wrapper.sv", text, error)
                               : sp_fail(error, "out of memory");
    free(text);
    return ok;
}
