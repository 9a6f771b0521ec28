# A ring all-reduce of 16 MB on two leaves. The wire alone needs 2 x 15/16 x 16 MB / 400 Gb/s = 600 us.
fabric:
  topology: {type: leaf_spine, leaves: 2, hosts_per_leaf: 8, spines: 4}
  switch: {preset_id: tor_400g_32port}
  link: {bandwidth_gbps: 400, latency_ns: 250}
  nic: {tx_latency_ns: 600, rx_latency_ns: 600}
traffic:
  collective: {op: all_reduce, algorithm: ring, bytes: 16000000}
  mtu_bytes: 4096
  overhead_bytes: 78
