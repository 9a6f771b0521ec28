# No PFC: small pools drop, and senders go back.
fabric:
  topology: {type: leaf_spine, leaves: 8, hosts_per_leaf: 2, spines: 2}
  link: {bandwidth_gbps: 100, latency_ns: 300}
  switch:
    microarchitecture: {input_buffer: {total_buffer_mb: 0.25, reserved_per_voq_kb: 0}}
    congestion_control: {pfc: {enabled: false}}
traffic: {pattern: incast, senders: 6, flow_bytes: 200000, mtu_bytes: 2048}
