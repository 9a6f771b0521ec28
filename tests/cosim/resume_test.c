/* Which designs a sign-off that was interrupted may take as already judged. */
#include "switchproof/cases.h"
#include "tests/cosim/support.h"

TestSuite(resume, .fini = tidy_up);

/* Judges the DUT as a run would that is then interrupted. */
static sp_store_tally judge(const char *path, sp_texts settings)
{
    sp_dut dut;
    sp_cosim_options options = {.store = sp_store_open(scratch("finished"), false, &error)};
    sp_verdicts_free(&verdicts);
    cr_assert(options.store && sp_dut_load(&dut, path, settings, &error), "%s", error.message);
    cr_assert(sp_cosim_dut(&dut, &options, &verdicts, &error), "%s", error.message);
    sp_store_tally tally = sp_store_count(options.store);
    sp_store_close(options.store, false);
    sp_dut_free(&dut);
    return tally;
}

Test(resume, a_design_is_reused_until_its_source_or_its_settings_change)
{
    const char *source = read_text(project_file("tests/cosim/fixtures/round_robin.sv"));
    const char *path = write_scratch("round_robin.yaml", read_text(fixture("round_robin")));
    sp_texts same = SETTINGS("algorithm=round_robin");
    write_scratch("round_robin.sv", source);
    cr_expect_eq(judge(path, same).saved, 1);
    uint64_t cycles = fact("lockstep_cycles")->count.value;
    size_t checks = verdicts.check_count;

    cr_expect_eq(judge(path, same).reused, 1);
    expect_all_passed();
    cr_expect(cycles > 0 && fact("lockstep_cycles")->count.value == cycles);
    cr_expect_eq(verdicts.check_count, checks);

    sp_store_tally tally = judge(path, SETTINGS("algorithm=fixed_priority"));
    cr_expect_eq(tally.reused + tally.saved, 0);
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_FAIL);

    write_scratch("round_robin.sv", replaced(source, "endmodule", "initial $finish;\nendmodule"));
    cr_expect_eq(judge(path, same).reused, 0);
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_FAIL);
}
