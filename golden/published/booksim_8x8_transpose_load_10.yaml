source: BookSim 2 at commit 28f43299, the mean of three seeds
scenario:
  mesh: {columns: 8, rows: 8, flit_bytes: 8, vcs: 4, buffer_flits: 8}
  traffic: {pattern: transpose, load: 0.1, packet_flits: 4}
  run: {warmup_cycles: 5000, measure_cycles: 20000}
figures:
  - {key: latency.average_cycles, value: 32.61, tolerance: 0.978}
