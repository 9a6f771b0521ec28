source: BookSim 2 at commit 28f43299, the mean of three seeds
scenario:
  mesh: {columns: 8, rows: 8, flit_bytes: 8, vcs: 4, buffer_flits: 8}
  traffic: {pattern: uniform, load: 0.46, packet_flits: 4}
  run: {warmup_cycles: 5000, measure_cycles: 10000}
figures:
  - {key: throughput.utilization_ratio, value: 0.4062, tolerance: 0.0122}
