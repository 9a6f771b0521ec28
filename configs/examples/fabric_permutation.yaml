# Each of 54 hosts sends 1 MB to another. ECMP puts some flows on one link: see the bottleneck, and
# try --set fabric.routing=spray.
fabric:
  topology: {type: fat_tree, k: 6}
  link: {bandwidth_gbps: 100, latency_ns: 1000}
traffic: {pattern: permutation, flow_bytes: 1000000}
