# Poisson arrivals of one size into one output. What waits at the sources and in the switch adds
# up to exactly one M/D/1 queue.
switch: {preset_id: ideal_cell, num_ports: 9, forwarding: store_and_forward}
traffic: {pattern: incast, senders: 8, load: 0.0875, arrivals: poisson, packet_bytes: 1280}
run: {warmup_cycles: 100000, measure_cycles: 30000000}
