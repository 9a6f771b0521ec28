name: My switch
duts: [arbiter.yaml]
scenarios:
  - {file: incast.yaml, layers: [1, 2]}
not_checked: [Multicast.]
