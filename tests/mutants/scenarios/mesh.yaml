mesh: {flit_bytes: 8, columns: 4, rows: 4, vcs: 4}
traffic: {pattern: uniform, load: 0.4, packet_flits: 4}
run: {warmup_cycles: 500, measure_cycles: 2000}
---
mesh: {flit_bytes: 8, columns: 5, rows: 4, buffer_flits: 4, router: single_cycle, entry: edge}
traffic: {pattern: uniform, load: 0.6}
run: {warmup_cycles: 500, measure_cycles: 2000}
---
mesh: {flit_bytes: 8, columns: 4, rows: 4, vcs: 2, buffer_flits: 2, router: {route_cycles: 1, link_cycles: 3, credit_cycles: 2}}
traffic: {pattern: transpose, load: 0.05, packet_flits: 5}
run: {warmup_cycles: 500, measure_cycles: 2000}
---
mesh: {flit_bytes: 8, topology: torus, columns: 5, rows: 5, vcs: 3, routing: adaptive}
traffic: {pattern: tornado, load: 0.2, packet_bytes: 20}
run: {warmup_cycles: 500, measure_cycles: 2000}
---
mesh: {flit_bytes: 8, topology: torus, columns: 4, rows: 6, vcs: 2}
traffic: {pattern: bit_complement, load: 0.9, packet_flits: 2}
run: {warmup_cycles: 500, measure_cycles: 2000}
---
mesh: {flit_bytes: 8, columns: 3, rows: 5, vcs: 2}
traffic: {pattern: hotspot, hotspot_port: 4, hotspot_share: 0.1, load: 0.2, size_mix: [{bytes: 8, weight: 3}, {bytes: 40}]}
run: {warmup_cycles: 500, measure_cycles: 2000}
---
mesh: {flit_bytes: 8, columns: 4, rows: 3}
traffic: {pattern: diagonal, load: 0.2}
run: {warmup_cycles: 500, measure_cycles: 2000}
---
mesh: {flit_bytes: 8, columns: 3, rows: 3, vcs: 2}
traffic: {pattern: unbalanced, unbalance: 0.3, load: 0.3}
run: {warmup_cycles: 500, measure_cycles: 2000}
---
mesh: {flit_bytes: 8, columns: 4, rows: 4}
traffic: {pattern: incast, senders: 5, load: 0.1}
run: {warmup_cycles: 500, measure_cycles: 2000}
---
mesh: {flit_bytes: 8, columns: 4, rows: 4, clock_frequency_mhz: 800}
traffic: {flows: [{from: 0, to: 15, bytes: 100}, {from: 7, to: 2, bytes: 8, start_ns: 300}]}
---
mesh: {flit_bytes: 8, columns: 3, rows: 3}
traffic: {pattern: permutation, flow_bytes: 100, mtu_bytes: 40, overhead_bytes: 3}
---
mesh: {flit_bytes: 8, columns: 3, rows: 1}
traffic: {matrix: [[0, 0.1, 0.2], [0, 0, 0.1], [0.05, 0, 0]], packet_flits: 3, sizes: exponential}
run: {warmup_cycles: 500, measure_cycles: 2000}
