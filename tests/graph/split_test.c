/* Random graphs give one record, however they are run. */
#include "model/engine/random.h"
#include "tests/cluster.h"
#include "tests/graph/graph.h"

enum { GRAPHS = 24, NODES = 12, SUBGRAPHS = 5 };

typedef struct {
    const char *settings, *input, *output;
    bool is_clocked; /* it cannot be in a subgraph with ticks of any period */
} design;

static const design designs[] = {
    {"impl: source, count: 60, bytes: 200, to: [0, 1], interval_ns: {type: exponential, mean_ns: "
     "9}",
     NULL, "out", false},
    {"impl: source, count: 40, to: [0, 1], interval_ns: 10", NULL, "out", false},
    {"impl: behavioral, operation: add, operand: 3", "in", "out", false},
    {"impl: behavioral, service_ns: 4, latency_ns: 6", "in", "out", false},
    {"impl: probabilistic, drop_probability: 0.3, delay_model: {type: uniform, max_ns: 20}", "in",
     "out", false},
    {"impl: truth_table, table: [{in: 0, out: 1}, {in: 1, out: 0}]", "in", "out", false},
    {"impl: switch, switch: {preset_id: ideal_cell, num_ports: 2}", "in1", "out0", true},
    {"impl: router, mesh: {columns: 2, rows: 1, flit_bytes: 64}", "in0", "out1", true},
    {"impl: sink, service_ns: 3", "in", NULL, false}};

/* Channels lead forward, from node to node and from subgraph to subgraph, unless they take time. */
static const char *random_graph(uint64_t random)
{
    char text[8192] = "graph:\n  max_time_ns: 700\n  logging: {enabled: true, max_entries: 150}\n"
                      "  nodes:\n";
    const design *chosen[NODES];
    bool is_clocked[SUBGRAPHS] = {false};
    for (uint32_t n = 0; n < NODES; n++) {
        chosen[n] = &designs[n < 2 ? n : 2 + sp_random_below(&random, SP_LENGTH(designs) - 2)];
        is_clocked[n * SUBGRAPHS / NODES] |= chosen[n]->is_clocked;
        sp_append(text, sizeof text, "    - {id: n%u, %s}\n", n, chosen[n]->settings);
    }
    sp_append(text, sizeof text, "  subgraphs:\n");
    for (uint32_t s = 0; s < SUBGRAPHS; s++) {
        uint32_t period = is_clocked[s] ? 0 : sp_random_below(&random, 4);
        sp_append(text, sizeof text, "    - {id: %u, %snodes: [", s,
                  period ? text_of("mode: tick, tick_period_ns: %g, ", period * 1.5) : "");
        for (uint32_t n = 0; n < NODES; n++)
            if (n * SUBGRAPHS / NODES == s)
                sp_append(text, sizeof text, "n%u, ", n);
        sp_append(text, sizeof text, "]}\n");
    }
    sp_append(text, sizeof text, "  channels:\n");
    for (uint32_t c = 0; c < 2 * NODES - 6; c++) {
        static const char *const extras[] = {"", ", capacity: 2", ", bandwidth_gbps: 400",
                                             ", delay_model: {type: exponential, mean_ns: 2}"};
        uint32_t to = c < NODES ? c : sp_random_below(&random, NODES);
        uint32_t from = sp_random_below(&random, c < NODES ? c : NODES);
        uint32_t ns = 5 * (sp_random_below(&random, 4) + (from >= to ? 8 : 0));
        if (chosen[from]->output && chosen[to]->input)
            sp_append(text, sizeof text,
                      "    - {from: n%u.%s, to: n%u.%s, base_latency_ns: %u%s%s}\n", from,
                      chosen[from]->output, to, chosen[to]->input, ns,
                      extras[sp_random_below(&random, SP_LENGTH(extras))],
                      ns == 5 ? ", time_alignment: FloorToTick" : "");
    }
    return text_of("%s", text);
}

/* All but the count of windows. */
static const char *record_of(sp_metrics *metrics, const sp_scenario *scenario)
{
    sp_error error;
    sp_metrics copy = *metrics;
    copy.scenario = *scenario;
    copy.engine.windows.known = false;
    cr_assert(sp_json_write_results(scratch("record.json"), &copy, NULL, &error));
    return contents(scratch("record.json"));
}

static void expect_one_record(const char *text)
{
    const sp_scenario *scenario = scenario_of(text, "");
    const char *usual = record_of(run_of(scenario, NULL), scenario);
    static const char *const splits[] = {
        "graph.time_step_ns=0.07", "graph.threads=2;graph.affinity=yes;graph.time_step_ns=100",
        "graph.threads=3;graph.subgraphs[0].thread=2"};
    for (size_t i = 0; i < SP_LENGTH(splits); i++)
        cr_assert_str_eq(record_of(run_of(scenario_of(text, splits[i]), NULL), scenario), usual,
                         "with %s:\n%s", splits[i], text);
    cr_assert_str_eq(record_of(run_in_processes(scenario, 3, 1), scenario), usual, "%s", text);
}

Test(split, no_step_thread_or_process_changes_a_record)
{
    double messages = 0;
    for (uint64_t seed = 0; seed < GRAPHS; seed++) {
        const char *text = random_graph(seed);
        sp_verdicts verdicts = {0};
        const sp_metrics *run = run_of(scenario_of(text, ""), NULL);
        sp_validate_metrics(run, &(sp_validation){.is_exact = true}, &verdicts);
        cr_expect_eq(verdict_named(&verdicts, "theory.channels")->outcome, SP_PASS, "%s", text);
        cr_expect_eq(verdict_named(&verdicts, "consistency.message_conservation")->outcome, SP_PASS,
                     "%s", text);
        sp_verdicts_free(&verdicts);
        messages += figure(run, "engine.messages");
        expect_one_record(text);
    }
    cr_expect_gt(messages, GRAPHS * 100);
}

Test(split, packets_keep_their_headers_between_processes)
{
    const char *text = contents(SOURCE_DIRECTORY "/configs/examples/graph_system.yaml");
    const sp_scenario *scenario = scenario_of(text, "graph.max_time_ns=60000");
    const sp_metrics *alone = run_of(scenario, NULL);
    cr_expect_gt(figure(alone, "nodes.done.received"), 50);
    cr_expect_str_eq(run_in_processes(scenario, 2, 1)->digest, alone->digest);
}

Test(split, the_digest_follows_the_messages_and_not_the_subgraphs)
{
    const char *text =
        "graph:\n  nodes:\n"
        "    - {id: a, impl: source, count: 50, interval_ns: {type: uniform, max_ns: 9}}\n"
        "    - {id: x, impl: behavioral, service_ns: 4}\n    - {id: b, impl: sink}\n"
        "  channels: [{from: a.out, to: x.in, base_latency_ns: 2, capacity: 3},\n"
        "             {from: x.out, to: b.in}]\n";
    const sp_metrics *apart = simulate(text, "");
    cr_expect_eq(apart->graph.subgraphs.count, 3);
    cr_expect_str_eq(simulate(text, "graph.subgraphs=[{id: 0, nodes: [b, x, a]}]")->digest,
                     apart->digest);
    static const char *const changes[] = {"seed=2", "graph.nodes[0].values=[1]",
                                          "graph.nodes[0].bytes=65", (CHANNEL "capacity=2"),
                                          "graph.nodes[2].service_ns=4.5"};
    for (size_t i = 0; i < SP_LENGTH(changes); i++)
        cr_expect_str_neq(simulate(text, changes[i])->digest, apart->digest, "%s", changes[i]);
}

Test(split, a_resolved_scenario_and_its_record_load_again)
{
    sp_error error;
    sp_metrics loaded;
    for (uint64_t seed = 0; seed < 4; seed++) {
        const sp_scenario *scenario =
            scenario_of(seed ? random_graph(seed)
                             : contents(SOURCE_DIRECTORY "/configs/examples/graph_system.yaml"),
                        "");
        const char *record = record_of(run_of(scenario, NULL), scenario);
        cr_assert(sp_metrics_load(scratch("record.json"), (sp_texts){0}, &loaded, &error), "%s",
                  error.message);
        cr_expect_str_eq(record_of(run_of(&loaded.scenario, NULL), &loaded.scenario), record);
        cr_expect_str_eq(record_of(&loaded, &loaded.scenario), record);
        sp_metrics_free(&loaded);
    }
}
