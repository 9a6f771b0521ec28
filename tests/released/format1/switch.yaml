switch:
  preset_id: tor_400g_32port
  num_ports: 8
  microarchitecture: {input_buffer: {total_buffer_mb: 1, reserved_per_voq_kb: 2}}
traffic: {pattern: incast, senders: 6, flow_bytes: 900000, mtu_bytes: 4000, overhead_bytes: 60}