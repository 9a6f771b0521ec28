# Past that it collapses, to somewhere between 1/16 and 0.63: the figure spans that range.
source: McKeown 1999, as later accounts give it
scenario:
  switch:
    preset_id: ideal_cell
    num_ports: 16
    microarchitecture: {scheduler: {algorithm: rrm}}
  traffic: {pattern: uniform, load: 0.68}
  run: {warmup_cycles: 20000, measure_cycles: 50000}
figures:
  - {key: throughput.utilization_ratio, value: 0.34625, tolerance: 0.28375}
