/* Mutation and code coverage: how well the checks themselves do. */
#include "cosim/mutation/mutants.h"
#include "tests/cosim/support.h"

#include <stdlib.h>

TestSuite(mutation, .fini = tidy_up);

/* Every mutant of the text, one a line, with single blanks. */
static const char *mutants_of(const char *text)
{
    sp_mutants mutants;
    const char *all = "";
    cr_assert(sp_mutants_list(text, &mutants));
    for (size_t i = 0; i < mutants.count; i++) {
        char *mutated = sp_mutant_apply(text, &mutants.items[i]);
        char *to = mutated;
        for (const char *from = mutated; *from; from++) {
            if (*from != ' ')
                *to++ = *from;
        }
        all = text_of("%s%.*s\n", all, (int)(to - mutated), mutated);
        free(mutated);
    }
    free(mutants.items);
    return all;
}

Test(mutation, operators_constants_and_whole_expressions_change_and_nothing_else)
{
    cr_expect_str_eq(mutants_of("assign a[i+1] = ~b[j-1] & c;"),
                     "assigna[i+1]=b[j-1]&c;\nassigna[i+1]=~b[j-1]|c;\nassigna[i+1]='0;\n"
                     "assigna[i+1]=~(~b[j-1]&c);\n");
    cr_expect_str_eq(mutants_of("if (r) q <= '0;"),
                     "if(1'b0)q<='0;\nif(1'b1)q<='0;\nif(r)q<='1;\nif(r);\n");
    cr_expect_str_eq(mutants_of("m #(.N(2)) u (.a, .b(4'(x) * 5), .c());"),
                     "m#(.N(2))u(.a,.b(4'(x)+5),.c());\nm#(.N(2))u(.a,.b(4'(x)*(5+1'b1)),.c());\n");
    cr_expect_str_eq(mutants_of("localparam A = 1 + 2; /* a = b; */ // c = d;\n"
                                "for (i = 0; i < 2; i++) $display(\"\\\" e = f;\", \\g=h );"),
                     "");
}

Test(mutation, a_sample_of_the_mutants_of_our_rtl_is_killed_or_proved_equivalent)
{
    cr_assert(sp_cosim_mutate(NULL, &(sp_cosim_options){.mutants = 3}, &verdicts, &error), "%s",
              error.message);
    expect_all_passed();
    cr_expect_eq(fact("mutants.killed")->count.value + fact("mutants.equivalent")->count.value, 6);
    expect_text(verdicts.not_checked[0], "only a sample of 3 was tried");
}

static const char *one_port(const char *body)
{
    write_scratch("one.sv",
                  text_of("module one (input clk, rst, req, output gnt);\n%s\nendmodule\n", body));
    return write_scratch("one.yaml", "dut: {sources: [one.sv], top: one, inputs: 1, outputs: 1,\n"
                                     "  clock: clk, reset: {port: rst}, request: {port: req},\n"
                                     "  grant: {port: gnt}}\nrun: {cycles: 2000}\n");
}

Test(mutation, a_survivor_is_proved_equivalent_or_listed_with_its_line)
{
    /* Of x & x, the mutant x | x is the same logic; 0 and the inverse are not. */
    const char *path = one_port("assign gnt = req & req;");
    cr_assert(try_dut(sp_cosim_mutate, path, NO_SETTINGS), "%s", error.message);
    expect_all_passed();
    cr_expect_eq(fact("mutants.equivalent")->count.value, 1);
    cr_expect_eq(fact("mutants.killed")->count.value, 2);

    /* A grant that is a ready may be high without a request, so no check notices that it is. */
    path = one_port("assign gnt = req & 1'b1;");
    cr_assert(try_dut(sp_cosim_mutate, path, SETTINGS("dut.grant.without_request=ready")));
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_FAIL);
    expect_text(verdicts.checks[1].message, "one.sv:2: `&` at column 18 becomes `|` in: assign");
}

Test(mutation, a_design_that_fails_its_own_checks_gets_no_score)
{
    cr_assert(try_dut(sp_cosim_mutate, one_port("assign gnt = ~(req & req);"), NO_SETTINGS));
    expect_text(failure()->message, "the design itself fails");
}

Test(mutation, our_rtl_has_full_coverage_after_its_waivers)
{
    run_dut(project_file("configs/duts/islip_arbiter.yaml"), NO_SETTINGS);
    expect_all_passed();
    /* Bit 0 of each of five grant masks and five accept masks, before and after the register. A
     * newer Verilator counts a bit's rise and its fall as two points. */
    const char *toggles = verdict("coverage.toggle")->message;
    cr_expect(strstr(toggles, " 20 waived") || strstr(toggles, " 40 waived"), "%s", toggles);

    run_dut(project_file("configs/duts/islip_arbiter.yaml"), SETTINGS("coverage.waivers=[]"));
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_INCONCLUSIVE);
    expect_text(verdict("coverage.toggle")->message, "islip_arbiter.sv grant_mask_q[0]");
}

Test(mutation, a_line_that_never_runs_is_a_hole)
{
    run_dut(one_port("assign gnt = req;\nalways @(posedge clk)\nif (gnt != req)\n$display;"),
            SETTINGS("coverage.code=true"));
    cr_expect_eq(verdict("coverage.line")->outcome, SP_NOT_RUN);
    expect_text(verdict("coverage.line")->message, "not hit: one.sv:4 if");
}

static bool judge_summary(const char *files)
{
    sp_verdicts_free(&verdicts);
    return sp_cosim_model_coverage(write_scratch("summary.json", files), &verdicts, &error);
}

Test(mutation, only_the_lines_of_the_model_count_in_its_coverage)
{
    const char *summary =
        "{\"files\": [{\"filename\": \"model/a.c\", \"line_total\": 100, \"line_covered\": 90},\n"
        "{\"filename\": \"cli/b.c\", \"line_total\": 100, \"line_covered\": 0}]}";
    cr_assert(judge_summary(summary), "%s", error.message);
    cr_expect_eq(verdict("coverage.model")->outcome, SP_PASS);
    cr_assert(judge_summary(replaced(summary, "90", "89")));
    cr_expect_eq(verdict("coverage.model")->outcome, SP_FAIL);
    cr_assert(judge_summary("{\"files\": []}"));
    cr_expect_eq(verdict("coverage.model")->outcome, SP_INCONCLUSIVE);
    cr_expect_not(judge_summary(replaced(summary, "90", "\"many\"")));
    expect_text(error.message, "summary.json:1: line_covered: expected");
    cr_expect_not(judge_summary("{}"));
}
