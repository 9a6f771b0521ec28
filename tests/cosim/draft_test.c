/* A draft finds each style of arbiter, passes a sound one as it is, and hides no fault. */
#include "cosim/draft/draft.h"
#include "tests/cosim/support.h"

#include <stdlib.h>
#include <unistd.h>

TestSuite(draft, .fini = tidy_up);

static const char *draft_of(const char *path, const char *top)
{
    char *text = sp_cosim_draft(&(sp_dut){.sources = {&path, 1}, .top = top}, &error);
    cr_assert(text, "%s", error.message);
    const char *kept = text_of("%s", text);
    free(text);
    return kept;
}

static sp_outcome outcome_of(const char *text)
{
    run_dut(write_scratch("draft.yaml", text), SETTINGS("run.cycles=30000"));
    return sp_verdicts_overall(&verdicts);
}

Test(draft, finds_each_style_without_telling_names_and_hides_no_fault)
{
    static const struct {
        int style;
        sp_outcome outcome;
        const char *present, *absent;
    } styles[] = {{0, SP_PASS, "clock: tick\n", "CONFIRM"},
                  {1, SP_PASS, "port: wipe\n    active: low\n", "latency: 0"},
                  {2, SP_PASS, "update: go\n", "locked:"},
                  {3, SP_PASS, "enable: go\n", "locked:"},
                  {4, SP_PASS, "locked: true\n", "until_release"},
                  {5, SP_PASS, "until_release: true\n", "gap"},
                  {6, SP_FAIL, "until_release: true\n", "gap"}, /* it seldom drops a held grant */
                  {7, SP_PASS, "acknowledge: go\n", "until_release"},
                  {8, SP_INCONCLUSIVE, "without_request: parked\n", "gap"},
                  {9, SP_INCONCLUSIVE, "unconfirmed:\n  fixed_priority:", "until_release"},
                  {10, SP_FAIL, "FAILED", "fixed_priority"}, /* it starves two inputs */
                  {11, SP_FAIL, "FAILED", "gap:"},           /* it seldom skips a grant */
                  {12, SP_PASS, "clock_enable: go\n", "latency: 0"},
                  {14, SP_FAIL, "index: number\n", "parked"}, /* it seldom grants unasked */
                  {15, SP_FAIL, "was ever granted", "gap:"}};
    const char *source = project_file("tests/cosim/fixtures/many_styles.sv");
    cr_assert_eq(chdir(scratch(".")), 0);
    for (size_t i = 0; i < SP_LENGTH(styles); i++) {
        write_scratch("style.txt", text_of("%d\n", styles[i].style));
        const char *text = draft_of(source, "many_styles");
        expect_text(text, styles[i].present);
        cr_expect_null(strstr(text, styles[i].absent), "style %d:\n%s", styles[i].style, text);
        cr_expect_eq(outcome_of(text), styles[i].outcome, "style %d:\n%s", styles[i].style, text);
    }
}

Test(draft, finds_the_rows_of_a_flat_matrix)
{
    const char *text = draft_of(project_file("tests/cosim/fixtures/styles.sv"), "ascending");
    expect_text(text, "inputs: 3\n  outputs: 4\n");
    expect_text(text, "update: update\n");
    cr_expect_eq(outcome_of(text), SP_PASS);
    expect_text(fact("matches")->text, "islip, 2 iterations");
}

Test(draft, finds_a_period_and_an_index_for_each_input)
{
    const char *text = draft_of(project_file("tests/cosim/fixtures/styles.sv"), "encoded");
    expect_text(text, "period: 3\n");
    expect_text(text, "valid: matched\n");
    cr_expect_eq(outcome_of(text), SP_PASS, "%s", text);
}

Test(draft, finds_the_spare_indices_of_a_handshake)
{
    const char *text = draft_of(project_file("tests/cosim/fixtures/styles.sv"), "handshake");
    expect_text(text, "request_ready: ready_in\n    grant_ready: ready_out\n");
    expect_text(text, "spare: 1\n");
    cr_expect_eq(outcome_of(text), SP_PASS, "%s", text);
}

Test(draft, joins_a_port_for_each_requester_and_binds_an_enable_that_is_ignored)
{
    const char *text = draft_of(project_file("tests/cosim/fixtures/many_styles.sv"), "numbered");
    expect_text(text, "port: '{req1, req0}'\n");
    cr_expect_eq(outcome_of(text), SP_FAIL, "%s", text);
    expect_text(failure()->message, "the enable is low");
}

Test(draft, binds_an_ignored_strobe_and_leaves_an_unexplained_tie_to_be_confirmed)
{
    const char *text = draft_of(project_file("tests/cosim/fixtures/many_styles.sv"), "deaf");
    expect_text(text, "acknowledge: ack\n");
    expect_text(text, "    last: ones\n");
    expect_text(text, "unconfirmed:\n  swap: it is tied, although it changes the grants\n");
    cr_expect_null(strstr(strstr(text, "unconfirmed:"), "flush"), "%s", text);
    cr_expect_null(strstr(strstr(text, "unconfirmed:"), "last"), "%s", text);
    cr_expect_eq(outcome_of(text), SP_FAIL, "%s", text);
    expect_text(failure()->message, "is none; expected output 0, as the standing grant was not");
}

Test(draft, refuses_what_is_no_arbiter)
{
    const char *path = write_scratch("gate.sv", "module gate(input a, output b); endmodule\n");
    cr_expect_null(sp_cosim_draft(&(sp_dut){.sources = {&path, 1}, .top = "gate"}, &error));
    expect_text(error.message, "no port looks like a request");
}

Test(draft, reads_the_words_of_a_name)
{
    cr_expect(sp_name_has("io_inValid0", "ready valid"));
    cr_expect(sp_name_has("REQUESTS_i", "req*"));
    cr_expect_not(sp_name_has("burst_len", "rst* en"));
    cr_expect(sp_name_is_active_low("rst_an"));
    cr_expect_not(sp_name_is_active_low("reset_in"));
}
