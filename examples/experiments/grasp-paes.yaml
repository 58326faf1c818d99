# González-Neira and Montoya-Torres (2019): what moves the ratio of tardiness to makespan at the
# two ends of a front? The shops are generated, since Taillard's have no due dates.
# Results: docs/research/studies.md.
#
# Full size, 120 searches and 240 rows: seeds 1-10 for the instances, and a time of n·m seconds.
format: flowcast-design/1
name: grasp-paes, makespan against tardiness
instances:
  - generate: {tardiness-factor: 0.4, due-range: 0.6}
    seeds: 1-6
    name: shop
options:
  method: grasp-paes
  objective: ["mean:makespan", "mean:tardiness"]
  effort: 0.04
  runs: 2000
factors:
  generate.jobs: [20, 50]
  generate.stages: [5, 10, 20]
  times: ["lognormal:vmr=2", "lognormal:cv=0.25"]
responses: [nps, mid]
fronts:
  extremes: all
  responses:
    - tardiness over makespan: mean:tardiness / mean:makespan
    - mean:makespan
    - mean:tardiness
