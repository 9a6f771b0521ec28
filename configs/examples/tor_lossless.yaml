# An incast of four times the pool. PFC pauses the senders, ECN marks, and nothing is dropped.
switch: {preset_id: tor_400g_32port}
traffic: {pattern: incast, senders: 31, flow_bytes: 4320000}
expect: {packets.dropped: {at_most: 0}}
