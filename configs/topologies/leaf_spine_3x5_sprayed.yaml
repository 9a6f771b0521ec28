# Packets sprayed over three spines.
fabric:
  topology: {type: leaf_spine, leaves: 3, hosts_per_leaf: 5, spines: 3}
  link: {bandwidth_gbps: 100, latency_ns: 350}
  routing: spray
traffic: {collective: {op: all_to_all, bytes: 600000}, mtu_bytes: 4096}
