package method

import (
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/objective"
)

// The names of the parameters.
const (
	iterations  = "iterations"
	shortRuns   = "runs"
	finalRuns   = "final-runs"
	listSize    = "list"
	alpha       = "alpha"
	archiveSize = "archive"
	gridDepth   = "depth"
	precision   = "precision"
	minRuns     = "min-runs"
	maxRuns     = "max-runs"
	population  = "population"
	crossover   = "crossover"
	mutation    = "mutation"
	generations = "generations"
)

const mostRuns, mostSteps = 1e6, 1e9

func count(name string, usual, least, most float64, doc string) Param {
	return Param{Name: name, Default: usual, Doc: doc, Min: least, Max: most, Whole: true}
}

func share(name string, usual float64, doc string) Param {
	return Param{Name: name, Default: usual, Doc: doc, Max: 1}
}

func simulations(short, final float64) []Param {
	return []Param{
		count(shortRuns, short, 1, mostRuns, "runs of each short simulation"),
		count(finalRuns, final, 1, mostRuns, "runs of the long simulation that picks among the finalists"),
	}
}

func sampling(within float64) []Param {
	return []Param{
		share(precision, within, "runs are added until the 95 % interval is within this share of each mean"),
		count(minRuns, 30, 1, mostRuns, "the fewest runs for an order"),
		count(maxRuns, 5000, 1, mostRuns, "the most runs for an order"),
	}
}

var graspParams = append([]Param{
	share(alpha, 0.1, "the share of a rule's range within which a job is a candidate"),
	count(archiveSize, 100, 1, 10000, "the most orders in the archive"),
	count(gridDepth, 4, 1, 64/mostObjectives, "how often the grid halves each objective's range"),
}, sampling(0.01)...)

func aims(objectives ...objective.Objective) []objective.Objective { return objectives }

var own = &Method{
	Name: "auto", Summary: "flowcast's own search; the default", Objectives: aims(objective.Mean(objective.Makespan)),
	Resumes: true, Replans: true, Enumerates: true, Share: 1 - search.SelectShare,
}

var methods = []*Method{
	{
		Name: "sim-gneh", Summary: "biased-random NEH with a descent, each order simulated",
		Paper:      "Peruyero, Juan and Riera",
		Objectives: aims(objective.Mean(objective.Makespan)), single: true, steered: true, Share: 1, solve: simGNEH,
		Params: append(simulations(1000, 100000),
			count(iterations, 0, 0, mostSteps, "orders to build, in place of the usual work; 0 leaves the end to the budget")),
	},
	{
		Name: "sim-ils", Summary: "iterated local search that simulates its improvements",
		Paper:      "Hatami et al. 2018",
		Objectives: aims(objective.Mean(objective.Makespan)), single: true, steered: true, Share: 1, solve: simILS,
		Params: append(simulations(600, 1000), count(listSize, 10, 1, 1000, "the best orders that are kept for the long simulation")),
	},
	{
		Name: "grasp-paes", Summary: "GRASP with two alternating rules and a PAES archive",
		Paper:      "González-Neira and Montoya-Torres 2019",
		Objectives: aims(objective.Mean(objective.Makespan), objective.Mean(objective.Tardiness)),
		Params:     graspParams, needsDue: true, Share: 1, solve: graspPAES,
	},
	{
		Name: "mc-sim-grasp", Summary: "GRASP for due dates and importance with a PAES archive",
		Paper: "González-Neira et al. 2021",
		Objectives: aims(objective.Mean(objective.EarlinessTardiness), objective.SD(objective.EarlinessTardiness),
			objective.Mean(objective.CustomerImportance), objective.Mean(objective.ProductImportance)),
		Params: graspParams, needsDue: true, Share: 1, solve: mcSimGRASP,
	},
	{
		Name: "nsga2", Summary: "the genetic algorithm NSGA-II with each order simulated",
		Paper:      "after Deb et al. 2002",
		Objectives: aims(objective.Mean(objective.Tardiness), objective.SD(objective.Tardiness)), Share: 1, solve: nsga2,
		Params: append([]Param{
			count(population, 60, 2, 10000, "the orders in a generation"),
			share(crossover, 0.8, "the probability that two parents are crossed"),
			share(mutation, 0.1, "the probability that a child has one job shifted"),
			count(generations, 100, 0, mostSteps, "the generations after the first population"),
		}, sampling(0.05)...),
	},
	{
		Name: "neh", Summary: "the jobs, longest first, each put at its best place",
		Paper:      "Nawaz, Enscore and Ham 1983",
		Objectives: aims(objective.Nominal(objective.Makespan)), single: true, steered: true, Share: 1, solve: neh,
	},
	{
		Name: "neh-edd", Summary: "the jobs, earliest due date first, each put at its best place",
		Objectives: aims(objective.Nominal(objective.Tardiness)), single: true, steered: true, needsDue: true, Share: 1, solve: nehEDD,
	},
	{
		Name: "edd", Summary: "earliest due date first",
		Objectives: aims(objective.Mean(objective.Tardiness)), needsDue: true, Rule: true, Share: 1, solve: edd,
	},
	{
		Name: "erd", Summary: "earliest release first",
		Objectives: aims(objective.Mean(objective.Flowtime)), Rule: true, Share: 1, solve: erd,
	},
	{
		Name: "ens2", Summary: "neh-edd, then swaps of two jobs while one helps",
		Paper:      "Kim, Lim and Park 1996",
		Objectives: aims(objective.Nominal(objective.Tardiness)), single: true, needsDue: true, Share: 1, solve: ens2,
		Params: []Param{count(shortRuns, 1000, 1, mostRuns, "runs that judge a swap, unless the objective is nominal")},
	},
	{
		Name: "exhaustive", Summary: "every order of a shop of up to 10 jobs",
		Objectives: aims(objective.Mean(objective.Makespan)), Enumerates: true, mostJobs: 10, Share: 1, solve: exhaustive,
		Params: simulations(1000, 100000),
	},
}
