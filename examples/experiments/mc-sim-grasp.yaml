# González-Neira, Montoya-Torres and Jiménez (2021): how do the laws of times and setups, their
# spread and the planner's weights move four objectives? The shops are generated, and the weights
# are ours. Results: docs/research/studies.md.
#
# Full size, 6,480 searches and 51,840 rows: 10 shops for each of 20, 50 and 100 jobs, 5, 10 and 20
# stages, and max-setup 49 and 124; also cv=0.4; eight vectors of weights; a time of n·m seconds.
format: flowcast-design/1
name: mc-sim-grasp, four objectives under uncertain times and setups
instances:
  - generate: {jobs: 20, stages: 5, max-setup: 49, tardiness-factor: 0.4, levels: 5}
    seeds: 1-3
    name: short-setups
  - generate: {jobs: 20, stages: 5, max-setup: 124, tardiness-factor: 0.4, levels: 5}
    seeds: 4-6
    name: long-setups
options:
  method: mc-sim-grasp
  objective: ["mean:earliness-tardiness", "sd:earliness-tardiness", "mean:customer-importance", "mean:product-importance"]
  effort: 0.05
  runs: 2000
factors:
  times: ["uniform:cv=0.3", "lognormal:cv=0.3", "uniform:cv=0.5", "lognormal:cv=0.5"]
  setups: ["uniform:cv=0.3", "lognormal:cv=0.3", "uniform:cv=0.5", "lognormal:cv=0.5"]
responses: [nps, mid, sns]
fronts:
  weights:
    punctual: [5, 1, 1, 1]
    steady: [1, 5, 1, 1]
    customers: [1, 1, 5, 1]
    products: [1, 1, 1, 5]
