# What `make signoff` runs.
name: switchproof sign-off
rtl: true
duts: [duts/islip_arbiter.yaml, duts/switch_top.yaml]
golden: ../golden
scenarios:
  - examples/tor_uniform.yaml
  - examples/cell_switch.yaml
  - examples/agg_classes.yaml
  - {file: examples/tor_one_packet.yaml, layers: [1, 2]}
  - {file: examples/tor_incast.yaml, layers: [1, 2]}
  - {file: examples/tor_lossless.yaml, layers: [1, 2]}
  - {file: cases/fifo_2.yaml, layers: [1, 2]}
  - {file: cases/fifo_3.yaml, layers: [1, 2]}
  - {file: cases/fifo_32.yaml, layers: [1, 2]}
  - {file: cases/fifo_8.yaml, layers: [1, 2]}
  - {file: cases/md1.yaml, layers: [1, 2]}
  - {file: cases/mg1.yaml, layers: [1, 2]}
  - {file: cases/mm1.yaml, layers: [1, 2]}
  - {file: cases/mm1k.yaml, layers: [1, 2]}
  - {file: cases/output_queued_16.yaml, layers: [1, 2]}
  - {file: cases/output_queued_4.yaml, layers: [1, 2]}
  - {file: cases/pim_16.yaml, layers: [1, 2]}
  - {file: cases/pim_4.yaml, layers: [1, 2]}
  - {file: cases/threshold.yaml, layers: [1, 2]}
  - examples/mesh_8x8.yaml
  - examples/mesh_edge.yaml
  - examples/torus_adaptive.yaml
  - {file: examples/mesh_transpose_overload.yaml, layers: [1, 2]}
  - {file: examples/torus_overload.yaml, layers: [1, 2]}
not_checked:
  - Gate-level timing, power, and any protocol above the link.
  - "Fabrics of several switches: they are not built yet."
