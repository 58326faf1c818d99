package method

import (
	"github.com/flowcast/flowcast/internal/engine/method/auto"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/objective"
)

const mostRuns, mostSteps = 1e6, 1e9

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

// paperFeatures holds the rules of a timetable that the published methods and their baselines can plan with.
const paperFeatures = model.ParallelMachines | model.SkippedStages | model.RunningJobs | model.BusyMachines |
	model.Releases | model.SetupTimes

// catalogue begins with our own search. The published methods come before their baselines.
var catalogue = []*Method{
	{
		Name: "auto", Summary: "flowcast's own search; the default",
		Objectives: aims(objective.Mean(objective.Makespan)),
		Supports:   model.TextbookShop | model.RealShop,
		Resumes:    true, Replans: true, MakesLists: true, Enumerates: true, takesAnyData: true,
		Share: 1 - search.SelectShare, solve: auto.Solve,
	},
	published(simGNEH, Method{
		Name: "sim-gneh", Summary: "biased-random NEH with a descent, each order simulated", Paper: "Peruyero, Juan and Riera",
		Objectives: aims(objective.Mean(objective.Makespan)), Supports: paperFeatures, oneObjective: true, movesAtMeans: true,
		Params: append(simulations(1000, 100000),
			count(iterations, 0, 0, mostSteps, "orders to build, in place of the usual work; 0 leaves the end to the budget")),
	}),
	published(simILS, Method{
		Name: "sim-ils", Summary: "iterated local search that simulates its improvements", Paper: "Hatami et al. 2018",
		Objectives: aims(objective.Mean(objective.Makespan)), Supports: paperFeatures, oneObjective: true, movesAtMeans: true,
		Params: append(simulations(600, 1000), count(listSize, 10, 1, 1000, "the best orders that are kept for the long simulation")),
	}),
	published(graspPAES, Method{
		Name: "grasp-paes", Summary: "GRASP with two alternating rules and a PAES archive", Paper: "González-Neira and Montoya-Torres 2019",
		Objectives: aims(objective.Mean(objective.Makespan), objective.Mean(objective.Tardiness)),
		Supports:   paperFeatures, needs: model.DueDates, Params: graspParams,
	}),
	published(mcSimGRASP, Method{
		Name: "mc-sim-grasp", Summary: "GRASP for due dates and importance with a PAES archive", Paper: "González-Neira et al. 2021",
		Objectives: aims(objective.Mean(objective.EarlinessTardiness), objective.SD(objective.EarlinessTardiness),
			objective.Mean(objective.CustomerImportance), objective.Mean(objective.ProductImportance)),
		Supports: paperFeatures, needs: model.DueDates, Params: graspParams,
	}),
	published(nsga2, Method{
		Name: "nsga2", Summary: "the genetic algorithm NSGA-II with each order simulated", Paper: "after Deb et al. 2002",
		Objectives: aims(objective.Mean(objective.Tardiness), objective.SD(objective.Tardiness)), Supports: paperFeatures,
		Params: append([]Param{
			count(population, 60, 2, 10000, "the orders in a generation"),
			share(crossover, 0.8, "the probability that two parents are crossed"),
			share(mutation, 0.1, "the probability that a child has one job shifted"),
			count(generations, 100, 0, mostSteps, "the generations after the first population"),
		}, sampling(0.05)...),
	}),
	published(neh, Method{
		Name: "neh", Summary: "the jobs, longest first, each put at its best place", Paper: "Nawaz, Enscore and Ham 1983",
		Objectives: aims(objective.Nominal(objective.Makespan)), Supports: paperFeatures, oneObjective: true, movesAtMeans: true,
	}),
	published(nehEDD, Method{
		Name: "neh-edd", Summary: "the jobs, earliest due date first, each put at its best place",
		Objectives: aims(objective.Nominal(objective.Tardiness)), Supports: paperFeatures, oneObjective: true, movesAtMeans: true,
		needs: model.DueDates,
	}),
	published(edd, Method{
		Name: "edd", Summary: "earliest due date first",
		Objectives: aims(objective.Mean(objective.Tardiness)), Supports: paperFeatures, Rule: true, needs: model.DueDates,
	}),
	published(erd, Method{
		Name: "erd", Summary: "earliest release first",
		Objectives: aims(objective.Mean(objective.Flowtime)), Supports: paperFeatures, Rule: true,
	}),
	published(ens2, Method{
		Name: "ens2", Summary: "neh-edd, then swaps of two jobs while one helps", Paper: "Kim, Lim and Park 1996",
		Objectives: aims(objective.Nominal(objective.Tardiness)), Supports: paperFeatures, oneObjective: true, needs: model.DueDates,
		Params: []Param{count(shortRuns, 1000, 1, mostRuns, "runs that judge a swap, unless the objective is nominal")},
	}),
	published(exhaustive, Method{
		Name: "exhaustive", Summary: "every order of a shop of up to 10 jobs",
		Objectives: aims(objective.Mean(objective.Makespan)), Supports: search.OneOrder, Enumerates: true, mostJobs: 10,
		Params: simulations(1000, 100000),
	}),
}
