# 32 hosts send 2 MB each to one.
# htsim pads the last of 223 packets, and stops its clock at the last ACK, which takes
# 6 x (1,000 + 5.12) ns. So the flows here are padded too, and the figure is 5,183,210 ns less that.
source: htsim_roce at commit 841d9e7b, without its last ACK
scenario:
  fabric:
    topology: {type: fat_tree, k: 8}
    switch: {preset_id: tor_400g_32port, port_bandwidth_gbps: 100}
    link: {bandwidth_gbps: 100, latency_ns: 1000}
    nic: {ack_every_packets: 1}
  traffic:
    pattern: incast
    senders: 32
    flow_bytes: 2007000
    mtu_bytes: 9000
    overhead_bytes: 64
figures:
  - {key: completion_ns, value: 5177179, tolerance: 25885}
