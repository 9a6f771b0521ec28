source: an independent slotted simulator, over one million slots
scenario:
  switch:
    preset_id: ideal_cell
    num_ports: 16
    microarchitecture: {scheduler: {max_iterations: 1}}
  traffic: {pattern: uniform, load: 0.9}
  run: {warmup_cycles: 50000, measure_cycles: 1000000}
figures:
  - {key: latency.wait_cycles, value: 113, tolerance: 3.39}
