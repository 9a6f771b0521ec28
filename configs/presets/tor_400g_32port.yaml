# A top-of-rack switch: 100-byte cells, and 28 ns from the last bit in to the first bit out.
name: ToR 400G 32-Port Switch
type: top_of_rack
num_ports: 32
port_bandwidth_gbps: 400
backplane_bandwidth_tbps: 12.8
microarchitecture:
  clock_frequency_mhz: 500
  # The 128 kB are the floor of a queue's limit and are not set aside: 1,024 of them exceed the pool.
  input_buffer: {architecture: voq, total_buffer_mb: 32, reserved_per_voq_kb: 128, alpha: 1}
  scheduler: {algorithm: islip, max_iterations: 2}
  output_queue: {depth_packets: 64, scheduling_policy: dwrr}
congestion_control:
  ecn: {kmin_ratio: 0.5, kmax_ratio: 0.8, pmax: 0.2}
  pfc: {threshold_ratio: 0.85, watchdog_ms: 10}
flow_control: {credit_delay_cycles: 4}
