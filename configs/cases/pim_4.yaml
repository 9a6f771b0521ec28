# One iteration of PIM, with every queue backlogged.
switch:
  preset_id: ideal_cell
  num_ports: 4
  microarchitecture:
    scheduler: {algorithm: pim}
traffic: {pattern: uniform, load: 1}
run: {warmup_cycles: 5000, measure_cycles: 400000}
