source: BookSim 2 at commit 28f43299, the mean of three seeds
scenario:
  mesh: {columns: 4, rows: 4, flit_bytes: 8, vcs: 1, buffer_flits: 4}
  traffic: {pattern: uniform, load: 0.35, packet_flits: 1}
  run: {warmup_cycles: 5000, measure_cycles: 20000}
figures:
  - {key: throughput.utilization_ratio, value: 0.3111, tolerance: 0.00933}
