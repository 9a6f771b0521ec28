fabric:
  topology: {type: leaf_spine, leaves: 3, hosts_per_leaf: 2, spines: 2, uplink: {latency_ns: 5}}
  routing: spray
traffic:
  collective: {op: all_reduce, algorithm: tree, bytes: 4096, hosts: [0, h3, 5], root: 1, repeats: 2}
