/* Correct designs pass in every style of port, with a reference and without. */
#include "tests/cosim/support.h"

TestSuite(styles, .fini = tidy_up);

static void passes(const char *name, const char *reference, const char *identity)
{
    run_dut(fixture(name), SETTINGS(text_of("reference=%s", reference)));
    expect_all_passed();
    cr_expect_geq(fact("lockstep_cycles")->count.value, 30000);

    run_dut(fixture(name), NO_SETTINGS);
    expect_all_passed();
    cr_expect_eq(verdict("cosim.fair")->outcome, SP_PASS);
    cr_expect_str_eq(fact("matches")->text, identity);
    cr_expect_eq(fact("lockstep_cycles")->count.value, 0);
}

Test(styles, flat_ascending_and_rectangular_with_an_update_strobe_and_a_tie)
{
    passes("ascending", "{algorithm: islip, iterations: 2}",
           "islip, 2 iterations, pointer_update first_iteration");
}

Test(styles, packed_and_output_major_with_a_low_reset_and_latency)
{
    passes("packed_pipeline", "{algorithm: islip}", "islip, 1 iteration");
}

Test(styles, unpacked_with_spare_indices_and_a_handshake)
{
    passes("handshake", "{algorithm: islip}", "islip, 1 iteration");
}

Test(styles, index_grants_every_third_cycle_with_a_valid_bit_or_none)
{
    passes("encoded", "{algorithm: islip, iterations: 2}",
           "islip, 2 iterations, pointer_update first_iteration");
    run_dut(fixture("encoded"),
            SETTINGS("dut.grant={port: partner, encoding: index, latency: 2, period: 3, start: 1}",
                     "algorithm=islip", "iterations=2"));
    expect_all_passed();
    expect_text(verdicts.not_checked[0], "surplus grant");
}

Test(styles, n_to_one_with_an_enable)
{
    passes("round_robin", "{algorithm: round_robin}", "round_robin");
    /* Four rivals: the last in line is served in the fourth turn. */
    cr_expect_eq(verdict("cosim.wait")->measured.value, 4);
}

Test(styles, n_to_one_descending_with_an_acknowledge)
{
    passes("acknowledged", "{algorithm: round_robin, descending: true}", "round_robin, descending");
}

Test(styles, three_ports_are_exhausted_with_a_reference_or_without)
{
    run_dut(fixture("round_robin"), SETTINGS("dut.parameters.N=3", "dut.inputs=3"));
    expect_all_passed();
    expect_text(verdict("cosim.exhaustive")->message, "3 states x 8 requests");
}

Test(styles, a_wrong_description_of_a_right_design_fails)
{
    static const char *const slips[] = {"dut.grant.latency=2", "iterations=2", "algorithm=rrm",
                                        "dut.reset.active=high"};
    for (size_t i = 0; i < SP_LENGTH(slips); i++) {
        run_dut(fixture("packed_pipeline"), SETTINGS("algorithm=islip", slips[i]));
        cr_expect_eq(sp_verdicts_overall(&verdicts), SP_FAIL, "%s", slips[i]);
    }
}

static const char *buffer_file(const char *sources)
{
    return write_scratch("buffer.yaml",
                         text_of("dut: {kind: voq_buffer, sources: ['%s'], top: my_buffer,\n"
                                 "  parameters: {PORTS: 2, INGRESS_CYCLES: 0}}\n",
                                 write_scratch("my_buffer.sv", sources)));
}

Test(styles, a_buffer_with_our_ports_is_judged_inside_our_switch)
{
    const char *mine = replaced(read_text(project_file("rtl/voq_buffer.sv")), "module voq_buffer",
                                "module my_buffer");
    run_dut(buffer_file(mine), SETTINGS("cycles=20000"));
    cr_expect_eq(verdict("cosim.lockstep")->outcome, SP_PASS);
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_PASS);

    run_dut(buffer_file(replaced(mine, "(held_next) * 5)", "(held_next) * 4)")), NO_SETTINGS);
    expect_text(failure()->message, "in_pause_o");
}

Test(styles, a_wavefront_of_vectors_that_feed_their_own_bits)
{
    run_dut(fixture("wavefront"), NO_SETTINGS);
    expect_no_loop("");
    cr_expect_str_eq(fact("matches")->text, "rotating_wavefront");
    /* Its diagonal steps by one, so its shares are unequal, which matters only if it claims so. */
    cr_expect_eq(verdict("cosim.fair")->outcome, SP_NOT_RUN);
    run_dut(fixture("wavefront"), SETTINGS("properties.fair=true"));
    cr_expect_str_eq(failure()->id, "cosim.fair");
}
