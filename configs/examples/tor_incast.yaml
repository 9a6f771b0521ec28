# 31 senders of 81,000 bytes. The first packet is ready after 208 ns, and the output then needs
# 50,220 ns: completion_ns is 50,428.
switch: {preset_id: tor_400g_32port}
traffic: {pattern: incast, senders: 31, flow_bytes: 81000}
