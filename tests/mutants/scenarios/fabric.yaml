fabric:
  topology: {type: star, hosts: 5}
  link: {bandwidth_gbps: 100, latency_ns: 300}
  nic: {tx_latency_ns: 200, rx_latency_ns: 300}
traffic: {collective: {op: all_reduce, bytes: 100003, compute_ns: 500, repeats: 2}, mtu_bytes: 4096, overhead_bytes: 78}
---
fabric:
  topology: {type: star, hosts: 8}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {collective: {op: all_to_all, algorithm: ring, bytes: 160000}}
---
fabric:
  topology: {type: star, hosts: 6}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {collective: {op: all_to_all, bytes: 120000, hosts: [4, 1, 3, 0]}}
---
fabric:
  topology: {type: star, hosts: 7}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {collective: {op: all_reduce, algorithm: tree, bytes: 60000, root: 2, step_compute_ns: 200}}
---
fabric:
  topology: {type: leaf_spine, leaves: 3, hosts_per_leaf: 2, spines: 2}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {collective: {op: all_gather, algorithm: direct, bytes: 120000, ranks: 5}}
---
fabric:
  topology: {type: rail, servers: 4, rails: 2}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {collective: {op: reduce_scatter, bytes: 200000}}
---
fabric:
  topology: {pod_count: 2, racks_per_pod: 2, boards_per_rack: 2, chips_per_board: 2, uplink: {bandwidth_gbps: 200}}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {collective: {op: broadcast, bytes: 50000, root: 3}}
---
fabric:
  topology: {type: fat_tree, k: 4}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {pattern: permutation, flow_bytes: 100000, mtu_bytes: 4096}
---
fabric:
  topology: {type: leaf_spine, leaves: 2, hosts_per_leaf: 4, uplink: {latency_ns: 700}}
  link: {bandwidth_gbps: 100, latency_ns: 300}
  routing: spray
traffic: {pattern: tornado, flow_bytes: 80000, mtu_bytes: 2000}
---
fabric:
  topology: {type: star, hosts: 5}
  link: {bandwidth_gbps: 100, latency_ns: 300}
  switch: {congestion_control: {ecn: {kmin_kb: 12, kmax_kb: 200, pmax: 0.1}}}
  nic: {congestion_control: dcqcn}
traffic: {pattern: incast, flow_bytes: 1000000, mtu_bytes: 4096}
---
fabric:
  topology: {type: leaf_spine, leaves: 2, hosts_per_leaf: 3, spines: 1}
  link: {bandwidth_gbps: 100, latency_ns: 300}
  switch: {microarchitecture: {input_buffer: {total_buffer_mb: 0.4, reserved_per_voq_kb: 0}}}
traffic: {pattern: incast, flow_bytes: 500000, mtu_bytes: 4096}
---
fabric:
  topology: {type: leaf_spine, leaves: 2, hosts_per_leaf: 2, spines: 2}
  link: {bandwidth_gbps: 100, latency_ns: 300, loss_rate: 0.002}
traffic: {pattern: bit_complement, flow_bytes: 200000, mtu_bytes: 1000}
---
fabric:
  topology: {type: star, hosts: 4}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {pattern: uniform, load: 0.4, packet_bytes: 1000}
run: {warmup_cycles: 2000, measure_cycles: 20000}
---
fabric:
  topology: {type: fat_tree, k: 4}
  link: {bandwidth_gbps: 100, latency_ns: 300}
  switch: {forwarding: cut_through}
traffic: {flows: [{from: 0, to: 13, bytes: 50000}]}
---
fabric:
  topology:
    host_names: [a, b, c]
    switches: [in, near, far, out]
    links:
      - {from: a, to: in}
      - {from: b, to: out}
      - {from: c, to: near, bandwidth_gbps: 50}
      - {from: in, to: near}
      - {from: near, to: out}
      - {from: in, to: far, latency_ns: 3000}
      - {from: far, to: out}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic:
  flows:
    - {from: a, to: b, bytes: 60000, start_ns: 400}
    - {from: b, to: c, bytes: 30000, after: [0], compute_ns: 700, priority: 2}
    - {from: c, to: a, bytes: 9000}
