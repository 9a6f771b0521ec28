# A permutation of 54 hosts, under the rtt control.
fabric:
  topology: {type: fat_tree, k: 6}
  link: {bandwidth_gbps: 100, latency_ns: 600}
  nic: {congestion_control: rtt}
traffic: {pattern: permutation, flow_bytes: 300000}
