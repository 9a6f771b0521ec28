# Two pods under a core, with uplinks of two ports.
fabric:
  topology:
    pod_count: 2
    racks_per_pod: 2
    boards_per_rack: 2
    chips_per_board: 1
    uplink: {bandwidth_gbps: 800}
  link: {latency_ns: 120}
traffic: {collective: {op: broadcast, bytes: 1000000, root: 3}}
