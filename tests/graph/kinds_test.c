/* Each built-in kind of node, against mathematics or against the model that it holds. */
#include "tests/graph/graph.h"

/* A source, the node `x`, and a sink on its output. */
#define THROUGH(source, node)                                                \
    "graph:\n  nodes:\n    - {id: a, " source "}\n    - {id: x, " node "}\n" \
    "    - {id: b, impl: sink}\n  edges: [{from: a.out, to: x.in}, {from: x.out, to: b.in}]\n"

Test(kinds, a_server_with_poisson_arrivals_is_an_m_d_1_queue)
{
    const sp_metrics *run = simulate(
        THROUGH("impl: source, count: 100000, interval_ns: {type: exponential, mean_ns: 20}",
                "impl: behavioural, service_ns: 10, latency_ns: 7"),
        "");
    double wait_ns = 0.5 * 10 / (2 * (1 - 0.5)); /* Pollaczek and Khinchine */
    expect_near(figure(run, "nodes.x.latency.average_ns"), wait_ns, 0.04 * wait_ns);
    expect_near(figure(run, "nodes.x.average_queue_depth"), wait_ns / 20, 0.04 * wait_ns / 20);
    expect_near(figure(run, "nodes.x.utilization"), 0.5, 0.006);
    expect_figure(run, "latency.min_ns", 17);
    expect_near(figure(run, "latency.average_ns") - figure(run, "nodes.x.latency.average_ns"), 17,
                1e-6);
}

Test(kinds, a_behavioral_node_joins_its_inputs)
{
    static const struct {
        const char *operation;
        double value;
    } cases[] = {{"add", 12 + 10 + 6}, {"multiply", 720}, {"and", 12 & 10 & 6}, {"or", 12 | 10 | 6},
                 {"xor", 12 ^ 10 ^ 6}, {"min", 6},        {"max", 12}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        const sp_metrics *run = simulate(
            "graph:\n  nodes:\n    - {id: x, impl: behavioral, inputs: [p, q], operand: 6}\n"
            "    - {id: p, impl: trace_source, times_ns: [5], values: [12]}\n"
            "    - {id: q, impl: trace_source, messages: [{time_ns: 9, value: 10}]}\n"
            "    - {id: b, impl: sink}\n"
            "  edges: [{from: p.out, to: x.p}, {from: q.out, to: x.q}, {from: x.out, to: b.in}]\n",
            text_of("graph.nodes[0].operation=%s", cases[i].operation));
        expect_figure(run, "nodes.b.last_value", cases[i].value);
        expect_figure(run, "nodes.b.first_arrival_ns", 9);
    }
}

Test(kinds, a_probabilistic_node_drops_and_chooses_as_told)
{
    const sp_metrics *run = simulate(
        THROUGH("impl: source, count: 10000, interval_ns: 1",
                "impl: probabilistic, drop_probability: 0.2, outputs: [never, out, other], "
                "weights: [0, 1, 3]"),
        "graph.nodes[2].inputs=[in, other];graph.channels=[{from: x.other, to: b.other}]");
    expect_near(figure(run, "nodes.x.dropped"), 2000, 4 * sqrt(10000 * 0.2 * 0.8));
    expect_near(figure(run, "nodes.b.received"), 8000, 4 * sqrt(10000 * 0.2 * 0.8));
    expect_near(figure(run, "channels[0].received"), 6000, 4 * sqrt(10000 * 0.6 * 0.4));
}

Test(kinds, an_inverter_that_feeds_itself_oscillates)
{
    const sp_metrics *run = simulate(
        THROUGH("impl: trace_source, times_ns: [0]",
                "impl: truth_table, latency_ns: 4, table: [{in: 0, out: 1}, {in: 1, out: 0}]"),
        "graph.channels=[{from: x.out, to: x.in}];graph.max_time_ns=102");
    expect_figure(run, "nodes.b.received", 25);
    expect_figure(run, "nodes.b.last_value", 1);
}

Test(kinds, a_trace_may_be_a_table)
{
    const char *path = scratch_file("t.csv", "time_ns,value,bytes\n5,7,100\n8.5,9,200\n");
    const sp_metrics *run =
        simulate(PAIR, text_of("graph.nodes[0]={id: a, impl: trace, trace: %s};"
                               "graph.subgraphs[1]={id: 1, nodes: [b]};" CHANNEL "bandwidth_gbps=8",
                               path));
    expect_figure(run, "nodes.b.last_arrival_ns", 5 + 100 + 200 + 3);
    expect_figure(run, "nodes.b.last_value", 9);
}

/* One-packet flows among four ports, as a list of flows and as a graph around the node `x`. */
enum { PORTS = 4, FLOWS = 120 };

typedef struct {
    char flows[FLOWS * 64], graph[FLOWS * 64 + 1024];
} twins;

static twins *twins_of(const char *node, uint32_t most_bytes, uint32_t gap_ns)
{
    static twins made;
    uint64_t random = 1;
    made = (twins){"traffic:\n  flows:\n", .graph = ""};
    sp_append(made.graph, sizeof made.graph,
              "graph:\n  logging: {enabled: true, nodes: [b]}\n  nodes:\n    - {id: x, %s}\n"
              "    - {id: b, impl: sink}\n",
              node);
    for (uint32_t flow = 0, ns = 0; flow < FLOWS; flow++) {
        uint32_t from = flow / (FLOWS / PORTS);
        if (flow % (FLOWS / PORTS) == 0) {
            sp_append(made.graph, sizeof made.graph,
                      "    - id: s%u\n      impl: trace_source\n      messages:\n", from);
            ns = 0;
        }
        random = random * 6364136223846793005U + 1442695040888963407U;
        ns += (uint32_t)(random >> 33) % gap_ns;
        uint32_t to = (uint32_t)(random >> 50) % PORTS;
        uint32_t bytes = most_bytes - (uint32_t)(random >> 20) % (most_bytes * 3 / 4);
        sp_append(made.flows, sizeof made.flows,
                  "  - {from: %u, to: %u, bytes: %u, start_ns: %u}\n", from, to, bytes, ns);
        sp_append(made.graph, sizeof made.graph,
                  "      - {time_ns: %u, to: %u, bytes: %u, value: %u}\n", ns, to, bytes, flow);
    }
    sp_append(made.graph, sizeof made.graph, "  edges:\n");
    for (uint32_t p = 0; p < PORTS; p++)
        sp_append(made.graph, sizeof made.graph,
                  "  - {from: s%u.out, to: x.in%u}\n  - {from: x.out%u, to: b.in}\n", p, p, p);
    return &made;
}

static void expect_same_times(const sp_metrics *alone, const sp_metrics *graph)
{
    size_t seen = 0;
    for (size_t i = 0; i < graph->graph.log.count; i++) {
        const sp_log_entry *entry = &graph->graph.log.items[i];
        if (entry->event != SP_LOG_TAKE)
            continue;
        /* A graph keeps time in whole picoseconds, and a mesh in cycles. */
        double alone_ps = alone->flows.items[entry->value.value].completion_ns.value * 1e3;
        expect_near(entry->time_ns * 1e3, floor(alone_ps + 1e-6), 1e-6);
        seen++;
    }
    cr_expect_eq(seen, FLOWS);
}

Test(kinds, a_switch_node_delivers_each_packet_when_the_switch_alone_does)
{
    static const char *const designs[] = {
        "{preset_id: tor_400g_32port, num_ports: 4}",
        "{preset_id: tor_400g_32port, num_ports: 4, forwarding: cut_through}",
        "{preset_id: ideal_cell, num_ports: 4}"};
    for (size_t i = 0; i < SP_LENGTH(designs); i++) {
        twins *both = twins_of(text_of("impl: switch, switch: %s", designs[i]), 1500, 50);
        expect_same_times(simulate(text_of("switch: %s\n%s", designs[i], both->flows), ""),
                          simulate(both->graph, ""));
    }
}

Test(kinds, a_router_node_delivers_each_packet_when_the_mesh_alone_does)
{
    static const char *const designs[] = {"{columns: 2, rows: 2, flit_bytes: 16, vcs: 2}",
                                          "{columns: 4, rows: 1, flit_bytes: 16, buffer_flits: 2, "
                                          "router: single_cycle, clock_frequency_mhz: 700}"};
    for (size_t i = 0; i < SP_LENGTH(designs); i++) {
        twins *both = twins_of(text_of("impl: router, mesh: %s", designs[i]), 64, 10);
        expect_same_times(simulate(text_of("mesh: %s\n%s", designs[i], both->flows), ""),
                          simulate(both->graph, ""));
        simulate(both->graph, "graph.max_time_ns=60"); /* what it holds is counted */
    }
}

#define INCAST                                                                            \
    "graph:\n  nodes:\n"                                                                  \
    "    - {id: x, impl: switch, mtu_bytes: 1500, switch: {preset_id: tor_400g_32port,\n" \
    "       num_ports: 2, microarchitecture: {input_buffer: {total_buffer_mb: 0.1}}}}\n"  \
    "    - {id: a, impl: source, count: 400, interval_ns: 30, bytes: 1500, to: 1}\n"      \
    "    - {id: b, impl: sink, service_ns: 300}\n"                                        \
    "  channels: [{from: a.out, to: x.in0, capacity: 2}, {from: x.out1, to: b.in, capacity: 2}]\n"

Test(kinds, a_slow_receiver_fills_a_switch_which_then_pauses_or_drops)
{
    const sp_metrics *lossless = simulate(INCAST, "");
    expect_figure(lossless, "nodes.b.received", 400);
    expect_figure(lossless, "completion_ns", 88 + 399 * 300);
    const sp_metrics *lossy =
        simulate(INCAST, "graph.nodes[0].switch.congestion_control.pfc.enabled=no");
    cr_expect_gt(figure(lossy, "nodes.x.dropped"), 200);
    cr_expect_gt(figure(simulate(INCAST, "graph.max_time_ns=5000"), "nodes.x.held"), 10);
}

#define NIC "nic: {tx_latency_ns: 100, rx_latency_ns: 200, congestion_control: %s}"
#define TOR3                                                                  \
    "switch: {preset_id: tor_400g_32port, num_ports: 3, congestion_control: " \
    "{pfc: {enabled: no}, ecn: {kmin_kb: 20, kmax_kb: 20}}}"

/* Hosts 1 and 2 of a star each send one message to host 0. */
static const char *star_of(const char *control, uint32_t bytes)
{
    char text[4096] = "";
    sp_append(text, sizeof text,
              "graph:\n  nodes:\n    - {id: x, impl: switch, arrival: last_bit, " TOR3 "}\n"
              "    - {id: b, impl: sink}\n"
              "    - {id: s1, impl: trace_source, times_ns: [0], bytes: %u, values: [7]}\n"
              "    - {id: s2, impl: trace_source, times_ns: [10], bytes: %u, values: [7]}\n",
              bytes, bytes);
    for (int host = 0; host < 3; host++)
        sp_append(text, sizeof text,
                  "    - {id: n%d, impl: nic, address: %d, path_latency_ns: 1028, " NIC "}\n", host,
                  host, control);
    sp_append(text, sizeof text,
              "  edges: [{from: s1.out, to: n1.in}, {from: s2.out, to: n2.in}, "
              "{from: n0.out, to: b.in}]\n  channels:\n");
    for (int host = 0; host < 3; host++)
        sp_append(text, sizeof text,
                  "    - {from: n%d.tx, to: x.in%d, base_latency_ns: 500}\n"
                  "    - {from: x.out%d, to: n%d.rx, base_latency_ns: 500}\n",
                  host, host, host, host);
    return text_of("%s", text);
}

Test(kinds, nic_and_switch_nodes_finish_an_incast_when_the_fabric_does)
{
    static const char *const controls[] = {"none", "dcqcn", "rtt"};
    for (size_t i = 0; i < SP_LENGTH(controls); i++) {
        const sp_metrics *fabric = simulate(
            text_of("fabric: {topology: {type: star, hosts: 3}, link: {bandwidth_gbps: 400, "
                    "latency_ns: 500}, " TOR3 ", " NIC "}\ntraffic:\n  flows:\n"
                    "    - {from: 1, to: 0, bytes: 1000100}\n"
                    "    - {from: 2, to: 0, bytes: 1000100, start_ns: 10}\n",
                    controls[i]),
            "");
        const sp_metrics *graph = simulate(star_of(controls[i], 1000100), "");
        expect_near(graph->completion_ns.value, fabric->completion_ns.value, 1e-6);
        expect_figure(graph, "nodes.b.last_value", 7);
        expect_figure(graph, "nodes.b.received", 2);
    }
}

#define LOSSY_CABLE                                                                                \
    "graph:\n  nodes:\n    - {id: cable, impl: probabilistic, drop_probability: 0.1}\n"            \
    "    - {id: a, impl: source, count: 100, interval_ns: 2000, bytes: 30000, to: 1}\n"            \
    "    - {id: n0, impl: nic, nic: {timeout_us: 5}}\n    - {id: n1, impl: nic, address: 1}\n"     \
    "    - {id: b, impl: sink}\n"                                                                  \
    "  edges: [{from: a.out, to: n0.in}, {from: n0.tx, to: cable.in}, {from: n1.out, to: b.in}]\n" \
    "  channels: [{from: cable.out, to: n1.rx, base_latency_ns: 50},\n"                            \
    "             {from: n1.tx, to: n0.rx, base_latency_ns: 50, capacity: 1}]\n"

Test(kinds, a_nic_delivers_each_message_once_over_a_lossy_cable_or_gives_up)
{
    const sp_metrics *run = simulate(LOSSY_CABLE, "");
    cr_expect_gt(figure(run, "nodes.cable.dropped"), 20);
    expect_figure(run, "nodes.b.received", 100);
    const sp_metrics *cut = simulate(LOSSY_CABLE, "graph.nodes[0].drop_probability=1");
    expect_figure(cut, "nodes.n0.dropped", 100);
    expect_figure(cut, "nodes.cable.dropped", 100 * 4 * 21); /* 20 retries */
}
