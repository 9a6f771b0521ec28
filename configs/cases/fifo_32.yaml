# Head-of-line blocking at saturation.
switch:
  preset_id: ideal_cell
  num_ports: 32
  microarchitecture:
    input_buffer: {architecture: fifo}
traffic: {pattern: uniform, load: 1}
run: {warmup_cycles: 2000, measure_cycles: 50000}
