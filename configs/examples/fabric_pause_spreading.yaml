# Four hosts overload `hot`. The pause spreads from c to b to a, and holds the first flow, which
# never comes near c, to a quarter of its link and not a half.
fabric:
  topology:
    hosts: [far, innocent, quiet, hot, near1, near2, near3]
    switches: [a, b, c]
    links:
      - {from: far, to: a}
      - {from: innocent, to: a}
      - {from: quiet, to: b}
      - {from: hot, to: c}
      - {from: near1, to: c}
      - {from: near2, to: c}
      - {from: near3, to: c}
      - {from: a, to: b}
      - {from: b, to: c}
  switch:
    microarchitecture: {input_buffer: {total_buffer_mb: 0.5, reserved_per_voq_kb: 0}}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic:
  mtu_bytes: 2000
  flows:
    - {from: innocent, to: quiet, bytes: 6000000}
    - {from: far, to: hot, bytes: 8000000}
    - {from: near1, to: hot, bytes: 8000000}
    - {from: near2, to: hot, bytes: 8000000}
    - {from: near3, to: hot, bytes: 8000000}
