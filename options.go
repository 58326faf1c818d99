package flowcast

import (
	"time"

	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// Options says what to aim for and how hard to try. The zero value minimises
// the expected makespan with a budget that fits the shop.
type Options struct {
	// Objectives are minimised. Two to four give a Pareto front.
	Objectives []objective.Objective `json:"objectives,omitempty"`
	// Weights say how much each objective counts in the pick from a front. They
	// are 0 or more, and only their ratios matter. None means equal weights.
	Weights []float64 `json:"weights,omitempty"`
	// Comparisons give the weights by the analytic hierarchy process, in place of
	// Weights. Comparisons[i][j] says how many times as much objective i matters
	// as objective j, from 1/9 to 9, and Comparisons[j][i] is its reciprocal.
	Comparisons [][]float64 `json:"comparisons,omitempty"`
	// FrontSize is the most plans that a front is thinned to; 0 means 20.
	FrontSize int `json:"front_size,omitempty"`
	// Freeze names the jobs that stay first, in that order, as Plan.Sequence does.
	// They are first in every list that holds them, and only jobs that are under way come before them.
	Freeze []string `json:"freeze,omitempty"`
	// From is the Sequence of an earlier plan. The search starts from it and moves jobs
	// only for a gain. Jobs may have been added or removed since.
	From []string `json:"from,omitempty"`
	// FromLists is the Lists of that plan, and needs From. Under a Dispatch that makes lists, they are
	// fitted to the shop as it is now, and kept unless others are clearly better.
	FromLists []List `json:"from_lists,omitempty"`
	// Dispatch says what kind of plan to make; "" means DispatchArrival, or DispatchBest for a shop with speeds, hours
	// for machines, dated exceptions, last families, waits, routes or jobs after jobs. Evaluate puts each
	// sequence in every list, under this rule, and takes DispatchBest as DispatchPriority.
	Dispatch Dispatch `json:"dispatch,omitempty"`
	// Method names the algorithm; "" means "auto", our own search. [Methods] lists the
	// others. Without Objectives a method takes those of its paper.
	Method string `json:"method,omitempty"`
	// Params sets a method's parameters by name; the rest keep the paper's values.
	Params map[string]float64 `json:"params,omitempty"`
	// Effort multiplies the default amount of search work; 0 means 1. The same
	// shop, seed and effort give the same result on one platform.
	Effort float64 `json:"effort,omitempty"`
	// Time bounds the search by the clock, in place of Effort.
	Time time.Duration `json:"time_ns,omitempty"`
	// Seed picks the random numbers; 0 means 1.
	Seed uint64 `json:"seed,omitempty"`
	// Runs is the number of fresh scenarios behind the figures. 0 means as many
	// as give ±0.1 %, up to a cap set by the shop's size.
	Runs int `json:"runs,omitempty"`
	// Confidence is the probability at which a promised finish holds, and at which
	// the Deadline is met; 0 means 0.9.
	Confidence float64 `json:"confidence,omitempty"`
	// Deadline, if set, asks for each factory's latest start. Objectives is then
	// best left empty. With the nominal or the mean makespan, the only others that
	// it allows, the starts are set by that figure and not by Confidence.
	// It is in the whole shop's time: see [Result.CalendarTime].
	Deadline *float64 `json:"deadline,omitempty"`
	// DeadlineDate stands in place of Deadline, for a shop with a start. A day alone
	// means the end of that working day in each factory. A result records both.
	DeadlineDate shop.Date `json:"deadline_date,omitempty"`
	// Allocation shares the risk of missing the Deadline; "" means AllocateBest.
	Allocation Allocation `json:"allocation,omitempty"`
	// Threads limits the cores in use; 0 means all.
	Threads int `json:"-"`
	// Progress, if set, is called now and then during the search, never from
	// two goroutines at once. It should return quickly.
	Progress func(Progress) `json:"-"`
}

// forEngine gives the options in the engine's form. Progress goes to the solver by itself.
func (o Options) forEngine() task.Options {
	return task.Options{
		Objectives: o.Objectives, Weights: o.Weights, Comparisons: o.Comparisons, FrontSize: o.FrontSize, Freeze: o.Freeze, From: o.From,
		Method: o.Method, Params: o.Params, Effort: o.Effort, Time: o.Time, Seed: o.Seed, Runs: o.Runs, Confidence: o.Confidence,
		Deadline: o.Deadline, DeadlineDate: o.DeadlineDate, Allocation: string(o.Allocation), Dispatch: string(o.Dispatch),
		FromLists: listsForEngine(o.FromLists), Threads: o.Threads,
	}
}

// recordedOptions gives the options in force, as a result records them.
func recordedOptions(t *task.Task) Options {
	o := Options{
		Objectives: t.Objectives, Weights: t.Weights, Comparisons: t.Comparisons, FrontSize: t.FrontSize, Freeze: t.Freeze, From: t.From,
		Method: t.Method, Params: t.Params, Effort: t.Effort, Time: t.Time, Seed: t.Seed, Runs: t.Runs, Confidence: t.Confidence,
		Deadline: t.Deadline, DeadlineDate: t.DeadlineDate, Allocation: Allocation(t.Allocation), Dispatch: Dispatch(t.Dispatch),
		FromLists: listsFromEngine(t.FromLists),
	}
	if t.ByRisk {
		o.Objectives = nil
	}
	return o
}

// Allocation is a way to share the risk of missing a deadline among factories.
type Allocation string

// The allocations.
const (
	AllocateBest  Allocation = "best"  // so that the lead times, by holding cost, sum to the least
	AllocateEqual Allocation = "equal" // the probability p^(1/f) for each of f factories
)

// ChooseOptions says how to pick again from a front. Its fields are as in
// [Options], so the zero value gives equal weights.
type ChooseOptions struct {
	Weights     []float64
	Comparisons [][]float64
	Threads     int
}

// Progress is the state of a running search.
type Progress struct {
	// Done is the share of the budget that is spent, from 0 to 1.
	Done float64
	// Factory names the factory that Sequence and Value are for, where the shop has factories.
	Factory string
	// Sequence is the best order so far. While lists are searched for, it is the one that they began with.
	Sequence []string
	// Value is its first objective on the search's own scenarios. It flatters
	// the order, and is no forecast.
	Value float64
}
