graph:
  max_time_ns: 5000
  nodes:
    - {id: a, impl: source, interval_ns: {type: exponential, mean_ns: 20}, to: [0, 1], bytes: 100}
    - {id: b, impl: trace_source, messages: [{time_ns: 1, value: 1}, {time_ns: 9}]}
    - {id: x, impl: switch, switch: {preset_id: tor_400g_32port, num_ports: 2}, routes: [1, 0]}
    - {id: gate, impl: truth_table, table: [{in: 0, out: 1}, {in: '-', out: 0}]}
    - {id: coin, impl: probabilistic, outputs: [heads, tails], weights: [1, 3]}
    - {id: end, impl: sink, inputs: [p, q, r, s], service_ns: 2}
  edges:
    - {from: b.out, to: gate.in}
    - {from: gate.out, to: coin.in}
  subgraphs:
    - {id: 0, mode: tick, tick_period_ns: 2, nodes: [b, gate, coin]}
    - {id: 1, nodes: [a]}
    - {id: 2, nodes: [x]}
    - {id: 3, nodes: [end]}
  channels:
    - {from: a.out, to: x.in0, base_latency_ns: 5, capacity: 4}
    - {from: x.out0, to: end.p, base_latency_ns: 5, bandwidth_gbps: 100}
    - {from: x.out1, to: end.q, base_latency_ns: 5, delay_model: {type: uniform, max_ns: 3}}
    - {from: coin.heads, to: end.r, base_latency_ns: 7}
    - {from: coin.tails, to: end.s, base_latency_ns: 7}
