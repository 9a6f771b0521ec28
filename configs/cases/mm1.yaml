# Many light senders make Poisson arrivals at the output, and long packets make padding small.
switch:
  preset_id: ideal_cell
  num_ports: 201
  forwarding: store_and_forward
  microarchitecture:
    input_buffer: {architecture: output_queued}
traffic: {pattern: incast, load: 0.003, arrivals: poisson, sizes: exponential, packet_bytes: 32000}
run: {warmup_cycles: 1000000, measure_cycles: 500000000}
