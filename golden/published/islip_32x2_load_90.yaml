source: an independent slotted simulator, over one million slots
scenario:
  switch:
    preset_id: ideal_cell
    num_ports: 32
    microarchitecture: {scheduler: {max_iterations: 2}}
  traffic: {pattern: uniform, load: 0.9}
  run: {warmup_cycles: 50000, measure_cycles: 500000}
figures:
  - {key: latency.wait_cycles, value: 52.8, tolerance: 1.58}
