# Does searching on scenarios beat a published method and a classic heuristic?
# 36 runs, about 10 s on one core. The budget is effort, so the results repeat.
#
#   flowcast experiment run examples/experiments/quick.yaml --dir quick
format: flowcast-design/1
name: Three methods under two laws
instances:
  - taillard:1-3
options:
  effort: 0.2
factors:
  method: [auto, sim-ils, neh]
  times: ["lognormal:cv=0.25", exponential]
seeds: 1-2
responses:
  - mean:makespan
  - p90:makespan
