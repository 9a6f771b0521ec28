# Our own arbiter, bound as any other would be. Copy this file to begin your own.
dut:
  sources: [../../rtl/islip_arbiter.sv]
  top: islip_arbiter
  parameters: {PORTS: 5, ITERATIONS: 2}
  inputs: 5
  outputs: 5
  clock: clk_i
  reset: {port: rst_ni, active: low}
  request: {port: request_i, order: input_major}
  grant: {port: grant_o, order: input_major, encoding: one_hot, latency: 0}
  pointers: {grant: grant_pointer_o, accept: accept_pointer_o}
reference: {algorithm: islip, iterations: 2}
run: {prove: true}
coverage:
  code: true
  required: true
  waivers:
    - reason: a mask holds the ports after the last partner, and port 0 is after none
      match: ['grant_mask_d[0]', 'grant_mask_d[1]', 'grant_mask_d[2]', 'grant_mask_d[3]',
              'grant_mask_d[4]', 'grant_mask_q[0]', 'grant_mask_q[1]', 'grant_mask_q[2]',
              'grant_mask_q[3]', 'grant_mask_q[4]', 'accept_mask_d[0]', 'accept_mask_d[5]',
              'accept_mask_d[10]', 'accept_mask_d[15]', 'accept_mask_d[20]', 'accept_mask_q[0]',
              'accept_mask_q[5]', 'accept_mask_q[10]', 'accept_mask_q[15]', 'accept_mask_q[20]']
