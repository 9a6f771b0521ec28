/* Proofs in each protocol, against each reference, and of a design's own checks. */
#include "cosim/formal/source.h"
#include "tests/cosim/support.h"

#include <stdlib.h>

TestSuite(proof_styles, .fini = tidy_up);

static void prove(const char *file)
{
    cr_assert(try_dut(sp_cosim_prove, write_scratch("dut.yaml", file), NO_SETTINGS), "%s",
              error.message);
}

static void prove_style(int style, int fault, const char *keys, const char *ties, const char *rest)
{
    prove(
        text_of("dut: {sources: ['%s'], top: proved, parameters: {STYLE: %d}, inputs: 3,\n"
                "  outputs: 1, clock: clk, request: {port: req}, %s,\n  tie: {fault: %d, %s}}\n%s",
                project_file("tests/cosim/fixtures/proved.sv"), style, keys, fault, ties, rest));
}

static void expect_fault(const char *id, const char *fault)
{
    cr_expect_eq(verdict(id)->outcome, SP_FAIL, "%s", verdict(id)->message);
    expect_text(verdict(id)->message, fault);
}

Test(proof_styles, a_locked_choice_and_its_valid_index_and_data_are_proved)
{
    static const char *const faults[] = {NULL, "changes during a stall", "valid does not say",
                                         "index is not", "data is not"};
    for (int fault = 0; fault < (int)SP_LENGTH(faults); fault++) {
        prove_style(0, fault,
                    "reset: {port: rst}, enable: ready, data: {in: words, out: word},\n"
                    "  grant: {port: gnt, valid: valid, index: index, locked: true}",
                    "last: 0, offer: 0", "reference: {algorithm: round_robin}");
        if (fault)
            expect_fault("proof.protocol", faults[fault]);
        else
            expect_all_passed();
    }
    expect_text(fact("proofs.legal.assumptions")->text, "no request falls after a stall");
    cr_expect_str_eq(fact("proofs.legal.parameters")->text, "STYLE=0");
}

Test(proof_styles, a_grant_is_held_until_last_and_is_quiet_in_a_reset)
{
    const char *keys = "reset: {port: rst, quiet: true}, enable: ready, last: last, grant: {port: "
                       "gnt, locked: false}";
    prove_style(1, 0, keys, "words: 0, offer: 0", "");
    expect_all_passed();
    prove_style(1, 1, keys, "words: 0, offer: 0", "");
    expect_fault("proof.protocol", "loses a grant");
    prove_style(1, 5, keys, "words: 0, offer: 0", "");
    expect_fault("proof.protocol", "high in a reset");
}

Test(proof_styles, a_handshake_is_proved_with_as_many_requests_as_the_design_takes)
{
    const char *keys = "reset: {port: rst}, grant: {port: gnt}, handshake: {request_valid: offer,\n"
                       "  request_ready: room, grant_valid: valid, grant_ready: ready}";
    prove_style(2, 0, keys, "words: 0, last: 0", "reference: {algorithm: round_robin}");
    expect_all_passed();
    prove_style(2, 2, keys, "words: 0, last: 0", "reference: {algorithm: round_robin}");
    expect_fault("proof.progress", "gives no result");
}

Test(proof_styles, each_order_of_service_equals_its_own_reference_and_no_other)
{
    const char *keys = "reset: {port: rst}, enable: ready, grant: {port: gnt, locked: false}";
    const char *weighted = text_of("%s, weights: {values: [1, 2, 3]}", keys);
    const char *ties = "words: 0, last: 0, offer: 0";
    prove_style(3, 0, keys, ties, "reference: {algorithm: least_recently_served}");
    expect_all_passed();
    prove_style(3, 0, keys, ties, "reference: {algorithm: least_recently_served, first: 1}");
    expect_fault("proof.pointers", "not the reference's");
    prove_style(4, 0, weighted, ties, "reference: {algorithm: weighted_round_robin}");
    expect_all_passed();
    /* Where every packet costs 1, a deficit is the number of grants that are left. */
    prove_style(5, 0, weighted, ties, "reference: {algorithm: deficit_round_robin}");
    expect_all_passed();
    prove_style(4, 0, weighted, ties, "");
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_INCONCLUSIVE);
    expect_text(verdict("proof.fair")->message, "Add a `reference`");
    prove_style(4, 0, keys, ties, "");
    expect_fault("proof.fair", "steady rivals");
}

static void prove_body(const char *body)
{
    write_scratch("two.sv",
                  text_of("module two (input clk, rst, input [1:0] req, output [1:0] gnt);\n"
                          "%s\nendmodule\n",
                          body));
    prove("dut: {sources: [two.sv], top: two, inputs: 2, outputs: 1, clock: clk,\n"
          "  reset: {port: rst}, request: {port: req}, grant: {port: gnt}}\n"
          "properties: {fair: false}\n");
}

static sp_outcome outcome_of(const char *part)
{
    for (size_t i = 0; i < verdicts.check_count; i++) {
        if (strstr(verdicts.checks[i].message, part))
            return verdicts.checks[i].outcome;
    }
    cr_assert_fail("no verdict names %s", part);
    return SP_NOT_RUN;
}

Test(proof_styles, the_designs_own_checks_are_proved_disproved_or_named)
{
    prove_body(
        "assign gnt = req & -req;\n`ifndef SYNTHESIS\n"
        "assume property (@(posedge clk) disable iff (rst) req[1] && !gnt[1] |=> req[1]);\n"
        "assume property (@(posedge clk) req[0] |=> !req[0]);\n"
        "soon: assert property (@(posedge clk) disable iff (rst) req[1] |-> ##[0:1] gnt[1]);\n"
        "now: assert property (@(posedge clk) disable iff (rst) req[1] |-> gnt[1]);\n"
        "ever: assert property (@(posedge clk) req[1] |-> s_eventually gnt[1]);\n"
        "both: cover property (@(posedge clk) gnt[0] ##1 gnt[1]);\n"
        "twice: cover property (@(posedge clk) gnt[0] [*2]);\n"
        "always @(posedge clk) if (!$onehot0(gnt)) $error(\"two\");\n`endif");
    cr_expect_eq(outcome_of("two.sv:6: soon"), SP_PASS);
    cr_expect_eq(outcome_of("two.sv:7: now"), SP_FAIL);
    cr_expect_eq(outcome_of("two.sv:8: ever"), SP_NOT_RUN);
    cr_expect_eq(outcome_of("two.sv:9: both"), SP_PASS);
    cr_expect_eq(outcome_of("two.sv:10: twice"), SP_INCONCLUSIVE);
    cr_expect_eq(outcome_of("two.sv:11: $error"), SP_PASS);
}

Test(proof_styles, an_assumption_that_shuts_an_input_out_proves_nothing)
{
    prove_body("assign gnt = req & 2'b01;\nalways @* assume (!req[1]);");
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_INCONCLUSIVE);
    expect_text(verdict("proof.legal")->message, "serves input 1");
}

Test(proof_styles, the_synthesized_branch_is_proved_and_an_x_is_any_value)
{
    prove_body("`ifdef VERILATOR\nassign gnt = req & -req;\n`else\n"
               "assign gnt = req == 0 ? 2'bxx : req & -req;\n`endif");
    expect_fault("proof.legal", "disproved");
}

Test(proof_styles, a_check_leaves_the_statements_around_it_as_they_were)
{
    char *text = sp_source_rewrite("always @* if (a) l: assert (b) else $error; else c = 1;", NULL);
    cr_assert(text);
    expect_text(text, "always @* if (a) begin end\n");
    expect_text(text, " else c = 1;");
    cr_expect_not(strstr(text, "$error"));
    free(text);
}
