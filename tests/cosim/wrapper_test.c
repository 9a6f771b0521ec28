/* The generated wrapper, by itself: nothing here compiles C++. */
#include "cosim/dut.h"
#include "cosim/tools/wrapper.h"
#include "tests/cosim/support.h"

TestSuite(wrapper, .fini = tidy_up);

static const char SOURCE[] =
    "package p; typedef struct packed { logic v; logic [2:0] x; } flit_t; endpackage\n"
    "module modern import p::*; #(parameter int N = 2, W = 4, parameter type tag_t = logic)\n"
    "  (input logic clk, mode, input flit_t [N-1:0] flit, input [W-1:0] data [N],\n"
    "   output tag_t [N-1:0] tag, output logic [0:2*N-1] ready);\n"
    "endmodule\n"
    "module classic (clk, mode, flit, data, tag, ready);\n"
    "  parameter N = 2; parameter type tag_t = logic;\n"
    "  function integer twice; input integer a; twice = 2 * a; endfunction\n"
    "  localparam W = twice(2);\n"
    "  input clk, mode; input p::flit_t [N-1:0] flit; input [N*W-1:0] data;\n"
    "  output tag_t [N-1:0] tag; output [N-1:0][1:0] ready;\n"
    "endmodule\n";

enum { CLOCK, VALID, X, DATA, TAG, READY, SIGNALS };

static sp_wrapper_signal signals[SIGNALS];

/* Wraps a top with one signal's expression replaced. Signal k has its key on line k + 1. */
static bool wrap(const char *top, int changed, const char *expression)
{
    const sp_wrapper_signal usual[SIGNALS] = {
        {"sp_clock", "clock", "clk", true, 1, 1, 1, NULL},
        {"sp_valid", "valid", "flit[n].v", true, 3, 2, 1, NULL},
        {"sp_x", "x", "flit[n].x", true, 3, 1, 0, NULL},
        {"sp_data", "data", "data", true, 3, 1, 0, NULL},
        {"sp_tag", "tag", "tag", false, 3, 1, 0, NULL},
        {"sp_ready", "ready", "ready", false, 3, 2, 1, NULL}};
    sp_dut_line lines[SIGNALS];
    for (uint32_t k = 0; k < SIGNALS; k++) {
        signals[k] = usual[k];
        lines[k] = (sp_dut_line){usual[k].key, k + 1};
    }
    signals[changed].expression = expression;
    const char *source = write_scratch("top.sv", SOURCE);
    const sp_dut_pair parameters[] = {{"N", "1 + 2"}, {"tag_t", "five_t"}};
    sp_dut dut = {.sources = {&source, 1},
                  .parameters = {parameters, 2},
                  .tie = {&(sp_dut_pair){"mode", "ones"}, 1},
                  .top = top,
                  .path = "dut.yaml",
                  .lines = {lines, SIGNALS}};
    sp_wrapper wrapper = {&dut, SETTINGS("typedef logic [4:0] five_t;"), signals, SIGNALS, NULL, 0};
    sp_toolchain tools;
    sp_design_spec spec;
    sp_dut_spec(&dut, &spec);
    return sp_toolchain_find(&tools, &error) && sp_wrapper_apply(&tools, &wrapper, &spec, &error);
}

Test(wrapper, the_compiler_finds_widths_in_both_styles_of_header)
{
    for (int style = 0; style < 2; style++) {
        cr_assert(wrap(style ? "classic" : "modern", CLOCK, "clk"), "%s", error.message);
        cr_expect(signals[X].width == 3 && signals[DATA].width == 4 && signals[TAG].width == 5);
        cr_expect(signals[VALID].channels == 1 && signals[READY].channels == 2);
    }
}

Test(wrapper, a_bad_signal_is_reported_at_its_key)
{
    static const struct {
        int signal;
        const char *expression, *message;
    } cases[] = {{X, "flit[n].y", "dut.yaml:3: x: Verilator refuses it"},
                 {X, "flot[n].x", "dut.yaml:3: x: modern has no port flot"},
                 {X, "flit[n]", "input flit has 12 bits, but 15 are driven, by valid, x"},
                 {X, "flit[n][3:1]", "of input flit are neither bound nor tied"},
                 {X, "flit[0].x", "dut.yaml:3: x: flit[0].x is the same for all 3 ports"},
                 {DATA, "data[n][W-2:0]", "of input data are neither bound nor tied"},
                 {DATA, NULL, "input data is neither bound nor tied"},
                 {VALID, "ready", "dut.yaml:2: valid: expected port ready to be an input"},
                 {READY, "tag[n]", "dut.yaml:6: ready: tag[n] has a width of 5 bits; expected 1"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        cr_expect_not(wrap("modern", cases[i].signal, cases[i].expression), "case %zu", i);
        expect_text(error.message, cases[i].message);
    }
}
