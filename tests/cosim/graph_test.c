/* RTL as a node of a graph, and as the arbiter of a fabric's switch. */
#include "switchproof/files.h"
#include "tests/cosim/support.h"

static sp_scenario scenario;
static sp_metrics metrics;

static void forget_run(void)
{
    sp_metrics_free(&metrics);
    sp_scenario_free(&scenario);
}

static void finish(void)
{
    forget_run();
    tidy_up();
}

TestSuite(rtl_node, .fini = finish);
TestSuite(rtl_switch, .fini = finish);

static void load(const char *text, sp_texts settings)
{
    forget_run();
    cr_assert(sp_scenario_load(write_scratch("scenario.yaml", text), settings, &scenario, &error),
              "%s", error.message);
}

/* One design serves every test of the node, so it is built once. */
static bool run_adder(sp_texts settings)
{
    load(text_of("graph:\n  nodes:\n    - id: x\n      impl: rtl\n"
                 "      rtl: {sources: [%s], top: accumulator, clock: clk, idle_cycles: 1,\n"
                 "            reset: {port: rst_n, active: low}}\n"
                 "    - {id: a, impl: trace_source, times_ns: [13, 47], values: [5, 0]}\n"
                 "    - {id: b, impl: sink}\n"
                 "  subgraphs: [{id: 0, mode: tick, tick_period_ns: 10, nodes: [x]},\n"
                 "              {id: 1, nodes: [a]}, {id: 2, nodes: [b]}]\n"
                 "  channels: [{from: a.out, to: x.step, base_latency_ns: 1},\n"
                 "             {from: x.sum, to: b.in, base_latency_ns: 1}]\n",
                 project_file("tests/cosim/fixtures/accumulator.sv")),
         settings);
    return sp_cosim_subject().run(NULL, &scenario, &metrics, &error);
}

static void expect_sum(sp_texts settings, double value, double time_ns)
{
    cr_assert(run_adder(settings), "%s", error.message);
    cr_expect_eq(sp_metrics_get(&metrics, "nodes.b.last_value").value, value);
    cr_expect_eq(sp_metrics_get(&metrics, "nodes.b.last_arrival_ns").value, time_ns);
}

#define RTL "graph.nodes[0].rtl."

/* The step is 5 on the ticks at 20, 30 and 40 ns, so the register shows 15 at 50 ns. */
Test(rtl_node, a_tick_is_a_clock_cycle)
{
    expect_sum(NO_SETTINGS, 15, 51);
    const char *digest = text_of("%s", metrics.digest);
    cr_expect_eq(sp_metrics_get(&metrics, "nodes.x.activations").value, 2 + 4 + 1);
    expect_sum(SETTINGS("graph.threads=3", "graph.time_step_ns=0.1"), 15, 51);
    cr_expect_str_eq(metrics.digest, digest);
    expect_sum(SETTINGS(RTL "registered=true"), 15, 51);
    expect_sum(SETTINGS(RTL "tie.step=2"), 2 + 2 + 15, 51);
    expect_sum(SETTINGS("graph.channels[1].from=x.wide_1"), 15 + 0x100, 51);
    expect_sum(SETTINGS(RTL "idle_cycles=null", "graph.max_time_ns=1000"), 15, 51);
    cr_expect_eq(sp_metrics_get(&metrics, "nodes.x.activations").value, 100);
}

Test(rtl_node, trouble_is_named)
{
    static const char *const cases[][2] = {
        {"graph.nodes[1].values=[255]", "node 'x' at 20 ns: the design stopped on an assertion"},
        {"graph.nodes[1].values=[254]", "node 'x' at 20 ns: the design ended the simulation"},
        {RTL "idle_cycles=null", "'x' never comes to rest"},
        {RTL "clock=clock", "rtl.clock: accumulator: accumulator has no port clock"},
        {RTL "tie.step=256", "rtl.tie.step: expected a number of at most 8 bits"},
        {RTL "sources=[none.sv]", "none.sv"},
        {"graph.channels[0].to=x.clk", "has no input 'clk'; expected one of step"},
        {"graph.subgraphs[0]={id: 0, nodes: [x]}", "expected the node in a tick subgraph"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        cr_expect(!run_adder(SETTINGS(cases[i][0])), "%s", cases[i][0]);
        expect_text(error.message, cases[i][1]);
    }
}

#define FABRIC                                                                           \
    "fabric:\n  topology: {type: leaf_spine, leaves: 2, hosts_per_leaf: 2, spines: 1}\n" \
    "  link: {bandwidth_gbps: 100, latency_ns: 100}\n"                                   \
    "traffic:\n  mtu_bytes: 1000\n  collective: {op: all_to_all, bytes: 200000}\n"

/* The fixtures are those of other tests, so their builds are shared. */
static bool run_fabric(const char *name, const char *design, sp_texts claims, sp_texts settings)
{
    sp_dut dut = {0};
    load(FABRIC, settings);
    sp_verdicts_free(&verdicts);
    cr_assert(!design || sp_dut_load(&dut, fixture(design), claims, &error), "%s", error.message);
    bool ok = sp_cosim_fabric(&scenario, name, design ? &dut : NULL,
                              &(sp_cosim_options){.threads = 2}, &metrics, &verdicts, &error);
    sp_dut_free(&dut);
    return ok;
}

static void expect_outcome(sp_outcome outcome)
{
    sp_metrics model;
    cr_assert(sp_run(&scenario, NULL, &model, &error), "%s", error.message);
    cr_expect_eq(strcmp(model.digest, metrics.digest) == 0, outcome == SP_PASS);
    cr_expect_eq(verdict("cosim.fabric")->outcome, outcome, "%s", verdict("cosim.fabric")->message);
    cr_expect_gt(fact("rtl_matchings")->count.value, 200);
    sp_metrics_free(&model);
}

Test(rtl_switch, our_arbiter_gives_the_digest_of_the_all_model_run)
{
    cr_assert(run_fabric("leaf0", NULL, NO_SETTINGS, NO_SETTINGS), "%s", error.message);
    expect_outcome(SP_PASS);
    cr_expect(!run_fabric("leaf9", NULL, NO_SETTINGS, NO_SETTINGS));
    expect_text(error.message, "there is no switch 'leaf9'");
    cr_expect(!run_fabric("leaf0", NULL, NO_SETTINGS, SETTINGS("algorithm=pim")));
    expect_text(error.message, "'leaf0' runs pim");
}

#define ISLIP(count) "reference.algorithm=islip", "reference.iterations=" #count

Test(rtl_switch, a_users_arbiter_may_have_spare_ports_a_period_or_a_handshake)
{
    cr_assert(run_fabric("leaf1", "encoded", SETTINGS(ISLIP(2)), NO_SETTINGS), "%s", error.message);
    expect_outcome(SP_PASS);
    cr_assert(run_fabric("leaf1", "handshake", SETTINGS(ISLIP(1)), SETTINGS("iterations=1")), "%s",
              error.message);
    expect_outcome(SP_PASS);
    cr_expect(!run_fabric("leaf1", "packed_pipeline", NO_SETTINGS, NO_SETTINGS));
    expect_text(error.message, "at least 3 inputs and outputs");
}

Test(rtl_switch, a_wrong_arbiter_fails)
{
    cr_assert(run_fabric("leaf0", "ascending",
                         SETTINGS("reference.algorithm=rrm", "reference.iterations=2"),
                         SETTINGS("algorithm=rrm")),
              "%s", error.message);
    expect_outcome(SP_FAIL);
    expect_text(failure()->message, "is the first to differ: requests");

    cr_assert(run_fabric("leaf0", "ascending", NO_SETTINGS, SETTINGS("algorithm=rrm")));
    expect_outcome(SP_INCONCLUSIVE);

    cr_assert(run_fabric("leaf0", "ascending", SETTINGS("dut.tie.active=0"), NO_SETTINGS));
    expect_text(failure()->message, "the arbiter of 'leaf0' granted nothing");
}
