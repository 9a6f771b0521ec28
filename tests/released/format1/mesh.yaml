mesh: {flit_bytes: 8, columns: 3, rows: 2, vcs: 2}
traffic: {pattern: uniform, load: 0.4, packet_flits: 4}
run: {warmup_cycles: 500, measure_cycles: 2000}
