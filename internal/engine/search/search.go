// Package search is the frame in which every method looks for good orders. A method gets a Problem,
// spends its budget through a Run, and returns an Outcome, whose finalists Rescore and Best then
// choose from. Package method lists the methods, and docs/research/search.md describes the frame.
package search

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/objective"
)

// Problem says what to search for.
type Problem struct {
	// Source is the shop as package reduce gives it.
	Source *scenario.Source
	// Truth is the shop itself. Nil means Source.
	Truth *scenario.Source
	// Start holds back all of Truth's work that has not begun. In Source it is time 0.
	Start float64
	// Ahead are the jobs that package reduce puts first.
	Ahead []int32
	// LongSetup is the least setup that dwarfs the other times, as one for a forbidden pair does. 0 means none.
	LongSetup float64

	// ListsUntil, if above 0, makes the banks those for lists, which reach about that time.
	ListsUntil float64

	Objectives []objective.Objective
	// Params are the method's parameters. Those that keep their defaults may be left out.
	Params map[string]float64
	// Frozen are the jobs that come first, in that order, after those that are Ahead.
	Frozen []int32
	// Earlier is an earlier plan to start from and stay near. It may lack some jobs.
	Earlier []int32
	// Known is the Found of a shorter search for the same problem, which this one goes on from.
	Known [][]int32

	Budget budget.Budget
	// Effort multiplies a count of generations or iterations. It is 0 with a time budget.
	Effort  float64
	Seed    uint64
	Kernels *kernel.Set
	Threads int
	// Factories is the number of such problems that must all answer a stop together; 0 means 1.
	Factories int
	// Progress, if set, gets the share of the budget spent and the best order so
	// far, with its first objective. Calls never overlap.
	Progress func(done float64, order []int32, value float64)
}

// Outcome is what a method found.
type Outcome struct {
	// Finalists are the orders to choose from, on other scenarios.
	Finalists [][]int32
	// Found is what a longer search can go on from: the best orders, or the front.
	Found [][]int32
	// Bracket holds the two finalists of sim-gneh: its best order at mean times, and
	// its best in the short simulations. It is nil for other methods.
	Bracket [][]int32
	// Optimal says that the finalists hold the best order, or the whole front, in the exact times of Truth.
	Optimal bool
	// Enumerated says that every order was tried.
	Enumerated bool
	// Finished says that the method ended by its own rule, so that a larger budget
	// would change nothing. A count of generations or iterations is a budget.
	Finished bool
	// Work is the work that our own search counted.
	Work float64
}

// OneOrder holds the features under which a plan is one order of the jobs and nothing more.
// Only under these does trying every order prove an optimum.
const OneOrder = model.ParallelMachines | model.SkippedStages | model.RunningJobs | model.BusyMachines |
	model.Releases | model.SetupTimes

// Whole returns the shop itself, as it was before package reduce changed it.
func (p *Problem) Whole() *scenario.Source { return cmp.Or(p.Truth, p.Source) }

// Unreduced says that Source is the shop itself, so that what is exact on it is exact in Truth.
func (p *Problem) Unreduced() bool { return p.Source == p.Whole() && p.Start == 0 && len(p.Ahead) == 0 }

// Sampled says whether any of the objectives depends on scenarios.
func Sampled(src *scenario.Source, objectives []objective.Objective) bool {
	uncertain := func(o objective.Objective) bool { return o.Statistic != objective.StatNominal }
	return !src.Fixed() && slices.ContainsFunc(objectives, uncertain)
}

// Nominal returns the objectives' measures at mean times.
func Nominal(objectives []objective.Objective) (nominal []objective.Objective) {
	for _, o := range objectives {
		nominal = append(nominal, objective.Nominal(o.Measure))
	}
	return nominal
}
