# Hatami et al. (2018): three objectives for parallel factories, at low and high variance.
# These are the paper's instances 1 to 9. Results: docs/research/studies.md.
#
# Full size, 2,430 searches for each of three probabilities: 18 more instances, grouped in the same
# way from taillard:31-89, also vmr=1, seeds 1-10, and a time of 0.05·n·m seconds for each factory.
format: flowcast-design/1
name: sim-ils on parallel factories
instances:
  - [taillard:1, taillard:2]
  - [taillard:3, taillard:4, taillard:5]
  - [taillard:6, taillard:7, taillard:8, taillard:9]
  - [taillard:11, taillard:12]
  - [taillard:13, taillard:14, taillard:15]
  - [taillard:16, taillard:17, taillard:18, taillard:19]
  - [taillard:21, taillard:22]
  - [taillard:23, taillard:24, taillard:25]
  - [taillard:26, taillard:27, taillard:28, taillard:29]
options:
  method: sim-ils
  effort: 0.05
factors:
  objective: ["nominal:makespan", "mean:makespan", "p90:makespan"]
  variance:
    low: {times: "lognormal:vmr=0.25"}
    high: {times: "lognormal:vmr=1.5"}
responses:
  - mean:makespan
  - p90:makespan
  - mean over nominal: mean:makespan / nominal:makespan
  - p90 over mean: p90:makespan / mean:makespan
