name: two racks
racks_per_pod: 2
boards_per_rack: 2
chips_per_board: 2
switches:
  - {name: left, location: {pod: 0, rack: 0}}
  - {name: right, location: {pod: 0, rack: 1}, preset_id: tor_400g_32port}
  - {name: top, location: {pod: 0}}
