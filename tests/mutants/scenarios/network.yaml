fabric:
  topology: {type: rail, servers: 3, rails: 3, spines: 2, uplink: {bandwidth_gbps: 900}}
  switch: {forwarding: cut_through}
traffic: {flows: [{from: 0, to: 4, bytes: 20500}, {from: 2, to: 8, bytes: 30}], mtu_bytes: 1000}
---
fabric:
  topology: {type: leaf_spine, leaves: 3, hosts_per_leaf: 3, spines: 1, uplink: {bandwidth_gbps: 40}}
  switch: {backplane_bandwidth_tbps: 0.8, port_bandwidth_gbps: 100}
traffic: {pattern: tornado, load: 0.1, packet_bytes: 1000}
run: {warmup_cycles: 2000, measure_cycles: 20000}
---
fabric:
  topology:
    pod_count: 2
    racks_per_pod: 2
    boards_per_rack: 2
    chips_per_board: 1
    switches: [{name: x, location: {pod: 0, rack: 1}}, y]
    connections:
      - {from: {pod: 0, rack: 1, board: 0}, to: {pod: 0, rack: 1, board: 1}, switch_name: x}
      - {from: {pod: 0}, to: {pod: 1}, switch_name: y}
      - {from: {pod: 1, rack: 0}, to: {pod: 0, rack: 0, board: 1}, type: direct, latency_ns: 9}
      - {from: {pod: 1, rack: 1}, to: {pod: 1, rack: 1}, switch_name: y, bandwidth_gbps: 800}
traffic: {pattern: bit_complement, flow_bytes: 30000}
