scenario:
  mesh: {columns: 4, rows: 4, flit_bytes: 16}
  traffic: {pattern: uniform, load: 0.1, packet_flits: 4}
subject: {command: [cat, {scenario}], output: booksim, timeout_seconds: 5}
