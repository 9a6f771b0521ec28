graph:
  nodes:
    - {id: sender, impl: trace_source, times_ns: [100]}
    - {id: receiver, impl: sink}
  subgraphs:
    - {id: software, mode: event, nodes: [sender]}
    - {id: chip, mode: tick, tick_period_ns: 10, nodes: [receiver]}
  channels:
    - {from: sender.out, to: receiver.in, base_latency_ns: 3}
