switch: {preset_id: tor_400g_32port, num_ports: 16}
traffic: {pattern: incast, senders: 15, flow_bytes: 81000}
expect:
  packets.dropped: {at_most: 0}
  completion_ns: {at_most: 26000}
