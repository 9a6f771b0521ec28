scenario:
  switch: {preset_id: ideal_cell, num_ports: 2}
  traffic: {matrix: [[0.1, 0.2], [0, 0.5]], size_mix: [{bytes: 64, weight: 2}]}
flits: {sent: 100, received: 99, in_flight_end: 1}
latency: {average_cycles: 2.5}
paths: [{from: [0, 1], to: edge, hops: [{type: switch, latency_breakdown: {total_ns: 88}}]}]
switches: [{switch_name: a, buffer: {peak_utilization: 0.5}}]
state: stable
