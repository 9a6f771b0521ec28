# 30 ns to receive, 28 ns of pipeline and 30 ns to send: completion_ns is 88.
switch: {preset_id: tor_400g_32port}
traffic:
  flows: [{from: 0, to: 1, bytes: 1500}]
