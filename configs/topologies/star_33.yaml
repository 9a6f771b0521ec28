# A 32-to-1 incast that pauses its senders.
fabric:
  topology: {type: star, hosts: 33}
  link: {bandwidth_gbps: 100, latency_ns: 500}
  switch:
    microarchitecture: {input_buffer: {total_buffer_mb: 2, reserved_per_voq_kb: 0}}
traffic: {pattern: incast, flow_bytes: 200000, mtu_bytes: 4096}
