# Each host has a link to both switches.
fabric:
  topology:
    hosts: 3
    switches: [a, b]
    links:
      - {from: 0, to: a}
      - {from: 0, to: b}
      - {from: 1, to: a}
      - {from: 1, to: b}
      - {from: 2, to: a}
      - {from: 2, to: b}
  link: {bandwidth_gbps: 100, latency_ns: 200}
traffic: {collective: {op: all_gather, algorithm: direct, bytes: 1500000, repeats: 2}}
