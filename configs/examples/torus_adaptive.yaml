# Two of the four VCs are the escape, one for each side of the dateline.
mesh: {topology: torus, columns: 8, rows: 8, flit_bytes: 16, vcs: 4, buffer_flits: 8, routing: adaptive}
traffic: {pattern: transpose, load: 0.25, packet_flits: 4}
run: {warmup_cycles: 2000, measure_cycles: 10000}
