# The textbook slotted switch: 64-byte cells in 1 ns slots, no pipeline and no buffer limit.
# A cell may leave in the slot of its arrival, so its latency is its wait plus one slot.
name: Ideal Cell Switch
type: ideal
num_ports: 16
port_bandwidth_gbps: 512
forwarding: slotted
microarchitecture:
  clock_frequency_mhz: 1000
  stage_cycles:
    phy_rx: 0
    parser: 0
    ingress_match: 0
    traffic_manager: 0
    voq_enqueue: 0
    arbiter_per_iteration: 0
    xbar_traverse: 0
    egress_process: 0
    output_schedule: 0
  scheduler: {algorithm: islip, max_iterations: 1}
