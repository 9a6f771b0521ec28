# Four to one oversubscribed, with DCQCN.
fabric:
  topology: {type: leaf_spine, leaves: 4, hosts_per_leaf: 4, spines: 1}
  link: {bandwidth_gbps: 100, latency_ns: 500}
  switch: {congestion_control: {ecn: {kmin_kb: 20, kmax_kb: 200}}}
  nic: {congestion_control: dcqcn}
traffic: {pattern: bit_complement, flow_bytes: 1000000, mtu_bytes: 4096}
