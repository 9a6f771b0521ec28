# A host feeds four edge routers, so at most 4 x 8 = 32 bytes are delivered in a cycle.
mesh: {columns: 5, rows: 4, flit_bytes: 8, vcs: 1, buffer_flits: 4, router: single_cycle, entry: edge}
traffic: {pattern: uniform, load: 0.75, packet_flits: 1}
run: {warmup_cycles: 2000, measure_cycles: 20000}
