# The pause fills every queue while the pointers stand at 0. They then move as one: 1/N.
source: McKeown 1999, as later accounts give it
scenario:
  switch:
    preset_id: ideal_cell
    num_ports: 16
    microarchitecture: {scheduler: {algorithm: rrm}, output_queue: {enabled: false}}
  traffic: {pattern: uniform, load: 1}
  run: {warmup_cycles: 20000, measure_cycles: 50000}
  events: [{at_ns: 0, action: pause}, {at_ns: 2000, action: resume}]
figures:
  - {key: throughput.utilization_ratio, value: 0.0625, tolerance: 0.0001}
