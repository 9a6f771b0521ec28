# The smallest fat tree: five switches in a line, cutting through.
fabric:
  topology: {type: fat_tree, k: 2}
  link: {bandwidth_gbps: 100, latency_ns: 150}
  switch: {forwarding: cut_through}
traffic: {collective: {op: all_gather, bytes: 1000000}}
