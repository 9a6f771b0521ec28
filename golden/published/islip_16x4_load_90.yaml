source: an independent slotted simulator, over one million slots
scenario:
  switch:
    preset_id: ideal_cell
    num_ports: 16
    microarchitecture: {scheduler: {max_iterations: 4}}
  traffic: {pattern: uniform, load: 0.9}
  run: {warmup_cycles: 20000, measure_cycles: 500000}
figures:
  - {key: latency.wait_cycles, value: 9.73, tolerance: 0.291}
