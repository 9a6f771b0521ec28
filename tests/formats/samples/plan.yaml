name: A plan
scenarios: [sound.yaml, {file: sound.yaml, layers: [1, 2]}]
golden: .
not_checked: [power]
