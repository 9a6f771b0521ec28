dut:
  sources: [input]
  top: arbiter
  parameters: {N: 8}
  inputs: 8
  outputs: 8
  clock: clk
  reset: {port: rst_n, active: low}
  request: {port: req}
  grant: {port: gnt, encoding: one_hot, latency: 1}
  tie: {enable: 1}
reference: {algorithm: islip, iterations: 2}
run: {cycles: 2000}
