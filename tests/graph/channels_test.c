/* Time, order and room between nodes. */
#include "tests/graph/graph.h"

Test(channels, a_message_is_aligned_to_the_receivers_tick)
{
    static const struct {
        const char *settings;
        double arrival_ns;
    } cases[] = {{"", 110},
                 {"graph.time_step_ns=0.001", 110},
                 {"graph.time_step_ns=1000", 110},
                 {CHANNEL "base_latency_ns=10", 110},
                 {CHANNEL "base_latency_ns=10.001", 120},
                 {CHANNEL "base_latency_ns=0", 100},
                 {CHANNEL "time_alignment=FloorToTick", 100},
                 {CHANNEL "time_alignment=FloorToTick;" CHANNEL "base_latency_ns=19.999", 110},
                 {CHANNEL "time_alignment=FloorToTick;" CHANNEL "base_latency_ns=10;"
                          "graph.nodes[0].times_ns=[109.999];graph.threads=2",
                  110},
                 {CHANNEL "time_alignment=StrictTickBoundary;" CHANNEL "base_latency_ns=20", 120},
                 {"graph.subgraphs[1]={id: 1, nodes: [b]}", 103},
                 {"graph.subgraphs[1]={id: 1, nodes: [b]};" CHANNEL "delay_model=4", 107},
                 {"graph.subgraphs[1]={id: 1, nodes: [b]};" CHANNEL "bandwidth_gbps=8", 103 + 64},
                 {"graph.subgraphs[0]={id: 0, mode: tick, tick_period_ns: 36, nodes: [a]}", 120}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++)
        cr_expect_eq(figure(simulate(PAIR, cases[i].settings), "nodes.b.first_arrival_ns"),
                     cases[i].arrival_ns, "with %s", cases[i].settings);
}

Test(channels, the_run_stops_before_max_time_and_counts_what_is_on_its_way)
{
    const sp_metrics *cut = simulate(PAIR, "graph.max_time_ns=110");
    expect_figure(cut, "messages.in_flight", 1);
    expect_figure(cut, "nodes.b.received", 0);
    cr_expect(cut->stopped && !cut->completion_ns.known);
    const sp_metrics *whole = simulate(PAIR, "graph.max_time_ns=110.001");
    cr_expect(!whole->stopped);
    expect_figure(whole, "completion_ns", 110);
}

Test(channels, an_idle_graph_processes_no_events_and_idle_time_costs_none)
{
    const sp_metrics *idle = simulate(PAIR, "graph.nodes[0].times_ns=[];graph.max_time_ns=1e15");
    expect_figure(idle, "engine.events", 0);
    expect_figure(idle, "engine.windows", 0);
    const sp_metrics *sparse =
        simulate(PAIR, "graph.nodes[0].times_ns=[100, 1e12];graph.time_step_ns=0.001");
    expect_figure(sparse, "engine.events", 2 * 3); /* a send, an arrival and a take for each */
    expect_figure(sparse, "engine.windows", 2 * 2);
}

#define BURST                                                                       \
    "graph:\n  nodes:\n"                                                            \
    "    - {id: a, impl: trace_source, times_ns: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0]}\n" \
    "    - {id: b, impl: sink}\n"                                                   \
    "  channels: [{from: a.out, to: b.in, base_latency_ns: 5}]\n"

Test(channels, a_capacity_lets_so_many_pass_in_each_round_trip)
{
    for (int capacity = 1; capacity <= 11; capacity++) {
        int trips = (10 + capacity - 1) / capacity;
        expect_figure(simulate(BURST, text_of(CHANNEL "capacity=%d", capacity)), "completion_ns",
                      5 + 10 * (trips - 1));
    }
}

Test(channels, back_pressure_reaches_the_source_through_a_node)
{
    const sp_metrics *run =
        simulate("graph:\n  max_time_ns: 1000\n  nodes:\n"
                 "    - {id: a, impl: source, interval_ns: 1}\n"
                 "    - {id: relay, impl: behavioral}\n"
                 "    - {id: slow, impl: sink, service_ns: 100}\n"
                 "  channels: [{from: a.out, to: relay.in, capacity: 3, base_latency_ns: 1},\n"
                 "             {from: relay.out, to: slow.in, capacity: 2, base_latency_ns: 1}]\n",
                 "");
    expect_figure(run, "nodes.slow.received", 10);
    expect_figure(run, "nodes.a.sent", 10 + 2 + 3);
    expect_figure(run, "nodes.relay.peak_queue_depth", 3);
    expect_figure(run, "nodes.slow.utilization", 0.998);
}

Test(channels, a_drawn_delay_has_its_mean_and_keeps_the_order)
{
    const char *text = "graph:\n  nodes: [{id: a, impl: source, count: 4000, interval_ns: 1000},\n"
                       "          {id: b, impl: sink}]\n  channels: [{from: a.out, to: b.in}]\n";
    const sp_metrics *even =
        simulate(text, CHANNEL "delay_model={type: uniform, min_ns: 10, max_ns: 30}");
    expect_near(figure(even, "channels[0].average_latency_ns"), 20, 4 * 20 / sqrt(12 * 4000));
    expect_near(figure(even, "nodes.b.latency.p95_ns"), 29, 0.35);
    const sp_metrics *rare = simulate(text, CHANNEL "delay_model={type: exponential, mean_ns: 20}");
    expect_near(figure(rare, "subgraphs[1].latency.p50_ns"), 20 * M_LN2, 4 * 20 / sqrt(4000));

    const sp_metrics *dense =
        simulate(text, CHANNEL "delay_model={type: exponential, mean_ns: 5000};"
                               "graph.logging={enabled: true, nodes: [b]}");
    uint64_t next = 0;
    for (size_t i = 0; i < dense->graph.log.count; i++)
        if (dense->graph.log.items[i].event == SP_LOG_TAKE)
            cr_assert_eq(dense->graph.log.items[i].value.value, next++);
    cr_expect_eq(next, 4000);
}

/* The nodes are listed against the flow, and the short way round must wait for the long one. */
Test(channels, a_tick_steps_each_node_once_in_dependency_order)
{
    const sp_metrics *run =
        simulate("graph:\n  nodes:\n"
                 "    - {id: end, impl: sink}\n"
                 "    - {id: differ, impl: truth_table, inputs: [x, y],\n"
                 "       table: [{in: '00', out: 0}, {in: 11, out: 0}, {in: '--', out: 1}]}\n"
                 "    - {id: second, impl: behavioral}\n    - {id: first, impl: behavioral}\n"
                 "    - {id: a, impl: trace_source, times_ns: [1, 15, 27], values: [1, 0]}\n"
                 "  edges: [{from: a.out, to: differ.x}, {from: a.out, to: first.in},\n"
                 "          {from: first.out, to: second.in}, {from: second.out, to: differ.y},\n"
                 "          {from: differ.out, to: end.in}]\n"
                 "  subgraphs: [{id: 0, mode: tick, tick_period_ns: 10,\n"
                 "               nodes: [end, differ, second, first, a]}]\n",
                 "");
    expect_figure(run, "nodes.differ.activations", 3);
    expect_figure(run, "nodes.end.received", 1); /* no glitch */
    expect_figure(run, "nodes.end.first_arrival_ns", 10);
    expect_figure(run, "subgraphs[0].activations", 4 * 3 + 1);
}

Test(channels, an_edge_between_bare_nodes_orders_them)
{
    const char *text = "graph:\n  logging: {enabled: true}\n"
                       "  nodes: [{id: a, impl: trace_source, times_ns: [0]},\n"
                       "          {id: b, impl: trace_source, times_ns: [0]}]\n";
    cr_expect_str_eq(simulate(text, "graph.edges=[{from: a, to: b}]")->graph.log.items->node, "a");
    cr_expect_str_eq(simulate(text, "graph.edges=[{from: b, to: a}]")->graph.log.items->node, "b");
}

Test(channels, messages_that_come_together_go_first_in_turn)
{
    const sp_metrics *run =
        simulate("graph:\n  logging: {enabled: true, nodes: [end]}\n  nodes:\n"
                 "    - {id: a, impl: source, count: 1000, interval_ns: 10, values: [0]}\n"
                 "    - {id: b, impl: source, count: 1000, interval_ns: 10, values: [1]}\n"
                 "    - {id: end, impl: sink, service_ns: 1}\n"
                 "  edges: [{from: a.out, to: end.in}, {from: b.out, to: end.in}]\n",
                 "");
    double firsts = 0;
    for (size_t i = 0; i < run->graph.log.count; i++) {
        const sp_log_entry *entry = &run->graph.log.items[i];
        if (entry->event == SP_LOG_TAKE && fmod(entry->time_ns, 10) == 0)
            firsts += (double)entry->value.value;
    }
    expect_near(firsts, 500, 4 * sqrt(250));
}

Test(channels, the_switches_leave_figures_out_and_the_digest_alone)
{
    const sp_metrics *all = simulate(BURST, "graph.logging={enabled: true, max_entries: 12}");
    const sp_metrics *none = simulate(
        BURST, "graph.statistics={nodes: no, subgraphs: no, channels: no, percentiles: no}");
    cr_expect_str_eq(all->digest, none->digest);
    cr_expect_eq(all->graph.log.count, 12);
    expect_figure(all, "log_left_out", 30 - 12);
    cr_expect_eq(none->graph.nodes.count + none->graph.subgraphs.count +
                     none->graph.channels.count + none->graph.log.count,
                 0);
    cr_expect(all->total.latency.p99_ns.known && !none->total.latency.p99_ns.known);
}
