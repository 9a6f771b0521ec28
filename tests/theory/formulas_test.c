#include "switchproof/estimate.h"
#include "tests/support.h"
#include "theory/queueing.h"

static sp_estimate estimate_of(const char *text, const char *settings, const char *name)
{
    sp_estimates estimates;
    sp_estimate_scenario(scenario_of(text, settings), &estimates);
    for (size_t i = 0; i < estimates.count; i++)
        if (strcmp(estimates.items[i].name, name) == 0)
            return estimates.items[i];
    cr_expect_fail("no estimate %s", name);
    return (sp_estimate){0};
}

Test(formulas, give_the_published_and_textbook_values)
{
    static const double karol[] = {1, 0.7500, 0.6825, 0.6552, 0.6399, 0.6302, 0.6234, 0.6184};
    for (uint32_t ports = 1; ports <= SP_LENGTH(karol); ports++)
        expect_near(sp_fifo_saturation(ports), karol[ports - 1], 0.00006);
    expect_near(sp_fifo_saturation(256), 2 - sqrt(2), 0.002);
    expect_near(sp_pim_saturation(2), 0.75, 1e-12);
    expect_near(sp_mg1_wait(0.8, 2), 4, 1e-12);
    expect_near(sp_mgeo1_wait(0.8, 1), 2, 1e-12);
    expect_near(sp_ring_all_reduce_ns(8, 8e6, 100, 1000), 1120000 + 14000, 1e-6);

    /* With room for two, the chances of 0, 1 and 2 are as 1 : rho : rho^2. */
    expect_near(sp_mm1k(0.5, 2).loss, 1.0 / 7, 1e-12);
    expect_near(sp_mm1k(0.5, 2).wait, 1.0 / 3, 1e-12);
    expect_near(sp_mm1k(1, 2).loss, 1.0 / 3, 1e-12);
    expect_near(sp_mm1k(1, 2).wait, 0.5, 1e-12);
    expect_near(sp_mm1k(2, 2).length, 10.0 / 7, 1e-12);
    expect_near(sp_mm1k(2, 100000).loss, 0.5, 1e-12);
}

Test(formulas, are_applied_to_a_scenario_and_say_when_they_fit)
{
    const char *uniform = TOR "traffic: {pattern: uniform, load: 0.8}";
    const char *incast = TOR "traffic: {pattern: incast, flow_bytes: 81000}";
    expect_near(estimate_of(uniform, "", "store_and_forward").value.value, 88 + 200, 1e-9);
    expect_near(estimate_of(uniform, "", "cut_through").value.value, 60 + 200, 1e-9);
    expect_near(estimate_of(uniform, "", "mm1_wait").value.value, 4 * 15, 1e-9);
    expect_near(estimate_of(uniform, "", "md1_wait").value.value, 2 * 15, 1e-9);
    cr_expect_not(estimate_of(uniform, "", "md1_wait").fits);
    cr_expect_eq(estimate_of(uniform, "", "voq_stable").value.value, 1);
    cr_expect_eq(estimate_of(uniform, "pattern=hotspot", "voq_stable").value.value, 0);
    cr_expect_not(estimate_of(uniform, "load=1", "mm1_wait").value.known);
    expect_near(estimate_of(incast, "", "incast_buffer").value.value, 30 * 81000.0 / 1048576, 1e-9);
    expect_near(estimate_of(incast, "", "incast_completion").value.value, 50428, 1e-6);
    cr_expect(estimate_of(incast, "", "incast_completion").fits);
    cr_expect_not(
        estimate_of(incast, MICRO "output_queue.depth_packets=1", "incast_completion").fits);
}
