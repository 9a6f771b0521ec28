# Two racks of four boards, whose chips share a link.
fabric:
  topology: {racks_per_pod: 2, boards_per_rack: 4, chips_per_board: 2}
  link: {latency_ns: 100}
traffic: {collective: {op: all_reduce, bytes: 800000}}
