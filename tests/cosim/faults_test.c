/* Faulty designs: each property has one that breaks it, and each failure is shrunk. */
#include "tests/cosim/support.h"

TestSuite(faults, .fini = tidy_up);

static const char *const POINTER_MOVES = "winner == N - 1 ? 3'd0 : winner + 3'd1";
static const char *const GRANT = "gnt = found ? 1 << winner : 0;";

static const char *round_robin_with(const char *good, const char *bad)
{
    return edited_fixture("round_robin", "round_robin.sv", good, bad);
}

static void fails(const char *path, sp_texts settings, const char *id, uint64_t most_cycles)
{
    run_dut(path, settings);
    cr_expect_str_eq(failure()->id, id, "%s", failure()->message);
    cr_expect_leq(fact("shrunk.cycles")->count.value, most_cycles, "%s", failure()->message);
}

Test(faults, a_pointer_that_steps_by_one)
{
    const char *path = round_robin_with(POINTER_MOVES, "pointer == N - 1 ? 3'd0 : pointer + 3'd1");
    fails(path, SETTINGS("algorithm=round_robin"), "cosim.lockstep", 2);
    /* Two rivals, the turn that a window leaves free, and two turns in the window. */
    fails(path, NO_SETTINGS, "cosim.fair", 3);
}

Test(faults, no_wrap_at_three_ports)
{
    const char *path = round_robin_with(
        "found = enable && req != 0;\n    gnt = found ? 1 << winner : 0;\n  end\n\n"
        "  always @(posedge clk or negedge rst_n) begin\n    if (!rst_n) pointer <= 3'd0;\n"
        "    else if (found) pointer <= winner == N - 1 ? 3'd0 : winner + 3'd1;",
        "found = enable && req != 0;\n gnt = found && pointer != 3 ? 1 << winner : 0;\n end\n"
        "always @(posedge clk) begin if (!rst_n) pointer <= 0;\n"
        "else if (found) pointer <= pointer == 3 ? 0 : winner + 1;");
    fails(path, SETTINGS("dut.parameters.N=3", "dut.inputs=3", "algorithm=round_robin"),
          "cosim.lockstep", 2);
    fails(path, SETTINGS("dut.parameters.N=3", "dut.inputs=3", "properties.maximal=true"),
          "cosim.maximal", 2);
    run_dut(path, SETTINGS("dut.parameters.N=3", "dut.inputs=3"));
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_FAIL);
}

Test(faults, a_grant_with_no_request_at_one_port)
{
    fails(round_robin_with(GRANT, "gnt = N == 1 ? enable : found << winner;"),
          SETTINGS("dut.parameters.N=1", "dut.inputs=1"), "cosim.requested", 1);
    cr_expect_eq(fact("shrunk.request_bits")->count.value, 0);
}

Test(faults, two_grants_at_once)
{
    fails(round_robin_with(GRANT, "gnt = found ? 1 << winner | req & 4'b0100 : 0;"), NO_SETTINGS,
          "cosim.legal", 1);
    cr_expect_eq(fact("shrunk.request_bits")->count.value, 2);
}

Test(faults, a_grant_while_disabled)
{
    fails(round_robin_with(GRANT, "gnt = req != 0 ? 1 << winner : 0;"), NO_SETTINGS, "cosim.legal",
          1);
    expect_text(failure()->message, "the enable is low");
}

Test(faults, fixed_priority_starves_unless_it_disclaims_fairness)
{
    const char *path = round_robin_with(POINTER_MOVES, "3'd0");
    fails(path, SETTINGS("properties={fair: false, max_wait: 6}"), "cosim.wait", 6);
    run_dut(path, SETTINGS("properties.fair=false"));
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_PASS);
    cr_expect_eq(verdict("cosim.wait")->outcome, SP_NOT_RUN);
    cr_expect_str_eq(fact("matches")->text, "fixed_priority");
}

Test(faults, moving_pointers_in_every_iteration_starves_a_steady_request)
{
    const char *path = edited_fixture("ascending", "islip_core.svh", "if (k == 0)", "if (1)");
    run_dut(path, SETTINGS("cycles=200000"));
    cr_expect_str_eq(failure()->id, "cosim.wait");
    run_dut(path, SETTINGS("properties.fair=false"));
    expect_text(fact("matches")->text, "every_iteration");
}

Test(faults, one_iteration_is_not_maximal)
{
    fails(fixture("packed_pipeline"), SETTINGS("properties.maximal=true"), "cosim.maximal", 4);
    cr_expect_eq(fact("shrunk.request_bits")->count.value, 3);
}

Test(faults, a_fault_that_needs_three_exact_cycles_is_shown_in_three)
{
    fails(round_robin_with(GRANT, "gnt = found && {past, req} != 12'h6b9 ? 1 << winner : 0; end\n"
                                  "reg [7:0] past; always @(posedge clk) begin\n"
                                  "past <= rst_n ? {past[3:0], req} : 0;"),
          SETTINGS("algorithm=round_robin", "cycles=200000"), "cosim.lockstep", 3);
    expect_text(failure()->message, "0 1 1 0 | 1 1 0 1 | 1 0 0 1\n");
}

Test(faults, a_fault_after_a_long_idle_stretch_is_found_and_keeps_its_length)
{
    fails(round_robin_with(GRANT, "gnt = found && !idle[9] ? 1 << winner : 0; end\n"
                                  "reg [9:0] idle; always @(posedge clk) begin\n"
                                  "idle <= !rst_n || req != 0 ? 0 : idle + !idle[9];"),
          SETTINGS("algorithm=round_robin"), "cosim.lockstep", 513);
    cr_expect_eq(fact("shrunk.cycles")->count.value, 513);
}

Test(faults, a_reset_that_leaves_the_pointer_is_shown_with_the_reset)
{
    fails(round_robin_with("if (!rst_n) pointer <= 3'd0;",
                           "if (!rst_n) pointer <= $time < 60 ? 3'd0 : pointer;"),
          SETTINGS("algorithm=round_robin"), "cosim.lockstep", 5);
    expect_text(failure()->message, "| reset ");
}

Test(faults, the_tour_finds_what_a_short_random_run_misses)
{
    const char *path =
        round_robin_with(GRANT, "gnt = found && {pointer, req} != 6'o25 ? 1 << winner : 0;");
    run_dut(path,
            SETTINGS("dut.parameters.N=3", "dut.inputs=3", "algorithm=round_robin", "cycles=1"));
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_FAIL);
    cr_expect_eq(fact("shrunk.cycles")->count.value, 2);
}

Test(faults, a_result_that_is_not_held_for_its_ready)
{
    fails(edited_fixture("handshake", "styles.sv", "state == DONE && ready_out", "state == DONE"),
          NO_SETTINGS, "cosim.handshake", 4);
}

Test(faults, a_result_that_never_comes)
{
    run_dut(edited_fixture("handshake", "styles.sv", "valid_out = state == DONE", "valid_out = 0"),
            NO_SETTINGS);
    expect_text(failure()->message, "valid_out stayed low");
}

Test(faults, an_index_that_names_no_port)
{
    fails(edited_fixture("acknowledged", "acknowledged.sv", "{request != 0, next}",
                         "{request != 0, next == 4 ? 3'd6 : next}"),
          NO_SETTINGS, "cosim.legal", 2);
    expect_text(failure()->message, "no such input");
}
