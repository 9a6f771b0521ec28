/* A DUT file as a scenario: figures from the pins, and the five layers on them. */
#include "tests/cosim/support.h"

#include "switchproof/exhibit.h"
#include "switchproof/files.h"
#include "switchproof/golden.h"
#include "switchproof/validate.h"

#define BRIEF "run.warmup_cycles=200", "run.measure_cycles=2000"

static sp_scenario scenario;
static sp_metrics metrics;

static void finish(void)
{
    sp_metrics_free(&metrics);
    sp_scenario_free(&scenario);
    tidy_up();
}

TestSuite(load, .fini = finish);

static bool try_run(const char *path, sp_texts settings)
{
    sp_metrics_free(&metrics);
    sp_scenario_free(&scenario);
    sp_verdicts_free(&verdicts);
    if (!sp_scenario_load(path, settings, &scenario, &error) ||
        !sp_cosim_subject().run(NULL, &scenario, &metrics, &error))
        return false;
    sp_validate_metrics(&metrics, &(sp_validation){.is_exact = true}, &verdicts);
    return true;
}

static void run(const char *name, sp_texts settings)
{
    cr_assert(try_run(fixture(name), settings), "%s", error.message);
}

static double figure(const char *key)
{
    sp_real value = sp_metrics_get(&metrics, key);
    cr_assert(value.known, "%s", key);
    return value.value;
}

static void expect_pass(void)
{
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_PASS, "%s",
                 sp_verdicts_count(&verdicts, SP_FAIL) ? failure()->message : "inconclusive");
}

/* Karol, Hluchyj and Morgan give 0.6553 for four ports. */
Test(load, four_input_fifos_saturate_at_0_655_and_are_named)
{
    run("yumi_crossbar", SETTINGS("load=1"));
    expect_pass();
    cr_expect_float_eq(figure("throughput.utilization_ratio"), 0.655, 0.00655);
    cr_expect_eq(metrics.state, SP_SATURATED);

    sp_sweep curve = {0};
    sp_subject subject = sp_cosim_subject();
    sp_compare_design(&subject, &scenario, &curve, &verdicts);
    expect_text(fact("architecture.summary")->text, "behaves as input FIFOs: saturates at 0.6");
    sp_sweep_free(&curve);
}

/* The fixture's router holds a flit for one cycle, and a packet of 3 flits then takes 3 more. */
Test(load, a_lone_packet_crosses_a_mesh_at_one_cycle_a_router)
{
    run("credit_router", SETTINGS("traffic={flows: [{from: 0, to: 15, bytes: 6}]}"));
    expect_pass();
    cr_expect_eq(figure("completion_ns"), 7 + 3);
    cr_expect_eq(figure("routers[3].received"), 3);
    cr_expect_eq(figure("routers[12].received"), 0);
}

Test(load, sound_designs_pass_in_each_style_of_port)
{
    static const char *const cases[][2] = {
        {"axi_switch", "traffic={load: 0.7, size_mix: [{bytes: 3}, {bytes: 41}]}"},
        {"channel_switch", "traffic={load: 1, packet_flits: 3, arrivals: bursty}"},
        {"narrowing_demux", "traffic={load: 0.4, packet_bytes: 5, arrivals: poisson}"},
        {"credit_router", "traffic={load: 0.9, packet_flits: 4, pattern: transpose}"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        run(cases[i][0], SETTINGS(cases[i][1], BRIEF));
        expect_pass();
    }
    run("yumi_crossbar", SETTINGS("load=1", "dut.tie.lossy=1", "dut.drops.when_full=true",
                                  "properties.input_fifo=false", BRIEF));
    expect_pass();
    cr_expect_gt(figure("packets.dropped"), 0);
}

Test(load, a_design_that_loses_or_corrupts_a_packet_fails_a_run)
{
    static const char *const cases[][3] = {{"axi_switch", "dut.tie.fault=2", "cosim.delivery"},
                                           {"axi_switch", "dut.tie.fault=3", "cosim.integrity"},
                                           {"credit_router", "dut.tie.fault=23", "cosim.delivery"},
                                           {"credit_router", "dut.tie.fault=24", "cosim.credits"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        run(cases[i][0], SETTINGS(cases[i][1], "load=0.9", BRIEF));
        cr_expect_str_eq(failure()->id, cases[i][2], "%s: %s", failure()->id, failure()->message);
        cr_expect(!metrics.total.throughput.utilization_ratio.known);
    }
    run("axi_switch", SETTINGS("load=0", BRIEF));
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_INCONCLUSIVE);
}

Test(load, each_law_of_a_record_fails_on_a_wrong_figure)
{
    run("credit_router", SETTINGS("load=0.2", BRIEF));
    expect_pass();
    sp_pair_metrics *pair = (sp_pair_metrics *)metrics.design.pairs.items;
    pair->received_flits.value = pair->offered_flits.value = 3000;
    sp_verdicts_free(&verdicts);
    sp_validate_metrics(&metrics, &(sp_validation){.is_exact = true}, &verdicts);
    static const char *const ids[] = {"theory.design_ports", "theory.design_latency",
                                      "theory.design_links", "theory.design_routes",
                                      "consistency.design_load"};
    for (size_t i = 0; i < SP_LENGTH(ids); i++)
        cr_expect_eq(verdict(ids[i])->outcome, SP_FAIL, "%s", ids[i]);
}

/* Its records obey layers 1 and 2, since it leaves out the figures that would give it away. */
static bool run_perversely(void *context, const sp_scenario *asked, sp_metrics *made,
                           sp_error *trouble)
{
    unsigned *runs = context;
    double load = asked->traffic.load.value;
    if (!sp_cosim_subject().run(NULL, asked, made, trouble))
        return false;
    bool is_quick = load == 1 || asked->traffic.packet_flits.known;
    made->total.latency = (sp_latency_metrics){.average_cycles = sp_real_of(is_quick ? 1 : 9)};
    made->total.occupancy.average_flits = made->total.occupancy.average_packets = (sp_real){0};
    made->total.flits.sent = (sp_count){0};
    made->total.throughput.utilization_ratio = sp_real_of(0.5);
    made->total.throughput.offered_ratio = (sp_real){0};
    made->digest = ++*runs % 2 ? "odd" : "even";
    made->design.checked_packets.value = 0;
    made->flows.count = 0;
    if (asked->traffic.pattern == SP_HOTSPOT)
        ((sp_pair_metrics *)made->design.pairs.items)->received_flits.value = 0;
    return true;
}

Test(load, each_experiment_passes_a_sound_switch_and_fails_a_perverse_one)
{
    static const char *const ids[] = {"consistency.design_repeats", "trend.design_load",
                                      "trend.design_overload",      "trend.design_size",
                                      "boundary.design_idle",       "boundary.design_all_to_all",
                                      "boundary.design_incast",     "boundary.design_longest"};
    unsigned runs = 0;
    const sp_subject subjects[] = {sp_cosim_subject(), {run_perversely, &runs, true}};
    cr_assert(sp_scenario_load(fixture("axi_switch"), SETTINGS(BRIEF), &scenario, &error));
    for (size_t s = 0; s < SP_LENGTH(subjects); s++) {
        sp_verdicts_free(&verdicts);
        cr_assert(sp_validate_scenario(&subjects[s], &scenario, &(sp_validation){.threads = 1},
                                       &verdicts, &error));
        for (size_t i = 0; i < SP_LENGTH(ids); i++)
            cr_expect_eq(verdict(ids[i])->outcome, s ? SP_FAIL : SP_PASS, "%s: %s", ids[i],
                         verdict(ids[i])->message);
    }
}

static sp_outcome check_baseline(sp_golden *golden)
{
    sp_subject subject = sp_cosim_subject();
    sp_verdicts_free(&verdicts);
    cr_assert(
        sp_golden_check(&subject, golden, (sp_count){0}, &(sp_validation){0}, &verdicts, &error));
    return verdict("regression.baseline")->outcome;
}

Test(load, a_baseline_notices_an_edit_that_changes_no_figure)
{
    sp_subject subject = sp_cosim_subject();
    sp_golden golden = {0};
    const char *path = fixture("axi_switch");
    const char *directory = scratch("golden");
    cr_assert(sp_scenario_load(path, SETTINGS(BRIEF), &scenario, &error));
    cr_assert(sp_golden_update_file(&subject, &scenario, path, SETTINGS(BRIEF), &golden, directory,
                                    &verdicts, &error) &&
                  sp_golden_load(directory, NO_SETTINGS, &golden, &error),
              "%s", error.message);
    cr_expect_eq(check_baseline(&golden), SP_PASS);
    golden.items[0].scenario.design.file =
        edited_fixture("axi_switch", "switches.sv", "waited == 280", "waited == 281");
    cr_expect_eq(check_baseline(&golden), SP_INCONCLUSIVE);
    expect_text(verdict("regression.baseline")->message, "sources have changed");
    sp_golden_free(&golden);
}

Test(load, what_cannot_be_run_is_refused_by_its_key)
{
    static const char *const cases[][3] = {
        {"yumi_crossbar", "seed=1", "traffic: missing"},
        {"yumi_crossbar", "traffic={load: 0.5, packet_flits: 2}", "expected 1 to 1 beats"},
        {"axi_switch", "parameter_sets=[{name: a}, {name: b}]", "--set parameter_set=1"},
        {"axi_switch", "traffic={flows: [{from: 2, to: 0, bytes: 1}]}", "there is no input 2"},
        {"axi_switch", "traffic.sizes=exponential", "traffic.sizes"},
        {"credit_router", "traffic={flows: [{from: 2, to: 2, bytes: 1}]}", "not connected"},
        {"credit_router", "dut.egress.credits=5", "no more credits in a mesh"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        cr_expect(!try_run(fixture(cases[i][0]), SETTINGS(cases[i][1])), "%s", cases[i][1]);
        expect_text(error.message, cases[i][2]);
    }
}
