source: an independent slotted simulator, over one million slots
scenario:
  switch:
    preset_id: ideal_cell
    num_ports: 16
    microarchitecture: {scheduler: {max_iterations: 1}}
  traffic: {pattern: uniform, load: 0.5}
  run: {warmup_cycles: 20000, measure_cycles: 200000}
figures:
  - {key: latency.wait_cycles, value: 1.30, tolerance: 0.039}
