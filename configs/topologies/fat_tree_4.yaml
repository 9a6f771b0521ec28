# A direct all-reduce, on uplinks of half the rate.
fabric:
  topology: {type: fat_tree, k: 4, uplink: {bandwidth_gbps: 50, latency_ns: 800}}
  link: {bandwidth_gbps: 100, latency_ns: 200}
traffic: {collective: {op: all_reduce, algorithm: direct, bytes: 320000}}
