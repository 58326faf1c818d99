format: flowcast-design/1
name: Every key
instances:
  - {file: jobs.csv, name: orders, options: {machines: [1, 2]}}
  - {generate: {jobs: 4, stages: 2, tardiness-factor: 0.6}, seeds: 1-1, name: small}
options: {effort: 0.02, runs: 100, objective: [makespan, tardiness]}
factors:
  times: [exponential]
  search:
    ours: {method: auto}
    genetic: {method: nsga2, param.population: 6, param.generations: 2}
seeds: [1]
responses:
  - mean:makespan
  - risk: p90:makespan / mean:makespan
  - baseline.mean:makespan
  - lower-bound
  - nps
  - hypervolume
  - seconds
fronts:
  extremes: all
  weights: {speed: [3, 1]}
  responses: [mean:makespan, mean:tardiness]
timeout: 30m
