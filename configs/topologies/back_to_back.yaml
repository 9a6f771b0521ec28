# Two NICs on one cable, with no switch.
fabric:
  topology:
    hosts: 2
    links:
      - {from: 0, to: 1}
  link: {bandwidth_gbps: 100, latency_ns: 200}
traffic: {flows: [{from: 0, to: 1, bytes: 900000}, {from: 1, to: 0, bytes: 500001, start_ns: 333}]}
