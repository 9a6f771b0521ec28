switch: {preset_id: ideal_cell, num_ports: 16, microarchitecture: {scheduler: {max_iterations: 4}}}
traffic: {pattern: uniform, load: 0.9}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch: {preset_id: ideal_cell, num_ports: 32}
traffic: {pattern: diagonal, load: 0.6}
run: {warmup_cycles: 500, measure_cycles: 3000}
---
switch: {preset_id: ideal_cell, num_ports: 48, microarchitecture: {scheduler: {max_iterations: 2}}}
traffic: {pattern: uniform, load: 0.7}
run: {warmup_cycles: 500, measure_cycles: 2000}
---
switch: {preset_id: ideal_cell, num_ports: 4, microarchitecture: {input_buffer: {architecture: fifo}}}
traffic: {pattern: uniform, load: 1}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch: {preset_id: ideal_cell, num_ports: 8, microarchitecture: {input_buffer: {architecture: output_queued}}}
traffic: {pattern: uniform, load: 0.7}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch: {preset_id: ideal_cell, num_ports: 8, microarchitecture: {scheduler: {algorithm: pim}}}
traffic: {pattern: uniform, load: 1}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch: {preset_id: ideal_cell, num_ports: 9}
traffic: {pattern: transpose, load: 0.8}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch: {preset_id: ideal_cell, num_ports: 7}
traffic: {pattern: tornado, load: 0.8}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch: {preset_id: ideal_cell, num_ports: 6, microarchitecture: {scheduler: {algorithm: wavefront}}}
traffic: {pattern: unbalanced, unbalance: 0.3, load: 0.6}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch: {preset_id: ideal_cell, num_ports: 3}
traffic: {pattern: matrix, matrix: [[0.1, 0.3, 0], [0.2, 0, 0.4], [0.3, 0.1, 0.1]]}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch:
  preset_id: tor_400g_32port
  num_ports: 8
traffic: {pattern: uniform, load: 0.6}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch:
  preset_id: tor_400g_32port
  num_ports: 8
  forwarding: cut_through
  microarchitecture: {extra_delay_ns: 35}
traffic: {flows: [{from: 1, to: 5, bytes: 1000}]}
---
switch:
  preset_id: tor_400g_32port
  num_ports: 8
  microarchitecture: {input_buffer: {total_buffer_mb: 1, reserved_per_voq_kb: 2}}
traffic: {pattern: incast, senders: 6, flow_bytes: 900000, mtu_bytes: 4000, overhead_bytes: 60}
---
switch:
  preset_id: tor_400g_32port
  num_ports: 8
  microarchitecture: {input_buffer: {total_buffer_mb: 0.5, alpha: 0.5, reserved_per_voq_kb: 0}}
  congestion_control: {pfc: {enabled: false}}
traffic: {pattern: incast, senders: 3, load: 1}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch:
  preset_id: tor_400g_32port
  num_ports: 4
  microarchitecture: {input_buffer: {total_buffer_mb: 0.4, sharing_mode: static}}
  congestion_control: {pfc: {enabled: false}}
traffic: {pattern: hotspot, hotspot_port: 2, hotspot_share: 0.5, load: 0.8}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch:
  preset_id: tor_400g_32port
  num_ports: 8
  slow_ports: [{port: 1, bandwidth_gbps: 100}]
  backplane_bandwidth_tbps: 2.0
traffic: {pattern: bit_complement, load: 0.2, packet_bytes: 700}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch:
  preset_id: tor_400g_32port
  num_ports: 6
  microarchitecture: {input_buffer: {total_buffer_mb: 2, reserved_per_voq_kb: 0}, crossbar: {internal_speedup: 1.5}}
  congestion_control: {pfc: {priorities: [3]}}
traffic:
  pattern: hotspot
  load: 0.5
  arrivals: bursty
  burst_packets: 4
  size_mix: [{bytes: 64, weight: 7}, {bytes: 576, weight: 4}, {bytes: 1500}]
  classes: [{priority: 0, share: 5}, {priority: 3, share: 4, packet_bytes: 4096}]
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch:
  preset_id: tor_400g_32port
  num_ports: 4
traffic: {pattern: permutation, load: 0.5, arrivals: poisson, sizes: exponential, packet_bytes: 800}
run: {warmup_cycles: 1000, measure_cycles: 8000}
---
switch:
  preset_id: tor_400g_32port
  num_ports: 4
traffic:
  pattern: uniform
  load: 0.3
  mtu_bytes: 1500
  overhead_bytes: 40
  size_cdf:
    - {bytes: 100, cumulative_percent: 0}
    - {bytes: 1000, cumulative_percent: 60}
    - {bytes: 6000, cumulative_percent: 100}
run: {warmup_cycles: 1000, measure_cycles: 8000}
