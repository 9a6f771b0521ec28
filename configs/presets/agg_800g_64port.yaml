# An aggregation switch of 51.2 Tb/s: the same cells and stages as the ToR, at twice the clock, with
# one more iteration. It stands for a class of part, not for any product.
name: Aggregation 800G 64-Port Switch
type: aggregation
num_ports: 64
port_bandwidth_gbps: 800
backplane_bandwidth_tbps: 51.2
microarchitecture:
  clock_frequency_mhz: 1000
  input_buffer: {architecture: voq, total_buffer_mb: 128, reserved_per_voq_kb: 16, alpha: 1}
  scheduler: {algorithm: islip, max_iterations: 3}
  output_queue: {depth_packets: 128, scheduling_policy: dwrr}
congestion_control:
  ecn: {kmin_ratio: 0.5, kmax_ratio: 0.8, pmax: 0.2}
  pfc: {threshold_ratio: 0.85, watchdog_ms: 10}
flow_control: {credit_delay_cycles: 4}
