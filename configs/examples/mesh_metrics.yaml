# What another simulator might print for a 4 x 4 mesh. It delivers 4 flits a cycle, each inside for
# 7 cycles, so Little's law expects 28 flits inside.
scenario:
  mesh: {columns: 4, rows: 4, flit_bytes: 16, vcs: 2, buffer_flits: 4, router: single_cycle}
  traffic: {pattern: uniform, load: 0.25, packet_flits: 1}
window: {cycles: 10000}
flits: {sent: 40003, received: 40000, in_flight_start: 26, in_flight_end: 29}
throughput: {bytes_per_cycle: 64}
latency: {average_cycles: 7}
occupancy: {average_flits: 28.4}
buffer: {peak_utilization: 0.75}
