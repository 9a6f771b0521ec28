source: an independent slotted simulator, over one million slots
scenario:
  switch:
    preset_id: ideal_cell
    num_ports: 16
    microarchitecture: {scheduler: {max_iterations: 1}}
  traffic: {pattern: diagonal, load: 1}
  run: {warmup_cycles: 20000, measure_cycles: 100000}
figures:
  - {key: throughput.utilization_ratio, value: 0.81, tolerance: 0.0243}
