# Two shortest paths of different lengths, sprayed.
fabric:
  topology:
    hosts: 2
    switches: [in, near, far, out]
    links:
      - {from: 0, to: in}
      - {from: 1, to: out}
      - {from: in, to: near}
      - {from: near, to: out}
      - {from: in, to: far, latency_ns: 3000}
      - {from: far, to: out}
  link: {bandwidth_gbps: 100, latency_ns: 100}
  routing: spray
traffic: {pattern: bit_complement, flow_bytes: 1000000, mtu_bytes: 4096}
