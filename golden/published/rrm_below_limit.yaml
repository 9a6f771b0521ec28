# RRM keeps up with uniform arrivals until a load of about 0.63.
source: McKeown 1999, as later accounts give it
scenario:
  switch:
    preset_id: ideal_cell
    num_ports: 16
    microarchitecture: {scheduler: {algorithm: rrm}}
  traffic: {pattern: uniform, load: 0.62}
  run: {warmup_cycles: 20000, measure_cycles: 50000}
figures:
  - {key: throughput.utilization_ratio, value: 0.62, tolerance: 0.0186}
