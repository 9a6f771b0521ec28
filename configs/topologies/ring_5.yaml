# A ring whose pauses deadlock, until the watchdog breaks them.
fabric:
  topology:
    hosts: 10
    switches: [a, b, c, d, e]
    links:
      - {from: 0, to: a}
      - {from: 1, to: a}
      - {from: 2, to: b}
      - {from: 3, to: b}
      - {from: 4, to: c}
      - {from: 5, to: c}
      - {from: 6, to: d}
      - {from: 7, to: d}
      - {from: 8, to: e}
      - {from: 9, to: e}
      - {from: a, to: b}
      - {from: b, to: c}
      - {from: c, to: d}
      - {from: d, to: e}
      - {from: e, to: a}
  link: {bandwidth_gbps: 100, latency_ns: 300}
  switch:
    microarchitecture: {input_buffer: {total_buffer_mb: 0.1, reserved_per_voq_kb: 0}}
    congestion_control: {pfc: {watchdog_ms: 0.1}}
traffic: {pattern: tornado, flow_bytes: 400000, mtu_bytes: 2000}
