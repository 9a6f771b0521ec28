fabric:
  topology: {type: star, hosts: 5}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {collective: {op: broadcast, algorithm: ring, bytes: 20003, root: 4, step_compute_ns: 90, repeats: 2}}
---
fabric:
  topology: {type: star, hosts: 6}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {collective: {op: all_reduce, algorithm: direct, bytes: 4, hosts: [5, 2, 0, 1, 3], root: 1, step_compute_ns: 40}}
