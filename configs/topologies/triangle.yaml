# Three switches with three clocks.
fabric:
  topology:
    hosts: 3
    switches:
      - a
      - {name: b, microarchitecture: {clock_frequency_mhz: 625}}
      - {name: c, microarchitecture: {clock_frequency_mhz: 1333}}
    links:
      - {from: 0, to: a}
      - {from: 1, to: b}
      - {from: 2, to: c}
      - {from: a, to: b}
      - {from: b, to: c}
      - {from: c, to: a}
  link: {bandwidth_gbps: 100, latency_ns: 77}
traffic: {collective: {op: all_to_all, algorithm: ring, bytes: 1500000}}
