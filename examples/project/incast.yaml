switch: {preset_id: tor_400g_32port, num_ports: 16}
traffic: {pattern: incast, senders: 15, flow_bytes: 81000}
