# A line of switches, and flows that wait for each other.
fabric:
  topology:
    hosts: 4
    switches: [a, b, c, d]
    links:
      - {from: 0, to: a}
      - {from: 1, to: b}
      - {from: 2, to: c}
      - {from: 3, to: d}
      - {from: a, to: b}
      - {from: b, to: c}
      - {from: c, to: d}
  link: {bandwidth_gbps: 100, latency_ns: 90}
traffic:
  flows:
    - {from: 0, to: 3, bytes: 500000}
    - {from: 1, to: 3, bytes: 700000}
    - {from: 2, to: 0, bytes: 300000, after: [0, 1], compute_ns: 2500}
