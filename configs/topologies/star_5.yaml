# An odd star, with a tree all-reduce that computes.
fabric:
  topology: {type: star, hosts: 5}
  link: {bandwidth_gbps: 100, latency_ns: 250}
traffic: {collective: {op: all_reduce, algorithm: tree, bytes: 400000, step_compute_ns: 700, repeats: 2}}
