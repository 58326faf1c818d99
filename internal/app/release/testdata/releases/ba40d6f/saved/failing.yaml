format: flowcast-design/1
instances: [taillard:1]
options: {effort: 0.02}
factors:
  method: [auto]
timeout: 1ns
