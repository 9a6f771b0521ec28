# The channel bound is 0.8, so this is saturated whatever the window, and must not deadlock.
mesh: {topology: torus, columns: 10, rows: 10, flit_bytes: 8, vcs: 4, buffer_flits: 8}
traffic: {pattern: uniform, load: 1, packet_flits: 4}
run: {warmup_cycles: 2000, measure_cycles: 3000}
