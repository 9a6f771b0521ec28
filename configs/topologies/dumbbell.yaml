# Two flows of different priorities on one slow link.
fabric:
  topology:
    hosts: 4
    switches: [west, east]
    links:
      - {from: 0, to: west}
      - {from: 1, to: west}
      - {from: 2, to: east}
      - {from: 3, to: east}
      - {from: west, to: east, bandwidth_gbps: 25}
  link: {bandwidth_gbps: 100, latency_ns: 250}
traffic: {flows: [{from: 0, to: 2, bytes: 900000, priority: 3}, {from: 1, to: 3, bytes: 900000}]}
