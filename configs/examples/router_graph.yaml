# Four routers with two nodes each, and one long link.
mesh:
  topology: graph
  links: [{from: 0, to: 1}, {from: 1, to: 2}, {from: 2, to: 0}, {from: 2, to: 3, cycles: 6}]
  concentration: 2
  flit_bytes: 16
  vcs: 2
traffic: {pattern: uniform, load: 0.2, packet_flits: 4}
run: {warmup_cycles: 2000, measure_cycles: 10000}
