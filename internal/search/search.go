// Package search looks for good orders. At fixed times it is an iterated greedy
// search; under uncertain times it anneals a population of orders on ever more
// scenarios. docs/search.md describes it.
package search

import (
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/budget"
	"github.com/flowcast/flowcast/internal/kernel"
	"github.com/flowcast/flowcast/internal/scenario"
	"github.com/flowcast/flowcast/objective"
)

// Problem says what to search for.
type Problem struct {
	Source     *scenario.Source
	Objectives []objective.Objective
	Kernels    *kernel.Set
	Budget     budget.Budget
	Seed       uint64
	Threads    int
	// Frozen are the jobs that come first, in that order.
	Frozen []int32
	// Earlier is an earlier plan to start from and stay near. It may lack some jobs.
	Earlier []int32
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
	// Optimal says that the finalists hold the best order, or the whole front.
	Optimal bool
	// Enumerated says that every order was tried.
	Enumerated bool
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
	var outcome Outcome
	switch blocks, small := r.canEnumerate(); {
	case small:
		outcome, err = r.enumerate(blocks)
	case len(p.Objectives) == 1:
		outcome, err = r.single()
	default:
		outcome, err = r.front()
	}
	if err == nil && len(p.Earlier) > 0 {
		outcome.Finalists = r.stayNear(outcome.Finalists)
	}
	own := [][]int32{r.frozenFirst(r.model.Listed())}
	if len(p.Earlier) > 0 {
		// Of equal orders the first is chosen.
		outcome.Finalists = distinct(slices.Concat(outcome.Finalists, own))
	} else {
		outcome.Finalists = distinct(slices.Concat(own, outcome.Finalists))
	}
	outcome.Work = float64(r.counted.Load())
	return outcome, err
}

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
