fabric:
  topology:
    hosts: [west, east, spare]
    switches: [a, {name: b, port_bandwidth_gbps: 200}]
    links:
      - {from: west, to: a}
      - {from: 2, to: a, loss_rate: 0.01}
      - {from: a, to: b, bandwidth_gbps: 200, latency_ns: 50}
      - {from: b, to: east}
  link: {bandwidth_gbps: 100}
  nic: {congestion_control: dcqcn, dcqcn: {fast_steps: 2}}
  lose_packets: [{flow: 0, packet: 1}]
  subgraphs: [{id: 1, nodes: [b, east]}]
traffic:
  flows:
    - {from: west, to: east, bytes: 20000}
    - {from: 1, to: 2, bytes: 5, after: [0]}
