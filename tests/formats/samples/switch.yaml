# Most kinds of key.
x-flow: &flow {from: 1, to: 0, bytes: 9000}
switch:
  preset_id: tor_400g_32port
  name: "Rack #1"
  num_ports: 4
  slow_ports: [{port: 3, bandwidth_gbps: 100}]
  microarchitecture:
    input_buffer: {alpha: 2, total_buffer_mb: 8}
    scheduler: {algorithm: islip, max_iterations: 2}
  congestion_control:
    ecn: {kmin_kb: 5, kmax_kb: 200}
traffic:
  mtu_bytes: 1500
  flows:
    - *flow
    - {<<: *flow, from: 2, start_ns: 1.5e3, priority: 3}
events: [{at_ns: 100, action: pause, port: 0}]
seed: 7
