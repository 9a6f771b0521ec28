name: My switch
duts: [arbiter.yaml]
scenarios:
  - {file: incast.yaml, layers: [1, 2]}
not_checked: [Multicast.]
requirements:
  - id: ARB-1
    text: The arbiter grants one requester at a time, and only one that asks.
    design: arbiter
    proofs: [proof.legal]
  - id: ARB-2
    text: It serves in round-robin order.
    design: arbiter
    checks: [cosim.lockstep]
    proofs: [proof.pointers]
  - id: ARB-3
    text: The tests run every line of the arbiter, and toggle every bit that can change.
    design: arbiter
    checks: [coverage.line, coverage.toggle]
  - id: BUF-1
    text: An incast of 15 senders with 81 kB each loses nothing, and is over in 26 µs.
    scenario: incast
    checks: [consistency.identity]
    targets: [packets.dropped, completion_ns]
