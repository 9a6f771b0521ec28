# The busiest channel is full at load 1/7, yet 0.18 is delivered: the other sources go on.
mesh: {columns: 8, rows: 8, flit_bytes: 8, vcs: 4, buffer_flits: 8}
traffic: {pattern: transpose, load: 0.2, packet_flits: 4}
run: {warmup_cycles: 5000, measure_cycles: 15000}
