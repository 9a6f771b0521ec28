# The textbook switch under iSLIP. A cell waits about 9.7 slots.
switch:
  preset_id: ideal_cell
  num_ports: 16
  microarchitecture: {scheduler: {max_iterations: 4}}
traffic: {pattern: uniform, load: 0.9}
