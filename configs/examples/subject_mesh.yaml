# Someone else's simulator: examples/subject_mesh.c, which `make` builds.
subject:
  command: [../../build/subject_mesh, "{scenario}"]
  output: json
scenario:
  mesh: {columns: 6, rows: 6, flit_bytes: 8, vcs: 1, buffer_flits: 4, router: single_cycle}
  traffic: {pattern: uniform, load: 0.2, packet_flits: 4}
  run: {warmup_cycles: 1000, measure_cycles: 10000}
