/* Faults planted in a copy of rtl/. The assertions are off, so it is the scoreboard that sees. */
#include "tests/cosim/support.h"

#include <sys/stat.h>

TestSuite(planted, .fini = tidy_up);

static const sp_verdict *caught(const char *rtl, sp_texts choice, const char *signal)
{
    sp_cosim_options options = {.rtl_directory = rtl, .settings = choice, .skip_assertions = true};
    cr_assert(sp_cosim_sample(&options, &verdicts, &error), "%s", error.message);
    cr_assert_str_eq(failure()->id, "cosim.lockstep", "%s", failure()->message);
    expect_text(fact("first_mismatch.signal")->text, signal);
    cr_expect_str_neq(fact("first_mismatch.expected")->text, fact("first_mismatch.actual")->text);
    return failure();
}

static void caught_in_switch(const char *file, const char *good, const char *bad,
                             const char *signal)
{
    caught(plant(file, good, bad), SETTINGS("design=switch", "ports=3"), signal);
}

static long size_of(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : 0;
}

static const char *plant_step_by_one(void)
{
    return plant("islip_arbiter.sv", "(grant_mask_q[i*PORTS+:PORTS] & ~moved) | passed;",
                 "(grant_mask_q[i*PORTS+:PORTS] & ~moved) | (i == 0 ? '0 : moved & (i == 1 ? "
                 "~grant_mask_q[(PORTS-1)*PORTS+:PORTS] : grant_mask_q[(i-1)*PORTS+:PORTS] | "
                 "~grant_mask_q[(PORTS-1)*PORTS+:PORTS]));");
}

Test(planted, a_pointer_that_steps_by_one_is_shown_in_two_cycles_with_all_its_evidence)
{
    sp_cosim_options options = {.rtl_directory = plant_step_by_one(),
                                .out_directory = scratch("out"),
                                .seed = sp_count_of(7),
                                .settings = SETTINGS("design=arbiter", "ports=4", "iterations=1")};
    cr_assert(sp_cosim_sample(&options, &verdicts, &error), "%s", error.message);
    const char *message = failure()->message;
    expect_text(message, text_of("cycle %d: grant_pointer_o[",
                                 (int)fact("first_mismatch.cycle")->count.value));
    expect_text(message, "requests ");
    expect_text(message, "accept pointers ");
    expect_text(message, "switchproof cosim --set design=arbiter --set ports=4 --set iterations=1 "
                         "--set pointer_update=first_iteration --rtl /tmp/");
    expect_text(message, " --seed 7\n");
    /* One request of an input above 0 moves the pointer, and the next cycle shows where to. */
    cr_expect_eq(fact("shrunk.cycles")->count.value, 2);
    cr_expect_eq(fact("shrunk.request_bits")->count.value, 1);
    cr_expect_gt(size_of(fact("shrunk.waveform")->text), 200);

    options.replay = text_of("%s", fact("shrunk.replay")->text);
    options.out_directory = NULL;
    sp_verdicts_free(&verdicts);
    cr_assert(sp_cosim_sample(&options, &verdicts, &error), "%s", error.message);
    cr_expect_eq(fact("first_mismatch.cycle")->count.value, 1);
}

Test(planted, no_wrap_at_three_ports)
{
    caught(plant("islip_arbiter.sv", "(candidates & mask) != '0 ? candidates & mask : candidates",
                 "(candidates & mask) != '0 || mask != '0 ? candidates & mask : candidates"),
           SETTINGS("design=arbiter", "ports=3"), "grant_o");
    cr_expect_eq(fact("shrunk.cycles")->count.value, 2);
}

Test(planted, a_grant_with_no_request_at_one_port_stops_the_whole_suite)
{
    sp_cosim_options options = {.rtl_directory = plant("islip_arbiter.sv", "grant_o = accepted;",
                                                       "grant_o = PORTS == 1 ? '1 : accepted;"),
                                .threads = 1,
                                .skip_assertions = true};
    cr_assert(sp_cosim_suite(&options, &verdicts, &error), "%s", error.message);
    expect_text(failure()->message, "the RTL grants output 0, but the model grants nothing");
    cr_expect_eq(fact("shrunk.cycles")->count.value, 1);
    cr_expect_eq(fact("shrunk.request_bits")->count.value, 0);
    expect_text(verdicts.not_checked[0], "; and 56 more.");
}

Test(planted, the_wrong_pointer_rule)
{
    caught(plant("islip_arbiter.sv", "k == 0 || UPDATE_EVERY_ITERATION != 0", "1"),
           SETTINGS("design=arbiter", "ports=5"), "pointer");
}

Test(planted, a_threshold_that_is_off_by_one)
{
    caught_in_switch("pool_admission.sv", "<< FRACTION_W <= limit;", "<< FRACTION_W < limit;", "");
}

Test(planted, arrivals_admitted_in_port_order)
{
    caught_in_switch("pool_admission.sv", "order_q <= order_d;", "order_q <= order_q;", "");
}

Test(planted, a_list_that_loses_its_link)
{
    caught_in_switch("voq_lists.sv", "if (remaining[push_output_i])",
                     "if (stored_q[push_output_i])", "");
}

Test(planted, an_ecn_level_that_ignores_this_cycle)
{
    caught_in_switch("ecn_levels.sv", "EXACT_W'(backlog[j", "EXACT_W'(backlog_q[j",
                     "out_ecn_level_o");
}

Test(planted, a_resume_with_headroom_still_in_use)
{
    caught_in_switch("input_account.sv", "headroom_used_d == '0 && ", "", "in_pause_o");
}

Test(planted, a_credit_that_returns_at_the_start_of_a_packet)
{
    caught_in_switch("output_port.sv", ".data_i(last_o)", ".data_i(start)", "credits_o");
}

Test(planted, a_crossbar_that_frees_an_output_early_leaves_a_waveform)
{
    sp_cosim_options options = {.rtl_directory =
                                    plant("crossbar.sv", "if (left != '0) output_busy_d[out]",
                                          "if (left > 1) output_busy_d[out]"),
                                .out_directory = scratch("out"),
                                .settings = SETTINGS("design=switch", "ports=3"),
                                .skip_assertions = true};
    cr_assert(sp_cosim_sample(&options, &verdicts, &error), "%s", error.message);
    expect_text(failure()->message, "grant_o[");
    expect_text(failure()->message, "packets (input>output:cells)");
    cr_expect_gt(size_of(fact("first_mismatch.waveform")->text), 200);
    expect_text(read_text(fact("shrunk.replay")->text), "packet input=");
    cr_expect_leq(fact("shrunk.packets")->count.value, 32);
}

Test(planted, an_assertion_that_fires_fails_the_run_by_name)
{
    sp_cosim_options options = {
        .rtl_directory =
            plant("islip_arbiter.sv", "request_i == '0 || grant_o != '0", "grant_o != 1"),
        .settings = SETTINGS("design=arbiter", "ports=2")};
    cr_assert(sp_cosim_sample(&options, &verdicts, &error), "%s", error.message);
    cr_expect_str_eq(failure()->id, "cosim.runs");
    expect_text(failure()->message, "some_request_is_served");
}
