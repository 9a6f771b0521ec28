# A top-of-rack switch at 70% load, in packets of 1,500 bytes.
switch: {preset_id: tor_400g_32port}
traffic: {pattern: uniform, load: 0.7, packet_bytes: 1500}
