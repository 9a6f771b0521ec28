/* How sources are spelled and read, and the checks that are in a design itself. */
#include "cosim/tools/literal.h"
#include "cosim/tools/synthesis_gap.h"
#include "switchproof/tools.h"
#include "tests/cosim/support.h"

#include <stdlib.h>

TestSuite(sources, .fini = tidy_up);

#define PORTS                                                                                    \
    "  top: arb\n  inputs: 4\n  outputs: 1\n  clock: clk\n  reset: {port: rst_n, active: low}\n" \
    "  request: {port: req}\n  grant: {port: gnt}\n"
#define REST "reference: {algorithm: fixed_priority}\nrun: {cycles: 3000}\n"

static const char *dut_of(const char *name, const char *text, const char *more)
{
    write_scratch(name, text);
    return write_scratch("dut.yaml",
                         text_of("dut:\n  sources: [%s]\n" PORTS "%s" REST, name, more));
}

static void run_afresh(const char *path, sp_texts settings)
{
    sp_verdicts_free(&verdicts);
    run_dut(path, settings);
}

Test(sources, literals_have_their_verilog_values)
{
    sp_literal literal;
    const char *fifteens[] = {"15", "0x0F", "0b1111", "8'h0F", "'d15", "4'sb11_11", "6'o17"};
    for (size_t i = 0; i < SP_LENGTH(fifteens); i++)
        cr_expect(sp_literal_parse(fifteens[i], &literal) && literal.words[0] == 15, "%s",
                  fifteens[i]);
    cr_expect(sp_literal_parse("18446744073709551616", &literal) && literal.bits == 65);
    const char *others[] = {"", "-1", "3'hF", "4'bxx01", "2*N", "8'q1"};
    for (size_t i = 0; i < SP_LENGTH(others); i++)
        cr_expect_not(sp_literal_parse(others[i], &literal), "%s", others[i]);
}

Test(sources, file_lists_nest_and_their_errors_name_the_line)
{
    const char *path = dut_of("a.sv", "", "  defines: {B: 7}\n");
    sp_dut dut;
    write_scratch("b.sv", "");
    write_scratch("inner.f", "-v ${SP_TEST_RTL}/b.sv /* twice: */ a.sv\n");
    write_scratch("outer.f", "// a comment\n+define+A=1+B=2 +incdir+.\na.sv\n-F inner.f\n");
    cr_assert_not(sp_dut_load(&dut, path, SETTINGS("dut.sources=[outer.f]"), &error));
    expect_text(error.message,
                "inner.f:1: ${SP_TEST_RTL}/b.sv: the environment variable SP_TEST_RTL");

    setenv("SP_TEST_RTL", scratch(""), 1);
    cr_assert(sp_dut_load(&dut, path, SETTINGS("dut.sources=[outer.f]"), &error), "%s",
              error.message);
    cr_expect(dut.sources.count == 2 && dut.include_dirs.count == 1 && dut.defines.count == 2);
    cr_expect_str_eq(dut.defines.items[0].value, "7");
    sp_dut_free(&dut);

    write_scratch("inner.f", "-f outer.f\n");
    cr_assert_not(sp_dut_load(&dut, path, SETTINGS("dut.sources=[outer.f]"), &error));
    expect_text(error.message, "include itself");
}

static const char CHECKED[] =
    "module arb #(parameter N = 4) (input clk, rst_n, input [2:0] mode, input [3:0] req,\n"
    "                               output [3:0] gnt);\n"
    "  logic [7:0] zero;\n"
    "  assign gnt = req & -req;\n"
    "  always @(posedge clk) if (!rst_n) zero <= 0;\n"
    "  always @(posedge clk) if (zero != 0) $error(\"not reset\");\n"
    "  always @(posedge clk) begin assume (mode != 1); assert (mode != 2); end\n"
    "  always @(posedge clk) if (mode == 3 && req == 5) $display(\"ERROR: five\");\n"
    "  final assert (mode != 4);\n"
    "  if (N > 4) $fatal(1, \"too wide\");\n"
    "  initial assert (N > 2) else $error(\"too narrow\");\n"
    "  later: assert property (@(posedge clk) req[0] |-> ##[0:1] gnt[0]);\n"
    "endmodule\n";

Test(sources, a_design_s_own_checks_count)
{
    const char *path = dut_of("arb.sv", CHECKED, "  tie: {mode: 0}\n");
    run_afresh(path, NO_SETTINGS);
    cr_expect_eq(sp_verdicts_count(&verdicts, SP_FAIL), 0);
    if (strstr(fact("tools.verilator")->text, "5.006"))
        expect_text(verdict("cosim.assertions")->message, "arb.sv:12");

    run_afresh(path, SETTINGS("dut.tie.mode=3'd1"));
    cr_expect_eq(verdict("cosim.runs")->outcome, SP_INCONCLUSIVE);
    run_afresh(path, SETTINGS("dut.tie.mode=2"));
    expect_text(failure()->message, "arb.sv:7");
    run_afresh(path, SETTINGS("dut.tie.mode=3"));
    cr_expect_eq(verdict("cosim.output")->outcome, SP_INCONCLUSIVE);
    run_afresh(path, SETTINGS("dut.tie.mode=3", "dut.harmless_output=[five]"));
    cr_expect_eq(verdict("cosim.output")->outcome, SP_NOT_RUN);
    run_afresh(path, SETTINGS("dut.tie.mode=4"));
    expect_text(failure()->message, "final block");
    run_afresh(path, SETTINGS("dut.parameters.N=2"));
    expect_text(failure()->message, "too narrow");
    cr_expect_not(try_dut(sp_cosim_dut, path, SETTINGS("dut.parameters.N=5")));
    expect_text(error.message, "too wide");

    run_afresh(path, SETTINGS("parameter_sets=[{name: calm}, {name: strict, tie: {mode: 2}}]"));
    expect_text(verdict("cosim.lockstep")->subject, "set 1: calm");
    expect_text(failure()->subject, "set 2: strict");
    expect_text(failure()->message, "--set parameter_set=2");
}

Test(sources, parameters_may_be_types_and_strings_and_ports_may_be_members)
{
    const char *path = dut_of(
        "arb.sv",
        "package p; typedef struct packed {logic want; logic [69:0] key;} ask_t; endpackage\n"
        "module arb #(parameter type T = logic, parameter string MODE = \"off\", parameter W = 1)\n"
        "    (input clk, rst_n, input p::ask_t [3:0] ask, output T gnt);\n"
        "  wire [3:0] req = {ask[3].want, ask[2].want, ask[1].want, ask[0].want};\n"
        "  assign gnt = MODE == \"on\" && W == 15 && ask[2].key[69] ? req & -req : 0;\n"
        "endmodule\n",
        "  parameters: {T: 'logic [3:0]', MODE: '\"on\"', W: 8'h0F}\n"
        "  tie: {'ask[n].key': 0x200000000000000000}\n");
    run_afresh(path, SETTINGS("dut.request.port=ask[n].want"));
    cr_expect_eq(verdict("cosim.lockstep")->outcome, SP_PASS);
}

Test(sources, plain_verilog_may_use_reserved_words_and_a_string_needs_no_quotes)
{
    const char *path = dut_of("arb.v",
                              "module arb (input clk, rst_n, input [3:0] req, output [3:0] gnt);\n"
                              "  parameter MODE = \"off\";\n"
                              "  wire [3:0] priority = req & -req;\n"
                              "  assign gnt = MODE == \"on\" ? priority : 0;\n"
                              "endmodule\n",
                              "  parameters: {MODE: on}\n");
    run_afresh(path, NO_SETTINGS);
    cr_expect_eq(verdict("cosim.lockstep")->outcome, SP_PASS);
}

Test(sources, vhdl_keeps_its_others_choice_and_its_ascending_indices)
{
    const char *path = dut_of(
        "arb.vhd",
        "library ieee; use ieee.std_logic_1164.all;\n"
        "entity Arb is generic (N : positive := 2); port (clk, rst_n : in std_logic;\n"
        "  req : in std_logic_vector(0 to N-1); gnt : out std_logic_vector(N-1 downto 0)); end;\n"
        "architecture rtl of Arb is begin\n"
        "  with req select gnt <= \"0000\" when \"0000\", \"1000\" when \"0001\",\n"
        "    \"0100\" when \"0010\" | \"0011\", \"0010\" when \"0100\" | \"0101\" | \"0110\" | "
        "\"0111\",\n"
        "    \"0001\" when others;\n"
        "end;\n",
        "  parameters: {N: 4}\n");
    run_afresh(path, NO_SETTINGS);
    cr_expect_eq(verdict("cosim.lockstep")->outcome, SP_PASS);
}

Test(sources, only_logic_makes_simulation_differ_from_synthesis)
{
    char where[100];
    const char *shared = "`line 1 \"a.sv\" 0\nassign g = r;\n";
    const char *checked = text_of("%slogic seen; always_comb seen = g; assert (g == r);\n", shared);
    const char *driven = text_of("%salways_comb if (x) g = 0;\n", shared);
    cr_expect_not(sp_synthesis_gap(checked, shared, where, sizeof where));
    cr_assert(sp_synthesis_gap(driven, shared, where, sizeof where));
    cr_expect_str_eq(where, "a.sv:2 is only simulated");
    cr_assert(sp_synthesis_gap(shared, driven, where, sizeof where));
    cr_expect_str_eq(where, "a.sv:2 is only synthesized");
}

Test(sources, the_doctor_s_trial_works_and_notices_a_broken_install)
{
    sp_tool_state state;
    cr_assert(sp_tool_trial(0, true, &state));
    cr_expect(state.is_found, "%s", state.detail);

    setenv("VERILATOR_ROOT", scratch(""), 1);
    setenv("SWITCHPROOF_CACHE", scratch("cache"), 1);
    cr_assert(sp_tool_trial(0, true, &state));
    cr_expect_not(state.is_found);
}
