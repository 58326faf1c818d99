# Peruyero, Juan and Riera: does simulation find a better order than the best one at mean times?
# The times are exponential, as the paper's figures are. Results: docs/research/studies.md.
#
# Full size, 1,350 searches: taillard:1-90, seeds 1-15, and for sim-gneh param.iterations: 100000.
format: flowcast-design/1
name: sim-gneh on Taillard's shops
instances:
  - taillard:1-2,11-12,21-22,31-32,41-42,51-52,61-62,71-72,81-82
options:
  times: exponential
  objective: mean:makespan
factors:
  method:
    neh: {method: neh, objective: "nominal:makespan"}
    sim-gneh: {method: sim-gneh, effort: 0.25}
responses:
  - mean:makespan
  - against the best at mean times: mean:makespan / deterministic.mean:makespan
  - width of the bracket: deterministic.mean:makespan / deterministic.nominal:makespan
  - above the lower end: mean:makespan / deterministic.nominal:makespan
