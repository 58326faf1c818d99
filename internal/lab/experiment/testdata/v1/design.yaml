# A design of version 1, and in "record" the folder that it gave. Both must stay readable.
format: flowcast-design/1
name: Kept
instances:
  - shops/*.csv
  - generate: {jobs: 6, stages: 2, tardiness-factor: 0.6}
    seeds: 3
    name: made
options:
  times: lognormal:cv=0.25
  objective: [makespan, tardiness]
  effort: 0.02
  runs: 200
factors:
  search:
    ours: {}
    genetic: {method: nsga2, param.population: 8}
seeds: [1, 5]
timeout: 10m
responses:
  - mean:makespan
  - risk: p90:makespan / mean:makespan
  - hypervolume
fronts:
  extremes: all
  weights: {service: [1, 3]}
  responses: [makespan, tardiness]
