#include "tests/support.h"

#define EDGE_MESH                                                                               \
    "scenario:\n  mesh: {columns: 5, rows: 4, flit_bytes: 8, vcs: 1, buffer_flits: 4, router: " \
    "single_cycle, entry: edge}\n"                                                              \
    "  traffic: {pattern: uniform, packet_flits: 1}\n"
#define PATH(cycles) "paths=[{from: [1, 1], to: [3, 2], latency_cycles: " #cycles "}]"

Test(bounds, of_a_mesh)
{
    static const judgement cases[] = {
        {"theory.throughput", SP_PASS, "throughput.bytes_per_cycle=33.5", "edge routers"},
        {"theory.throughput", SP_FAIL, "throughput.bytes_per_cycle=33.7", NULL},
        {"theory.throughput", SP_PASS, "throughput.bytes_per_cycle=38;tolerances.throughput=0.2",
         NULL},
        {"theory.throughput", SP_FAIL, "throughput.bytes_per_cycle=-1", NULL},
        {"theory.throughput", SP_FAIL, "window.cycles=100;flits.received=430", NULL},
        {"theory.throughput", SP_NOT_RUN, "", "throughput.bytes_per_cycle"},
        /* 8 x 8: half of 32 flits a cycle cross 16 links. */
        {"theory.throughput", SP_FAIL,
         "mesh={columns: 8, rows: 8, flit_bytes: 1};throughput.utilization_ratio=0.53",
         "bisection"},
        {"theory.throughput", SP_PASS,
         "mesh={columns: 8, rows: 8, flit_bytes: 1, topology: "
         "torus};throughput.utilization_ratio=1",
         NULL},
        {"theory.latency", SP_PASS, PATH(2.9), NULL},
        {"theory.latency", SP_FAIL, PATH(2.8), NULL},
        {"theory.latency", SP_PASS, PATH(27), NULL},
        {"theory.latency", SP_FAIL, PATH(27.1), "at most 27"},
        {"theory.latency", SP_FAIL, PATH(5) ";traffic.packet_flits=4", "is 6"},
        {"theory.latency", SP_FAIL, "paths=[{from: 6, to: 13, latency_cycles: 2}]", "is 3"},
        {"theory.latency", SP_FAIL, "paths=[{from: [0, 0], to: [5, 0], latency_cycles: 9}]",
         "outside"},
        {"theory.latency", SP_FAIL, "latency.average_cycles=1.5", NULL},
        {"theory.latency", SP_PASS, "latency.average_cycles=5000", NULL},
        {"theory.buffer", SP_PASS, "buffer.peak_utilization=1", NULL},
        {"theory.buffer", SP_FAIL, "buffer.peak_utilization=1.001", NULL},
        {"theory.buffer", SP_FAIL, "buffer.peak_utilization=-0.1", NULL}};
    expect_judgements(EDGE_MESH, cases, SP_LENGTH(cases));
}

Test(bounds, of_a_switch)
{
    static const judgement cases[] = {
        {"theory.throughput", SP_PASS, "throughput.total_gbps=12800", NULL},
        {"theory.throughput", SP_FAIL, "throughput.total_gbps=13500", "the ports"},
        {"theory.throughput", SP_FAIL,
         "throughput.total_gbps=7000;switch.backplane_bandwidth_tbps=6.4", "backplane"},
        {"theory.throughput", SP_FAIL, "throughput.utilization_ratio=0.54;traffic.packet_bytes=101",
         "padding"},
        {"theory.throughput", SP_FAIL, "throughput.total_gbps=430;pattern=incast",
         "outputs that receive"},
        {"theory.latency", SP_PASS, "latency.min_ns=84", NULL},
        {"theory.latency", SP_FAIL, "latency.min_ns=83", "is 88"},
        {"theory.latency", SP_PASS, "latency.min_ns=60;switch.forwarding=cut_through", NULL},
        {"theory.latency", SP_FAIL, "latency.average_cycles=40", NULL},
        {"theory.latency", SP_FAIL, "latency.wait_cycles=-1", NULL},
        {"theory.latency", SP_FAIL, "paths=[{bytes: 9000, total_latency_ns: 200}]", NULL},
        {"theory.buffer", SP_FAIL, "buffer.peak_usage_mb=32.1", NULL},
        {"theory.buffer", SP_FAIL, "buffer={peak_usage_mb: 1, average_usage_mb: 2}", NULL},
        {"theory.completion", SP_PASS,
         "traffic={pattern: incast, flow_bytes: 81000};completion_ns=50428", NULL},
        {"theory.completion", SP_FAIL,
         "traffic={pattern: incast, flow_bytes: 81000};completion_ns=47000", "50220"},
        {"theory.completion", SP_FAIL, "flows=[{bytes: 5000, start_ns: 100, completion_ns: 150}]",
         "flows[0]"}};
    expect_judgements("scenario:\n  " TOR "  traffic: {pattern: uniform, packet_bytes: 1500}\n",
                      cases, SP_LENGTH(cases));
}

Test(bounds, without_a_scenario_only_the_plainly_impossible_fails)
{
    static const judgement cases[] = {
        {"theory.latency", SP_NOT_RUN, "latency.average_ns=3", "scenario"},
        {"theory.latency", SP_FAIL, "latency.average_ns=-3", NULL},
        {"theory.throughput", SP_FAIL, "throughput.utilization_ratio=1.2", NULL}};
    expect_judgements("{}", cases, SP_LENGTH(cases));
}

Test(bounds, nan_from_a_program_fails_and_an_empty_record_concludes_nothing)
{
    sp_metrics metrics = {.scenario =
                              *scenario_of(TOR "traffic: {pattern: uniform, load: 0.5}", "")};
    sp_verdicts verdicts = {0};
    sp_validate_metrics(&metrics, &(sp_validation){0}, &verdicts);
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_INCONCLUSIVE);
    sp_verdicts_free(&verdicts);
    sp_real *figures[] = {&metrics.total.throughput.total_gbps, &metrics.total.latency.average_ns,
                          &metrics.total.buffer.peak_utilization,
                          &metrics.total.throughput.offered_ratio};
    for (size_t i = 0; i < 2 * SP_LENGTH(figures); i++) {
        *figures[i / 2] = sp_real_of(i % 2 ? NAN : INFINITY);
        sp_validate_metrics(&metrics, &(sp_validation){0}, &verdicts);
        cr_expect_eq(sp_verdicts_overall(&verdicts), SP_FAIL, "case %zu", i);
        sp_verdicts_free(&verdicts);
        *figures[i / 2] = (sp_real){0};
    }
}
