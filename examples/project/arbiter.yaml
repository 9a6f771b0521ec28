dut:
  sources: [../my_arbiter.sv]
  top: my_arbiter
  parameters: {N: 4}
  inputs: 4
  outputs: 1
  clock: clk
  reset: {port: rst_n, active: low}
  request: {port: req}
  grant: {port: gnt}
reference: {algorithm: round_robin}
run: {cycles: 50000, prove: true}
coverage:
  code: true
  required: true
  waivers:
    - {match: ['after_q[0]'], reason: requester 0 comes after no other}
