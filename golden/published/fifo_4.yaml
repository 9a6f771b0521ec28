source: Karol, Hluchyj and Morgan 1987, recomputed from the Markov chain
scenario:
  switch:
    preset_id: ideal_cell
    num_ports: 4
    microarchitecture: {input_buffer: {architecture: fifo}}
  traffic: {pattern: uniform, load: 1}
  run: {warmup_cycles: 2000, measure_cycles: 400000}
figures:
  - {key: throughput.utilization_ratio, value: 0.6552, tolerance: 0.00327}
