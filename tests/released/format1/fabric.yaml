fabric:
  topology: {type: star, hosts: 6}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {collective: {op: all_to_all, bytes: 120000, hosts: [4, 1, 3, 0]}}