// Package auto is our own search. At fixed times it is an iterated greedy search; under
// uncertain times it anneals a population of orders on ever more scenarios. On a small
// shop it tries every order. docs/research/search.md describes it.
package auto

import (
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/search"
)

// Solve searches until the budget is spent or the context ends. Its finalists are
// distinct, and the shop's own order, after the frozen jobs, is among them.
func Solve(ctx context.Context, p search.Problem) (search.Outcome, error) {
	r, err := newRun(ctx, p)
	if err != nil {
		return search.Outcome{}, err
	}
	outcome, small, err := r.enumerate()
	if !small && err == nil {
		outcome, err = r.improve()
	}
	if err != nil {
		return search.Outcome{}, err
	}
	return r.conclude(outcome), nil
}

// improve searches a shop that has too many orders to try them all.
func (r *run) improve() (search.Outcome, error) {
	if len(r.Objectives) > 1 {
		return r.front()
	}
	g := r.all()
	if err := r.drawFor(g, 1); err != nil {
		return search.Outcome{}, err
	}
	best := r.minimise(g, nil, r.left())
	return search.Outcome{Finalists: ordersOf(best), Optimal: !r.sampled(g) && r.meetsBound(g, best[0].order)}, nil
}

// minimise spends a share of the budget on one goal, from the given orders or else
// from scratch. It returns good orders, the best first.
func (r *run) minimise(g goal, starts [][]int32, share float64) []scored {
	if !r.sampled(g) {
		return r.greedy(g, starts, share)
	}
	return r.anneal(g, starts, share)
}

// conclude adds to the finalists the orders that the plan must not be worse than.
func (r *run) conclude(outcome search.Outcome) search.Outcome {
	const fewBest = 2
	found, single := outcome.Finalists, len(r.Objectives) == 1
	outcome.Found = found
	if single {
		outcome.Found = found[:min(len(found), fewBest)]
	}
	// A front that was searched for to the end has taken in the known orders.
	var known [][]int32
	if single || r.Stopped() {
		known = r.Known
	}
	own := [][]int32{r.SettledFirst(r.Model.Listed())}
	// Of equal orders the first is chosen.
	switch {
	case len(r.Earlier) == 0:
		outcome.Finalists = slices.Concat(own, found, known)
	case outcome.Optimal || outcome.Enumerated && !r.sampled(r.all()):
		// Moves are undone in ticks, which may hide a loss.
		outcome.Finalists = slices.Concat(r.nearEarlier(found), found, own)
	case r.Stopped():
		outcome.Finalists = slices.Concat(r.nearEarlier(found), known, own)
	default:
		outcome.Finalists = slices.Concat(r.nearEarlier(found), own)
	}
	outcome.Finalists = search.Distinct(outcome.Finalists)
	outcome.Optimal = outcome.Optimal && !search.Sampled(r.Whole(), r.Objectives)
	outcome.Work = r.Counted()
	return outcome
}
