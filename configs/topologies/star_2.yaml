# The smallest star, on links that lose packets.
fabric:
  topology: {type: star, hosts: 2}
  link: {bandwidth_gbps: 100, latency_ns: 300, loss_rate: 0.01}
traffic: {pattern: permutation, flow_bytes: 1000000, mtu_bytes: 2000}
