# Our iSLIP arbiter as a node. From 20 ns both of its inputs ask for output 0, which is bits 0 and 2
# of request_i, and the grant goes to each in turn.
graph:
  max_time_ns: 100
  nodes:
    - {id: requests, impl: trace_source, times_ns: [20], values: [5]}
    - id: arbiter
      impl: rtl
      rtl:
        top: islip_arbiter
        parameters: {PORTS: 2, ITERATIONS: 1}
        clock: clk_i
        reset: {port: rst_ni, active: low}
    - {id: grants, impl: sink}
  subgraphs:
    - {id: chip, mode: tick, tick_period_ns: 10, nodes: [requests, arbiter, grants]}
  edges:
    - {from: requests.out, to: arbiter.request_i}
    - {from: arbiter.grant_o, to: grants.in}
  logging: {enabled: true, nodes: [grants]}
