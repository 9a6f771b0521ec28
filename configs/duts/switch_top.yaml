# Our own switch, at a size whose counters can use all their bits.
dut:
  kind: switch
  sources:
    - ../../rtl/crossbar.sv
    - ../../rtl/delay_line.sv
    - ../../rtl/ecn_levels.sv
    - ../../rtl/input_account.sv
    - ../../rtl/islip_arbiter.sv
    - ../../rtl/output_port.sv
    - ../../rtl/pool_admission.sv
    - ../../rtl/switch_top.sv
    - ../../rtl/voq_buffer.sv
    - ../../rtl/voq_lists.sv
  top: switch_top
  parameters:
    PORTS: 3
    POOL_CELLS: 15
    MAX_CELLS: 9
    TAG_W: 13
    FRACTION_W: 2
    INGRESS_CYCLES: 0
    EGRESS_CYCLES: 2
    OUTPUT_DEPTH: 3
    CREDIT_DELAY: 1
coverage:
  code: true
  required: true
  waivers:
    - reason: a mask holds the ports after the last partner, and port 0 is after none
      match: ['grant_mask_d[0]', 'grant_mask_d[1]', 'grant_mask_d[2]', 'grant_mask_q[0]',
              'grant_mask_q[1]', 'grant_mask_q[2]', 'accept_mask_d[0]', 'accept_mask_d[3]',
              'accept_mask_d[6]', 'accept_mask_q[0]', 'accept_mask_q[3]', 'accept_mask_q[6]']
    - reason: the pool must hold a packet of 9 cells, so its top bit is always set
      match: ['pool_cells_i[3]', 'shared_size[3]']
    - reason: three headrooms and a packet of 9 cells share 15, so a headroom is at most 2
      match: ['headroom_cells_i[2]', 'headroom_cells_i[3]', 'in_headroom[2]', 'in_headroom[3]',
              'from_headroom[2]', 'from_headroom[3]', 'headroom_used_d[2]', 'headroom_used_d[3]',
              'headroom_used_i[2]', 'headroom_used_i[3]', 'headroom_used_i[6]',
              'headroom_used_i[7]', 'headroom_used_i[10]', 'headroom_used_i[11]',
              'headroom_used_o[2]', 'headroom_used_o[3]', 'headroom_used_o[6]',
              'headroom_used_o[7]', 'headroom_used_o[10]', 'headroom_used_o[11]']
    - reason: a limit is kept as wide as its products, and is at most 15 x 4 + 15 x 15 = 285
      match: ['limit_i[9]', 'limit_i[10]', 'limit_i[11]', 'limit_admitted[9]', 'limit_admitted[10]',
              'limit_admitted[11]', 'limit_released[9]', 'limit_released[10]', 'limit_released[11]']
    - reason: a ratio is at most 1, which is 4 here, so its product with a limit is below 2048
      match: ['kmin[11]', 'kmax[11]', 'resume_level[13]']
    - reason: the resume level is a multiple of 4
      match: ['resume_level[0]', 'resume_level[1]']
