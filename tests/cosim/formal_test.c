/* Proofs, synthesis and the X check: each passes on a sound design and fails on a faulty one. */
#include "cosim/formal/formal.h"
#include "cosim/regression/batch.h"
#include "cosim/regression/own.h"
#include "tests/cosim/support.h"

TestSuite(formal, .fini = tidy_up);

static const char *const GRANT = "gnt = found ? 1 << winner : 0;";

static void prove(const char *path, sp_texts settings)
{
    cr_assert(try_dut(sp_cosim_prove, path, settings), "%s", error.message);
}

static void prove_with(const char *good, const char *bad)
{
    prove(edited_fixture("round_robin", "round_robin.sv", good, bad),
          SETTINGS("algorithm=round_robin", "properties={maximal: true, fair: true}"));
}

Test(formal, a_round_robin_is_proved_and_its_wait_of_n_is_the_least_that_holds)
{
    prove_with(GRANT, GRANT);
    expect_all_passed();
    cr_expect_eq(verdicts.check_count, 7);
    cr_expect_gt(fact("synthesis.round_robin.cells")->count.value, 10);
    cr_expect_gt(fact("synthesis.round_robin.logic_depth")->count.value, 2);
    prove(fixture("round_robin"), SETTINGS("properties.max_wait=3"));
    cr_expect_str_eq(failure()->id, "proof.wait");
}

Test(formal, a_registered_index_with_an_acknowledge_is_proved)
{
    prove(fixture("acknowledged"), NO_SETTINGS);
    expect_all_passed();
    prove(edited_fixture("acknowledged", "acknowledged.sv", "{request != 0, next}",
                         "{request != 0, next == 4 ? 3'd6 : next}"),
          NO_SETTINGS);
    cr_expect_str_eq(failure()->id, "proof.legal");
}

Test(formal, each_property_has_a_fault_that_disproves_it)
{
    prove_with(GRANT, "gnt = found ? 1 << winner | req & 4'b0100 : 0;");
    cr_expect_str_eq(failure()->id, "proof.legal");
    prove_with(GRANT, "gnt = found && req != 9 ? 1 << winner : 0;");
    cr_expect_str_eq(failure()->id, "proof.maximal");
    prove_with("winner + 3'd1", "winner");
    cr_expect_str_eq(failure()->id, "proof.pointers");
}

Test(formal, a_register_without_a_reset_may_start_from_anything)
{
    prove_with(GRANT, "gnt = stuck ? 15 : found ? 1 << winner : 0; end\n"
                      "reg stuck; always @(posedge clk) begin stuck <= stuck & req[0];");
    cr_expect_eq(verdict("proof.legal")->outcome, SP_FAIL);
}

Test(formal, a_design_that_never_grants_is_legal_only_vacuously)
{
    prove_with(GRANT, "gnt = 0;");
    cr_expect_eq(verdict("proof.legal")->outcome, SP_INCONCLUSIVE);
    expect_text(verdict("proof.legal")->message, "vacuous");
    cr_expect_eq(verdict("proof.progress")->outcome, SP_FAIL);
}

Test(formal, a_gated_clock_is_followed_and_its_latch_is_no_flaw)
{
    const char *gate = "reg open; always @* if (!clk) open = %s;\n"
                       "wire gated = clk & open;\nalways @(posedge gated or";
    prove_with("always @(posedge clk or", replaced(gate, "%s", "req != 0"));
    expect_all_passed();
    prove_with("always @(posedge clk or", replaced(gate, "%s", "req[0]"));
    cr_expect_str_eq(failure()->id, "proof.pointers");
}

Test(formal, a_prove_in_which_no_proof_ran_is_inconclusive)
{
    prove_with(GRANT, "gnt = found ? 1 << winner : 0; end\n"
                      "real level; always @(posedge clk) begin level <= $sin(level);");
    expect_text(verdict("proof.legal")->message, "no proof ran");
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_INCONCLUSIVE);
}

static bool synthesize(const sp_dut *dut, const sp_cosim_options *options, sp_verdicts *into,
                       sp_error *problem)
{
    return sp_batch_run(&(sp_task){dut, sp_judge_synthesis}, 1, "", options, into, problem);
}

Test(formal, a_latch_fails_synthesis)
{
    const char *path = edited_fixture("round_robin", "round_robin.sv", GRANT,
                                      "if (enable) gnt = found ? 1 << winner : 0;");
    cr_assert(try_dut(synthesize, path, NO_SETTINGS), "%s", error.message);
    cr_expect_eq(verdict("rtl.synthesis")->outcome, SP_FAIL);
}

Test(formal, a_time_out_is_inconclusive)
{
    /* The fault lies 2^40 cycles deep, so neither a proof nor a counterexample can come. */
    const char *path =
        edited_fixture("round_robin", "round_robin.sv", GRANT,
                       "gnt = age == ~40'd0 ? 15 : found ? 1 << winner : 0; end\n"
                       "reg [39:0] age = 0; always @(posedge clk) begin age <= age + 1;");
    sp_dut dut;
    cr_assert(sp_dut_load(&dut, path, SETTINGS("properties.fair=false"), &error));
    cr_assert(sp_cosim_prove(&dut, &(sp_cosim_options){.proof_seconds = 1}, &verdicts, &error));
    cr_expect_eq(verdict("proof.legal")->outcome, SP_INCONCLUSIVE);
    expect_text(verdict("proof.legal")->message, "no answer in 1 s");
    sp_dut_free(&dut);
}

static sp_outcome judge_our_switch(sp_judge *judge, const char *rtl)
{
    sp_dut dut;
    sp_verdicts_free(&verdicts);
    cr_assert(sp_own_dut(&(sp_own_case){SP_DUT_SWITCH, 2, 1, SP_FIRST_ITERATION}, &dut, &error) &&
              sp_own_set(&dut, "POOL_CELLS", 3, &error) &&
              sp_own_set(&dut, "FRACTION_W", 1, &error));
    cr_assert(sp_batch_run(&(sp_task){&dut, judge}, 1, "",
                           &(sp_cosim_options){.rtl_directory = rtl}, &verdicts, &error),
              "%s", error.message);
    sp_dut_free(&dut);
    return sp_verdicts_overall(&verdicts);
}

Test(formal, our_buffer_is_proved_and_one_that_overfills_its_headroom_is_not)
{
    cr_expect_eq(judge_our_switch(sp_prove_buffer, NULL), SP_PASS);
    cr_expect_eq(judge_our_switch(sp_prove_buffer,
                                  plant("pool_admission.sv", "headroom_cells_i - headroom_used_i",
                                        "headroom_cells_i + headroom_used_i")),
                 SP_FAIL);
}

Test(formal, no_x_leaves_our_switch_unless_a_reset_is_missing)
{
    cr_expect_eq(judge_our_switch(sp_judge_unknowns, NULL), SP_PASS);
    cr_expect_eq(judge_our_switch(sp_judge_unknowns, plant("voq_lists.sv", "take_q <= '0;", "")),
                 SP_FAIL);
    expect_text(failure()->message, "unknown bits");
}
