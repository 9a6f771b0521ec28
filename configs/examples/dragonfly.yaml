# A dragonfly of 72 nodes. Each group sends to the next, which overloads the one link between them
# unless some packets take a detour.
mesh: {topology: dragonfly, global_links: 2, global_link_cycles: 10, routing: ugal, ugal_threshold_flits: 4,
       flit_bytes: 16, vcs: 4, buffer_flits: 32}
traffic: {pattern: next_group, load: 0.2, packet_flits: 4}
run: {warmup_cycles: 2000, measure_cycles: 6000}
