#include "tests/mesh/support.h"
#include "theory/mesh.h"

Test(mesh_theory, channel_loads_hops_and_cuts_are_those_counted_by_hand)
{
    static const struct {
        const char *settings;
        double load, hops, flits;
    } cases[] = {
        {"", 4.0 / 8, 2 * (8 - 1.0 / 8) / 3, 32},
        {"pattern=transpose", 1.0 / 7, 5.25, 48},
        {"pattern=transpose;mesh.routing=adaptive", 0.5, 5.25, 48},
        {"pattern=bit_complement", 0.25, 8, 16},
        {"pattern=tornado", 1.0 / 3, 2 * (5 * 3 + 3 * 5) / 8.0, 32},
        {"pattern=tornado;mesh.topology=torus", 1.0 / 3, 6, 48},
        {"pattern=tornado;mesh.topology=torus;mesh.routing=adaptive", 2.0 / 3, 6, 48},
        {"mesh.topology=torus;mesh.columns=10;mesh.rows=10", 0.8, 5, 80},
        {"mesh.columns=5;mesh.rows=1", 5.0 / 6, 1.6, 25.0 / 6},
        {"pattern=incast", 1.0 / 63, 448.0 / 63, 1},
        {"pattern=hotspot;traffic.hotspot_share=0.5", 1 / 32.5, (7 + 5.25) / 2, 64 / 32.5},
        {"mesh.columns=3;mesh.rows=1;traffic={matrix: [[0, 0, 0.5], [0, 0, 0.25], [0, 0, 0]]}",
         1 / 0.75, 5.0 / 3, 2},
        {"mesh.entry=edge", 1, 3.5, 8},
        {"pattern=permutation", 1, 0, 64}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        sp_mesh_bounds bounds = sp_mesh_bounds_of(scenario_of(LOADED, cases[i].settings));
        expect_near(bounds.load, cases[i].load, 1e-9);
        expect_near(bounds.mean_hops, cases[i].hops, 1e-9);
        expect_near(bounds.flits, cases[i].flits, 1e-9);
    }
}

Test(mesh_theory, estimate_gives_the_zero_load_latency_and_the_bounds)
{
    const char *text = switchproof(0, "estimate", EXAMPLE("mesh_8x8")).out;
    expect_text(strstr(text, "zero_load_latency"), " 30 ");
    expect_text(strstr(text, "channel_load_bound"), " 0.5 ");
    const char *lone =
        scratch_file("lone.yaml", MESH "traffic: {flows: [{from: 0, to: 63, bytes: 32}]}");
    expect_text(strstr(switchproof(0, "estimate", lone, "--compare").out, "lone_packet"), " 65 ");
}

#define FLOW "mesh.clock_frequency_mhz=1000;traffic={flows: [{from: 0, to: 63, bytes: 800}]};"

Test(mesh_theory, a_record_is_held_to_what_is_true_and_not_to_what_only_looks_so)
{
    static const judgement cases[] = {
        {"theory.throughput", SP_PASS, "pattern=transpose;throughput.utilization_ratio=0.18", NULL},
        {"theory.throughput", SP_FAIL, "pattern=bit_complement;throughput.utilization_ratio=0.28",
         "bisection"},
        {"theory.throughput", SP_FAIL, "mesh.entry=edge;throughput.utilization_ratio=0.2",
         "edge routers"},
        {"theory.latency", SP_FAIL, "pattern=bit_complement;latency.average_cycles=9",
         "least possible"},
        {"theory.latency", SP_FAIL, "latency.network_cycles=2000", "every buffer"},
        {"theory.latency", SP_PASS, "latency.average_cycles=2000", NULL},
        {"theory.latency", SP_PASS, "pattern=incast;latency.network_cycles=2000", NULL},
        {"theory.completion", SP_FAIL, FLOW "completion_ns=100", "need 113"},
        {"theory.completion", SP_PASS, FLOW "completion_ns=113", NULL},
        {"theory.hops", SP_PASS, "latency.average_hops=5.3", NULL},
        {"theory.hops", SP_FAIL, "latency.average_hops=6.25", "5.25"},
        {"theory.hops", SP_FAIL, "load=1;latency.average_hops=15", "no route has more"},
        {"theory.channel_load", SP_FAIL, "load=0.6;state=stable", "full at 0.5"},
        {"theory.channel_load", SP_PASS, "load=0.6;state=saturated", NULL},
        {"consistency.progress", SP_FAIL, "state=deadlocked", "deadlocked"},
        {"consistency.progress", SP_NOT_RUN, "", "state"},
        {"consistency.offered_load", SP_PASS, "mesh.entry=edge;throughput.offered_ratio=0.025",
         NULL},
        {"consistency.offered_load", SP_FAIL, "mesh.entry=edge;throughput.offered_ratio=0.1",
         NULL}};
    expect_judgements("scenario:\n  " MESH
                      "  traffic: {pattern: uniform, load: 0.2, packet_flits: 4}\n",
                      cases, SP_LENGTH(cases));
}

Test(mesh_theory, a_struct_is_judged_in_process_and_one_without_a_mesh_is_not_passed)
{
    expect_text(run_program(1, (const char *[]){"subject_in_process", NULL}).out, "5 flits lost");
    sp_verdicts verdicts = {0};
    sp_validate_metrics(&(sp_metrics){.scenario.system = SP_MESH}, &(sp_validation){0}, &verdicts);
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_INCONCLUSIVE);
    sp_verdicts_free(&verdicts);
}
