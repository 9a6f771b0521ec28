# Two rails, and a ring that keeps changing between them.
fabric:
  topology: {type: rail, servers: 4, rails: 2}
  link: {bandwidth_gbps: 100, latency_ns: 300}
traffic: {collective: {op: reduce_scatter, bytes: 2000000}}
