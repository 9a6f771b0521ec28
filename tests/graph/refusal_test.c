/* What is wrong with a graph is named, with its place; and no run goes on for ever. */
#include "tests/graph/graph.h"

#define NODE "graph.nodes[1]"
#define RING                                                                   \
    "graph:\n  nodes:\n    - {id: a, impl: trace_source, times_ns: [0]}\n"     \
    "    - {id: x, impl: behavioral}\n    - {id: y, impl: behavioral}\n"       \
    "    - {id: z, impl: behavioral}\n"                                        \
    "  edges:\n    - {from: a.out, to: x.in}\n    - {from: y.out, to: z.in}\n" \
    "  channels:\n    - {from: x.out, to: y.in}\n    - {from: z.out, to: x.in}\n"
#define ONE_SUBGRAPH "graph.subgraphs=[{id: all, nodes: [a, x, y, z]}]"
#define AS_EVENTS "graph.subgraphs[1]={id: 1, nodes: [b]};"
#define CELLS2 "impl: switch, switch: {preset_id: ideal_cell, num_ports: 2}"

static const struct {
    const char *text, *settings, *says;
} cases[] = {
    {RING, ONE_SUBGRAPH, "g.yaml:11: graph.channels[0]: a combinational loop: x -> y -> z -> x;"},
    {RING, ONE_SUBGRAPH ";graph.edges[1]={from: y, to: y};" CHANNEL "base_latency_ns=1",
     "loop: y -> y;"},
    {RING, "",
     "g.yaml:11: graph.channels[0]: a zero-latency cycle joins subgraphs 0 -> 1 -> 0 "
     "(x.out to y.in, z.out to x.in)"},
    {RING,
     CHANNEL "base_latency_ns=9;" CHANNEL "time_alignment=FloorToTick;graph.subgraphs=["
             "{id: p, nodes: [a, x]}, {id: q, mode: tick, tick_period_ns: 10, nodes: [y, z]}]",
     "subgraphs p -> q -> p"},
    {RING, CHANNEL "base_latency_ns=1;graph.max_activations=1000",
     "g.yaml:4: node 'x' at 1000 ns: still busy after 1000 activations"},
    {PAIR, CHANNEL "time_alignment=FloorToTick;graph.nodes[0].times_ns=[101]",
     "g.yaml:9: graph.channels[0].time_alignment: a message sent from a.out at 101 ns reaches b.in "
     "at 104 ns; FloorToTick would move it back to 100 ns"},
    {PAIR, CHANNEL "time_alignment=StrictTickBoundary;graph.threads=2",
     "at 103 ns; StrictTickBoundary expects a multiple of 10 ns"},
    {PAIR, CHANNEL "to=bb.in",
     "channels[0].to: there is no node 'bb'; expected a known one: did you mean 'b'?"},
    {PAIR, CHANNEL "to=b.data",
     "g.yaml:9: graph.channels[0].to: 'b' has no input 'data'; expected one of in"},
    {PAIR, CHANNEL "from=b.out", "'b' has no output 'out'; it has none"},
    {PAIR, CHANNEL "from=a", "'a' names no port"},
    {PAIR, CHANNEL "capacity=0", "capacity: expected a whole number from 1"},
    {PAIR, CHANNEL "delay_model={type: uniform, min_ns: 3, max_ns: 2}",
     "min_ns: expected at most max_ns"},
    {PAIR, CHANNEL "delay_model={type: exponential}", "delay_model: expected mean_ns"},
    {PAIR, NODE ".impl=snk", "g.yaml:4: graph.nodes[1].impl: there is no kind of node 'snk'"},
    {PAIR, NODE ".times_ns=[1]", "times_ns: not a key of a sink node"},
    {PAIR, NODE ".inputs=[in, in]", "inputs: 'in' is listed twice"},
    {PAIR, NODE ".id=a", "graph.nodes[1].id: 'a' is taken"},
    {PAIR, NODE ".id=b.c", "has a dot"},
    {PAIR, "graph.subgraphs[1].nodes=[]", "'b' is in no subgraph"},
    {PAIR, "graph.subgraphs[0].nodes=[a, b]",
     "g.yaml:7: graph.subgraphs[1].nodes[0]: 'b' is in subgraph 0 already"},
    {PAIR, "graph.subgraphs[0].id=1", "graph.subgraphs[1].id: '1' is taken"},
    {PAIR, "graph.subgraphs[0].mode=tick", "tick_period_ns: expected it with mode: tick"},
    {PAIR, "graph.subgraphs[1].tick_period_ns=0.3333", "whole number of picoseconds"},
    {PAIR, "graph.edges=[{from: a.out, to: b.in}]", "different subgraphs; expected a channel"},
    {PAIR, "graph.logging.nodes=[c]", "graph.logging.nodes[0]: there is no node 'c'"},
    {PAIR, "load=0.5", "traffic: a graph's sources are nodes"},
    {PAIR, "mesh={columns: 1, rows: 1, flit_bytes: 1}", "either a mesh or a graph"},
    {PAIR, "graph.nodes[0].times_ns=[2, 1]", "times_ns[1]: expected times that never fall"},
    {PAIR, "graph.nodes[0]={id: a, impl: source, interval_ns: 1}", "'a' never comes to rest"},
    {PAIR, "graph.nodes[0]={id: a, impl: source, interval_ns: 0}",
     "interval_ns: expected the time"},
    {PAIR, NODE "={id: b, impl: truth_table, table: [{in: 10, out: 1}]}",
     "table[0].in: expected 0, 1 or -"},
    {PAIR, NODE "={id: b, impl: truth_table, table: [{in: 1, out: 1}]}",
     "node 'b' at 110 ns: its inputs are 0"},
    {PAIR, NODE "={id: b, impl: probabilistic, weights: [1, 2]}", "weights: expected one for each"},
    {PAIR, NODE "={id: b, " CELLS2 "}", "switch: expected an event subgraph"},
    {PAIR, AS_EVENTS NODE "={id: b, routes: [2], " CELLS2 "}", "routes[0]: there is no output 2"},
    {PAIR, AS_EVENTS NODE "={id: b, " CELLS2 "};" CHANNEL "to=b.in0;graph.nodes[0].to=2",
     "a message is for 2"},
    {PAIR, AS_EVENTS NODE "={id: b, " CELLS2 "};" CHANNEL "to=b.in0;graph.nodes[0].bytes=9001",
     "9001 bytes"},
    {PAIR, AS_EVENTS NODE "={id: b, impl: nic};graph.nodes[0].priority=3", "has priority 3"},
    {PAIR, AS_EVENTS NODE "={id: b, impl: nic};" CHANNEL "to=b.rx", "is no packet for it"},
    {PAIR, NODE "={id: b, impl: router}", "mesh: missing"}};

Test(refusal, each_fault_is_named)
{
    for (size_t i = 0; i < SP_LENGTH(cases); i++)
        expect_text(refusal_of(cases[i].text, cases[i].settings, (sp_graph_kinds){0}),
                    cases[i].says);
}

Test(refusal, a_loop_that_takes_time_is_legal)
{
    expect_figure(simulate(RING, ONE_SUBGRAPH ";graph.nodes[2].latency_ns=2;graph.max_time_ns=21"),
                  "nodes.z.received", 10);
    expect_figure(simulate(RING, CHANNEL "base_latency_ns=2;graph.max_time_ns=21"),
                  "nodes.z.received", 10);
}
