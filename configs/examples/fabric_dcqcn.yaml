# Eight senders share one 100G link under DCQCN, which keeps the queue short enough for no pause.
fabric:
  topology: {type: star, hosts: 9}
  switch: {congestion_control: {ecn: {kmin_kb: 12, kmax_kb: 500, pmax: 0.01}}}
  link: {bandwidth_gbps: 100, latency_ns: 500}
  nic: {congestion_control: dcqcn}
traffic: {pattern: incast, flow_bytes: 20000000, mtu_bytes: 4096}
