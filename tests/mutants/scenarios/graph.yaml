graph:
  nodes:
    - id: client0
      impl: source
      count: 40
      bytes: 16000
      to: 2
      interval_ns: {type: exponential, mean_ns: 1500}
    - {id: client1, impl: source, count: 40, bytes: 16000, to: 2, interval_ns: 1500}
    - {id: nic0, impl: nic, address: 0, mtu_bytes: 4000, nic: &nic {timeout_us: 20}}
    - {id: nic1, impl: nic, address: 1, mtu_bytes: 4000, nic: *nic}
    - {id: nic2, impl: nic, address: 2, mtu_bytes: 4000, nic: *nic}
    - {id: cable, impl: probabilistic, drop_probability: 0.005}
    - {id: tor, impl: switch, arrival: last_bit, switch: {preset_id: tor_400g_32port, num_ports: 3}}
    - {id: accelerator, impl: behavioral, service_ns: 600, latency_ns: 40}
    - {id: done, impl: sink}
  edges:
    - {from: client0.out, to: nic0.in}
    - {from: client1.out, to: nic1.in}
    - {from: nic1.tx, to: cable.in}
    - {from: accelerator.out, to: done.in}
  subgraphs:
    - {id: host0, nodes: [client0, nic0]}
    - {id: host1, nodes: [client1, nic1, cable]}
    - {id: network, nodes: [tor]}
    - {id: server, nodes: [nic2]}
    - {id: chip, mode: tick, tick_period_ns: 4, nodes: [accelerator, done]}
  channels:
    - {from: nic0.tx, to: tor.in0, base_latency_ns: 500}
    - {from: cable.out, to: tor.in1, base_latency_ns: 500}
    - {from: nic2.tx, to: tor.in2, base_latency_ns: 500}
    - {from: tor.out0, to: nic0.rx, base_latency_ns: 500}
    - {from: tor.out1, to: nic1.rx, base_latency_ns: 500}
    - {from: tor.out2, to: nic2.rx, base_latency_ns: 500}
    - {from: nic2.out, to: accelerator.in, base_latency_ns: 150, capacity: 4}
---
graph:
  nodes:
    - {id: sender, impl: trace_source, times_ns: [100]}
    - {id: receiver, impl: sink}
  subgraphs:
    - {id: software, mode: event, nodes: [sender]}
    - {id: chip, mode: tick, tick_period_ns: 10, nodes: [receiver]}
  channels:
    - {from: sender.out, to: receiver.in, base_latency_ns: 3}
---
graph:
  nodes:
    - {id: done, impl: sink}
    - {id: stage, impl: behavioral}
    - {id: sender, impl: source, count: 20, interval_ns: 7}
  subgraphs:
    - {id: quick, mode: tick, tick_period_ns: 4, nodes: [sender]}
    - {id: slow, mode: tick, tick_period_ns: 10, nodes: [stage, done]}
  edges:
    - {from: stage.out, to: done.in}
  channels:
    - {from: sender.out, to: stage.in, base_latency_ns: 23, time_alignment: FloorToTick, capacity: 2}
---
graph:
  nodes:
    - {id: done, impl: sink}
    - {id: second, impl: behavioral}
    - {id: first, impl: behavioral}
    - {id: sender, impl: source, count: 20, interval_ns: 7}
  edges:
    - {from: first.out, to: second.in}
  channels:
    - {from: sender.out, to: first.in}
    - {from: second.out, to: done.in, base_latency_ns: 2, delay_model: {type: uniform, min_ns: 1, max_ns: 4}}
