/* The targets and waivers of a DUT file, and its place in the record. */
#include "switchproof/targets.h"
#include "tests/cosim/support.h"

TestSuite(design_targets, .fini = tidy_up);

static const char *entries_of(const char *list)
{
    const char *text = "";
    for (size_t i = 0; i < verdicts.entry_count; i++)
        if (strcmp(verdicts.entries[i].list, list) == 0)
            text = text_of("%s%s\n", text, verdicts.entries[i].json);
    return text;
}

Test(design_targets, figures_are_judged_and_waivers_are_recorded)
{
    sp_dut dut;
    cr_assert(
        sp_dut_load(
            &dut, project_file("examples/project/arbiter.yaml"),
            SETTINGS("expect.lockstep_cycles.at_least=1e9", "expect.coverage.line_ratio.at_least=1",
                     "expect.synthesis.cells.at_most=1e9", "expect.packets.dropped.at_most=0",
                     "coverage.waivers[0].match=['after_q[0]', no_such_point]",
                     "waivers=[{check: expect.packets.*, reason: It has no packets.}]"),
            &error),
        "%s", error.message);
    cr_assert(sp_cosim_dut(&dut, &(sp_cosim_options){0}, &verdicts, &error), "%s", error.message);
    sp_targets_judge_design(&dut, SP_INCONCLUSIVE, &verdicts);
    sp_waivers_apply_design(&dut, &verdicts);
    sp_dut_free(&dut);

    cr_expect_eq(verdict("expect.lockstep_cycles")->outcome, SP_FAIL);
    cr_expect_eq(verdict("expect.coverage.line_ratio")->outcome, SP_PASS);
    cr_expect_eq(verdict("expect.synthesis.cells")->outcome, SP_INCONCLUSIVE);
    cr_expect_eq(verdict("expect.packets.dropped")->waived_outcome, SP_INCONCLUSIVE);
    expect_text(entries_of("designs"), "\"parameters\":{\"N\":\"4\"}");
    expect_text(entries_of("inputs"), "my_arbiter.sv");
    expect_text(entries_of("waivers"), "requester 0 comes after no other");
    expect_text(entries_of("cautions"), "'no_such_point' matches nothing");
    cr_expect_null(strstr(entries_of("cautions"), "after_q"));
}
