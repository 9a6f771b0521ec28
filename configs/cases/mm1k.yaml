# As mm1.yaml, at a load of exactly 1 and with room for 8 packets.
switch:
  preset_id: ideal_cell
  num_ports: 201
  forwarding: store_and_forward
  microarchitecture:
    input_buffer: {architecture: output_queued, queue_limit_packets: 8}
traffic: {pattern: incast, load: 0.005, arrivals: poisson, sizes: exponential, packet_bytes: 32000}
run: {warmup_cycles: 1000000, measure_cycles: 200000000}
