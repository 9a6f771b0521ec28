# Bursts at a load, on a fabric that does not block.
fabric:
  topology: {type: leaf_spine, leaves: 2, hosts_per_leaf: 2}
  link: {bandwidth_gbps: 100, latency_ns: 400}
traffic: {pattern: uniform, load: 0.5, arrivals: bursty, packet_bytes: 1500}
run: {warmup_cycles: 10000, measure_cycles: 100000}
