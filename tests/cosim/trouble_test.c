/* Bad files, and designs that do not build or do not behave: each is named, and none passes. */
#include "tests/cosim/support.h"

TestSuite(trouble, .fini = tidy_up);

static const char *round_robin_plus(const char *lines)
{
    return edited_fixture("round_robin", "round_robin.sv", "endmodule",
                          text_of("%s\nendmodule", lines));
}

static void refused(const char *path, sp_texts settings, const char *message)
{
    cr_expect_not(try_dut(sp_cosim_dut, path, settings), "%s", message);
    expect_text(error.message, message);
}

Test(trouble, a_bad_file_gets_its_line_its_key_and_what_was_expected)
{
    static const char *const cases[][3] = {
        {"  clock: clk\n", "  clok: clk\n", ":7: dut.clok: unknown key"},
        {"  clock: clk\n", "", "dut.clock: missing"},
        {"inputs: 4", "inputs: 65", ":5: dut.inputs: expected a whole number from 1 to 64"},
        {"[round_robin.sv]", "[none.sv]", ":2: dut.sources: expected a file at"},
        {"top: round_robin", "top: -x", ":3: dut.top: expected a module's name"},
        {"{N: 4}", "[N]", ":4: dut.parameters: expected names and values"},
        {"{N: 4}", "{N-1: 4}", "dut.parameters.N-1: expected a Verilog name"},
        {"{port: gnt}", "{port: gnt, encoding: index, index: i}",
         ":10: dut.grant.index: expected only"},
        {"{port: gnt}", "{port: gnt, period: 2}", ":11: dut.enable: expected only without"},
        {"{port: gnt}", "{port: gnt, encoding: index}", "dut.grant.valid: missing"},
        {"  top:", "  kind: switch\n  top:", ":10: dut.request: expected only for an arbiter"},
        {"run:", "reference: {iterations: 2}\nrun:", ":12: reference.algorithm: missing"},
        {"run:", "coverage: {waivers: [{match: [a]}]}\nrun:", "reason: missing"},
        {"{port: req}", "{port: request}", ":9: dut.request.port: round_robin has no port request"},
        {"{port: gnt}", "{port: req}", ":10: dut.grant.port: expected port req to be an output"},
        {"inputs: 4", "inputs: 3", ":9: dut.request.port: port req has a width of 4 bits"},
        {"clock: clk", "clock: req", ":7: dut.clock: port req has a width of 4 bits; expected 1"},
        {"enable: enable", "enable: clk", ":11: dut.enable: port clk is bound twice"},
        {"  enable: enable\n", "", "input enable is neither bound nor tied"},
        {"enable: enable", "tie: {enable: 2}",
         ":11: dut.tie.enable: expected a number of at most 1"},
        {"enable: enable", "tie: {clk: 1}", "port clk is both bound and tied"},
        {"{N: 4}", "{PORTS: 4}", "PORTS"},
        {"top: round_robin", "top: other", "'other' was not found"},
    };
    for (size_t i = 0; i < SP_LENGTH(cases); i++)
        refused(edited_fixture("round_robin", "round_robin.yaml", cases[i][0], cases[i][1]),
                NO_SETTINGS, cases[i][2]);
}

Test(trouble, a_shape_that_does_not_fit_is_refused)
{
    refused(fixture("packed_pipeline"), SETTINGS("dut.request.order=input_major"), "check order");
    refused(fixture("ascending"), SETTINGS("algorithm=round_robin"), "is for one output");
    refused(fixture("ascending"), SETTINGS("cycles"), "expected PATH=VALUE");
    refused(fixture("encoded"), SETTINGS("dut.grant.port=matched"), "4 numbers of 2 to 32 bits");
    const char *ours = project_file("configs/duts/switch_top.yaml");
    refused(ours, SETTINGS("dut.parameters.PORTS=0"), "dut.parameters.PORTS: expected 1 to 64");
    refused(ours, SETTINGS("dut.parameters.MAX_CELLS=99"), "at most POOL_CELLS");
}

Test(trouble, a_bad_replay_file_gets_its_line)
{
    sp_cosim_options options = {.settings = SETTINGS("ports=3"),
                                .replay = write_scratch("steps", "# fine\n1 7 1\n1 8 1\n")};
    cr_expect_not(sp_cosim_sample(&options, &verdicts, &error));
    expect_text(error.message, "steps:3: expected 3 hexadecimal rows of at most 3 bits");
    options.replay = write_scratch("steps", "# nothing\n\n");
    cr_expect_not(sp_cosim_sample(&options, &verdicts, &error));
    expect_text(error.message, "steps: the file holds no steps");
}

Test(trouble, a_run_that_compares_nothing_is_no_pass)
{
    sp_cosim_options options = {.settings = SETTINGS("ports=3"),
                                .replay = write_scratch("steps", "reset 0 0 0\n")};
    cr_assert(sp_cosim_sample(&options, &verdicts, &error), "%s", error.message);
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_INCONCLUSIVE);
}

Test(trouble, a_syntax_error_is_given_with_its_file_and_line)
{
    refused(round_robin_plus("wire = ;"), NO_SETTINGS, "round_robin.sv:24:6: syntax error");
    refused(round_robin_plus("`include \"none.svh\""), NO_SETTINGS, "none.svh");
    refused(round_robin_plus("missing part();"), NO_SETTINGS, "'missing'");
    refused(edited_fixture("round_robin", "round_robin.sv", "input wire [N-1:0] req",
                           "inout wire [N-1:0] req"),
            NO_SETTINGS, "port req is neither an input nor an output");
}

static void misbehaves(const char *lines, const char *message)
{
    run_dut(round_robin_plus(lines), SETTINGS("run.timeout_s=2"));
    cr_expect_str_eq(failure()->id, "cosim.runs");
    expect_text(failure()->message, message);
}

Test(trouble, finish)
{
    misbehaves("always @(posedge clk) if (req == 5) $finish;", "$finish at round_robin.sv:24");
}

Test(trouble, finish_at_time_zero)
{
    misbehaves("initial $finish;", "cycle 0: the design ended the simulation");
}

Test(trouble, a_hang)
{
    misbehaves("always @(posedge clk) while (req == 5) $c(\"asm volatile(\\\"\\\");\");", "hangs");
}

Test(trouble, a_crash)
{
    misbehaves("always @(posedge clk) if (req == 5) $c(\"abort();\");", "crashed (Aborted)");
}

Test(trouble, an_exit_with_status_zero)
{
    misbehaves("always @(posedge clk) if (req == 5) $c(\"_Exit(0);\");", "it left its process");
}

Test(trouble, a_loop_that_oscillates)
{
    misbehaves("wire ring = req == 5 && !ring; always @(posedge clk) if (ring) $display;",
               "a combinational loop never settles");
}

Test(trouble, an_edit_to_an_included_file_is_judged)
{
    const char *path =
        edited_fixture("packed_pipeline", "islip_core.svh", "if (k == 0)", "if (k == 0)");
    run_dut(path, SETTINGS("algorithm=islip"));
    expect_all_passed();
    write_scratch("copy/islip_core.svh",
                  replaced(read_text(scratch("copy/islip_core.svh")), "(i + 1) % N", "i"));
    run_dut(path, SETTINGS("algorithm=islip"));
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_FAIL);
}

Test(trouble, paths_with_blanks_quotes_and_dollars_are_only_paths)
{
    const char *folder = "it's a \"$HOME\" `x`; +y";
    const char *source = read_text(project_file("tests/cosim/fixtures/round_robin.sv"));
    write_scratch(text_of("%s/a \"$PATH\".sv", folder), "`include \"body.svh\"\n");
    write_scratch(text_of("%s/in $USER/body.svh", folder), source);
    const char *file = replaced(read_text(fixture("round_robin")), "[round_robin.sv]",
                                "['a \"$PATH\".sv']\n  include_dirs: [in $USER]\n"
                                "  defines: {NOTE: '\"$(x)\"', FLAG: ~}");
    if (!try_dut(sp_cosim_dut, write_scratch(text_of("%s/d.yaml", folder), file),
                 SETTINGS("algorithm=fixed_priority"))) {
        /* Verilator 5.052 puts a path in a `line directive without escaping its double quotes. */
        expect_text(error.message, "`line was not properly formed");
        return;
    }
    expect_text(failure()->message, "/it'\\''s a \"$HOME\" `x`; +y/d.yaml' --set algorithm=");
}

Test(trouble, a_module_is_found_in_an_include_dir_and_an_edit_to_it_is_judged)
{
    const char *path = edited_fixture("round_robin", "round_robin.sv", "endmodule",
                                      "part u_part (.clk(clk));\nendmodule");
    write_scratch("copy/parts/part.v", "module part (input clk); endmodule\n");
    run_dut(path, SETTINGS("dut.include_dirs=[parts]"));
    expect_all_passed();
    write_scratch("copy/parts/part.v", "module part (input clk); wire = ; endmodule\n");
    refused(path, SETTINGS("dut.include_dirs=[parts]"), "part.v:1:");
}

/* Yosys has no `inside`. */
Test(trouble, a_loop_is_no_pass_where_yosys_cannot_read_the_design)
{
    const char *uses = "gnt = found ? 1 << winner : 0;";
    run_dut(
        edited_fixture(
            "round_robin", "round_robin.sv", uses,
            "gnt = found && a[0] ? 1 << winner : 0; end\n"
            "wire [1:0] a = {a[0] & req[1], enable | a[1] & (req inside {1, 2})}; initial begin"),
        NO_SETTINGS);
    /* A Yosys with read_slang can read it after all, and finds the loop. */
    bool is_read = verdict("cosim.no_loop")->outcome == SP_FAIL;
    cr_expect(is_read || verdict("cosim.no_loop")->outcome == SP_INCONCLUSIVE);
    run_dut(scratch("copy/round_robin.yaml"), SETTINGS("dut.false_loop=it is harmless"));
    cr_expect_eq(verdict("cosim.no_loop")->outcome, is_read ? SP_FAIL : SP_NOT_RUN);
    run_dut(
        edited_fixture("round_robin", "round_robin.sv", uses,
                       "gnt = found && (any[2] || req inside {1, 2}) ? 1 << winner : 0; end\n"
                       "wire [2:0] any; assign any[0] = req[0]; assign any[1] = any[0] | req[1];\n"
                       "assign any[2] = any[1] | (|req); initial begin"),
        NO_SETTINGS);
    expect_no_loop("split into bits");
    expect_all_passed();
}

Test(trouble, a_loop_that_settles_is_still_a_loop_and_a_chain_of_bits_is_none)
{
    const char *uses = "gnt = found ? 1 << winner : 0;";
    run_dut(edited_fixture("round_robin", "round_robin.sv", uses,
                           "gnt = found && a ? 1 << winner : 0; end\n"
                           "/* verilator lint_off UNOPTFLAT */\n"
                           "wire a = enable | b & req[0]; wire b = a & req[1]; initial begin"),
            NO_SETTINGS);
    cr_expect_eq(verdict("cosim.no_loop")->outcome, SP_FAIL);
    run_dut(edited_fixture("round_robin", "round_robin.sv", uses,
                           "gnt = found && any[N] ? 1 << winner : 0; end\n"
                           "wire [N:0] any = {any[N-1:0] | req, 1'b0}; initial begin"),
            NO_SETTINGS);
    expect_no_loop("");
    expect_all_passed();
}
