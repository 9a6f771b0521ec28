# Bursts of mixed sizes in three classes, with a hot output. Only priority 3 is lossless.
switch:
  preset_id: agg_800g_64port
  forwarding: cut_through
  microarchitecture:
    input_buffer: {total_buffer_mb: 8, reserved_per_voq_kb: 0}
    crossbar: {internal_speedup: 1.5}
    output_queue: {weights: [1, 1, 1, 4, 1, 1, 1, 2]}
  congestion_control: {pfc: {priorities: [3]}}
traffic:
  pattern: hotspot
  hotspot_share: 0.03
  load: 0.5
  arrivals: bursty
  burst_packets: 4
  size_mix: [{bytes: 64, weight: 7}, {bytes: 576, weight: 4}, {bytes: 1500, weight: 1}]
  classes: [{priority: 0, share: 5}, {priority: 3, share: 4, packet_bytes: 4096}, {priority: 7, share: 1}]
run: {warmup_cycles: 10000, measure_cycles: 100000}
