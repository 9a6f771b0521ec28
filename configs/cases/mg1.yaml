# As mm1.yaml, with two packet sizes.
switch:
  preset_id: ideal_cell
  num_ports: 201
  forwarding: store_and_forward
  microarchitecture:
    input_buffer: {architecture: output_queued}
traffic:
  pattern: incast
  load: 0.003
  arrivals: poisson
  size_mix: [{bytes: 6400, weight: 3}, {bytes: 128000, weight: 1}]
run: {warmup_cycles: 1000000, measure_cycles: 500000000}
