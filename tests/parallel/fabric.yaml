# Small buffers and a lossy link, so that pauses, marks and resends all cross between the parts.
fabric:
  topology: {type: fat_tree, k: 4}
  switch: {microarchitecture: {input_buffer: {total_buffer_mb: 0.5, reserved_per_voq_kb: 0}}}
  link: {bandwidth_gbps: 100, latency_ns: 500, loss_rate: 0.0005}
  nic: {congestion_control: dcqcn}
traffic:
  collective: {op: all_to_all, bytes: 1000000}
  mtu_bytes: 4096
