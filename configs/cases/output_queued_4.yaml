# The mean wait of an output-queued switch.
switch:
  preset_id: ideal_cell
  num_ports: 4
  microarchitecture:
    input_buffer: {architecture: output_queued}
traffic: {pattern: uniform, load: 0.5}
run: {warmup_cycles: 20000, measure_cycles: 500000}
