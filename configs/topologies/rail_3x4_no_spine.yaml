# Rails that are not joined, and a broadcast along one.
fabric:
  topology: {type: rail, servers: 3, rails: 4, spines: 0}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {collective: {op: broadcast, algorithm: ring, hosts: [1, 5, 9], bytes: 1500000}}
