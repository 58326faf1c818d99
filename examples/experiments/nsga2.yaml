# The study of hybrid flow shops by NSGA-II: the mean and sd of tardiness against three baselines,
# by shop condition, law and spread. The shops are generated. Results: docs/research/studies.md.
#
# Full size, 48 searches by nsga2: one shop for each of 10 and 20 jobs with 2 and 3 stages, also
# cv=0.25, and effort 1, which is 100 generations. The paper's tuning is a further 320 searches at fixed
# times: 10 shops, 2 seeds, and the factors param.population [60, 100], param.crossover [0.8, 0.9],
# param.mutation [0.1, 0.2] and param.generations [50, 100].
format: flowcast-design/1
name: nsga2 on hybrid flow shops
instances:
  - {name: 10x2, generate: {jobs: 10, stages: 2, machines: 2}, seeds: 1-2}
  - {name: 10x3, generate: {jobs: 10, stages: 3, machines: 2}, seeds: 3-4}
  - {name: 20x2, generate: {jobs: 20, stages: 2, machines: 2}, seeds: 5}
  - {name: 20x3, generate: {jobs: 20, stages: 3, machines: 2}, seeds: 6}
options:
  runs: 2000
factors:
  method:
    nsga2: {method: nsga2, objective: ["mean:tardiness", "sd:tardiness"], effort: 0.25}
    ens2: {method: ens2}
    neh-edd: {method: neh-edd}
    erd: {method: erd}
  condition:
    low: {generate.tardiness-factor: 0.2, generate.due-range: 0.2, generate.release-range: 0.2}
    high: {generate.tardiness-factor: 0.6, generate.due-range: 0.6, generate.release-range: 0.6}
  law:
    uniform 0.05: {times: "uniform:cv=0.05", releases: "uniform:cv=0.05"}
    lognormal 0.05: {times: "lognormal:cv=0.05", releases: "lognormal:cv=0.05"}
    uniform 0.4: {times: "uniform:cv=0.4", releases: "uniform:cv=0.4"}
    lognormal 0.4: {times: "lognormal:cv=0.4", releases: "lognormal:cv=0.4"}
responses: ["mean:tardiness", "sd:tardiness", nps, mid, sns]
fronts:
  extremes: all
  responses: ["mean:tardiness", "sd:tardiness"]
