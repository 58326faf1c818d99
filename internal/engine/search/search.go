// Package search looks for good orders. At fixed times it is an iterated greedy
// search; under uncertain times it anneals a population of orders on ever more
// scenarios. docs/search.md describes it.
package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/objective"
)

// Problem says what to search for.
type Problem struct {
	// Source is the shop as package reduce gives it, and Truth the shop itself. A nil Truth means Source.
	Source, Truth *scenario.Source
	// Start holds back all of Truth's work that has not begun. In Source it is time 0.
	Start float64
	// Ahead and LongSetup are as package reduce gives them. A LongSetup of 0 means none.
	Ahead     []int32
	LongSetup float64

	Objectives []objective.Objective
	Kernels    *kernel.Set
	Budget     budget.Budget
	Seed       uint64
	Threads    int
	// Effort multiplies a count of generations or iterations. It is 0 with a time budget.
	Effort float64
	// Params are the method's parameters. Those that keep their defaults may be left out.
	Params map[string]float64
	// Frozen are the jobs that come first, in that order, after those that are Ahead.
	Frozen []int32
	// Earlier is an earlier plan to start from and stay near. It may lack some jobs.
	Earlier []int32
	// Factories is the number of such problems that must all answer a stop together; 0 means 1.
	Factories int
	// Known is the Found of a shorter search for the same, which this one goes on from.
	Known [][]int32
	// Progress, if set, gets the share of the budget spent and the best order so
	// far, with its first objective. Calls never overlap.
	Progress func(done float64, order []int32, value float64)

	// neverEnumerate lets a test hold the search itself against enumeration.
	neverEnumerate bool
}

// Outcome is what a search found.
type Outcome struct {
	// Finalists are distinct orders, to be chosen from on other scenarios.
	Finalists [][]int32
	// Found is what a longer search can go on from: the best orders, or the front.
	Found [][]int32
	// Optimal says that the finalists hold the best order, or the whole front, in exact times.
	Optimal bool
	// Enumerated says that every order was tried.
	Enumerated bool
	// Finished says that the method ended by its own rule, so that a larger budget
	// would change nothing. A count of generations or iterations is a budget.
	Finished bool
	// Bracket holds the two finalists of sim-gneh: its best order at mean times, and
	// its best in the short simulations. It is nil for other methods.
	Bracket [][]int32
	// Work is what all streams counted.
	Work float64
}

// Run searches until the budget is spent or the context ends. It always returns
// some finalist, and the shop's own order, after the frozen jobs, is among them.
func Run(ctx context.Context, p Problem) (Outcome, error) {
	r, err := newRun(ctx, p)
	if err != nil {
		return Outcome{}, err
	}
	outcome, small, err := r.enumerate()
	switch {
	case small || err != nil:
	case len(p.Objectives) == 1:
		outcome, err = r.single()
	default:
		outcome, err = r.front()
	}
	if err != nil {
		return Outcome{}, err
	}
	return r.conclude(outcome), nil
}

// conclude adds to the finalists the orders that the plan must not be worse than.
func (r *run) conclude(outcome Outcome) Outcome {
	const fewBest = 2
	found := outcome.Finalists
	if outcome.Found = found; len(r.Objectives) == 1 {
		outcome.Found = found[:min(len(found), fewBest)]
	}
	// A front that was searched for to the end has taken in the known orders.
	var known [][]int32
	if len(r.Objectives) == 1 || r.ctx.Err() != nil {
		known = r.Known
	}
	own := [][]int32{r.settledFirst(r.model.Listed())}
	// Of equal orders the first is chosen.
	switch {
	case len(r.Earlier) == 0:
		outcome.Finalists = slices.Concat(own, found, known)
	case outcome.Optimal || outcome.Enumerated && !r.sampled(r.all()):
		// Moves are undone in ticks, which may hide a loss.
		outcome.Finalists = slices.Concat(r.stayNear(found), found, own)
	case r.ctx.Err() != nil:
		outcome.Finalists = slices.Concat(r.stayNear(found), known, own)
	default:
		outcome.Finalists = slices.Concat(r.stayNear(found), own)
	}
	outcome.Finalists = distinct(outcome.Finalists)
	outcome.Optimal = outcome.Optimal && !Sampled(r.truthSource(), r.Objectives)
	outcome.Work = float64(r.counted.Load())
	return outcome
}

func (p *Problem) truthSource() *scenario.Source { return cmp.Or(p.Truth, p.Source) }

func (r *run) single() (Outcome, error) {
	g := goal{r.Objectives, []float64{1}}
	if err := r.drawFor(g, 1); err != nil {
		return Outcome{}, err
	}
	found := r.minimise(g, nil, r.left())
	return Outcome{Finalists: ordersOf(found), Optimal: !r.sampled(g) && r.unbeatable(g, found[0].order)}, nil
}

// minimise spends a share of the budget on one goal, from the given orders or else
// from scratch. It returns good orders, the best first.
func (r *run) minimise(g goal, starts [][]int32, share float64) []found {
	if !r.sampled(g) {
		return r.greedy(g, starts, share)
	}
	return r.anneal(g, starts, share)
}
