// Package auto is our own search. At fixed times it is an iterated greedy search; under
// uncertain times it anneals a population of orders on ever more scenarios. On a small
// shop it tries every order. docs/research/search.md describes it.
package auto

import (
	"cmp"
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/objective"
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

// run is the state that our own search adds to the frame.
type run struct {
	*search.Run
	// truth is the model of the shop itself.
	truth *model.Model
	// bound is a makespan that no order beats on Model.
	bound float64
	// trueBound is the same on truth, from Start.
	trueBound float64
	// settled are the jobs that come first: those ahead, and then the frozen ones.
	settled []int32
	// updated is the earlier plan with every job in it, if there is one.
	updated []int32
	// rounds counts the rounds so far, so that each has a seed of its own.
	rounds int
}

func newRun(ctx context.Context, p search.Problem) (*run, error) {
	frame, err := search.NewRun(ctx, p)
	if err != nil {
		return nil, err
	}
	r := &run{Run: frame, truth: frame.Whole().Model, bound: frame.Model.LowerBound(), settled: frame.SettledFirst(nil)}
	r.trueBound = r.bound
	if r.truth != r.Model || r.Start > 0 {
		r.trueBound = r.truth.LowerBoundFrom(r.Start)
	}
	if len(r.Earlier) > 0 {
		r.updateEarlier()
	}
	return r, nil
}

// round spends a share of the budget on so many workers, which all aim at one goal.
func (r *run) round(g goal, share float64, workers int, do func(i int, w *worker)) {
	r.Round(r.Moves().Child(r.rounds), share, workers, func(i int, s search.Stream) {
		do(i, &worker{Stream: s, scorer: newScorer(r.Banks, g, &s.Pace.Work), frozen: len(r.settled), reach: r.Model.Jobs})
	})
	r.rounds++
}

// goal is a weighted sum of objectives.
type goal struct {
	objectives []objective.Objective
	weights    []float64
}

// all returns the plain sum of the problem's objectives.
func (r *run) all() goal { return goal{r.Objectives, slices.Repeat([]float64{1}, len(r.Objectives))} }

// nominal returns the goal at mean times. A spread is 0 there, so its measure stands in for it.
func (g goal) nominal() goal { return goal{search.Nominal(g.objectives), g.weights} }

func (r *run) sampled(g goal) bool { return search.Sampled(r.Source, g.objectives) }

// lowerBound returns a value that no order beats at fixed times, given such a makespan.
func (g goal) lowerBound(leastMakespan float64) (bound float64) {
	for i, o := range g.objectives {
		if o.Measure == objective.Makespan && o.Statistic != objective.StatSD {
			bound += g.weights[i] * leastMakespan
		}
	}
	return bound
}

// meetsBound says that an order meets the goal's lower bound in exact times.
func (r *run) meetsBound(g goal, order []int32) bool {
	value := 0.0
	for i, exact := range search.ExactJudge(r.truth, r.Start, g.objectives)(order) {
		value += g.weights[i] * exact
	}
	bound := g.lowerBound(r.trueBound)
	return value <= bound || !search.Differ(value, bound, r.truth.Typical())
}

func newScorer(banks score.Banks, g goal, work *float64) *score.Scorer {
	scorer := score.New(banks, g.objectives, work)
	scorer.Weigh(g.weights)
	return scorer
}

// pricer returns a scorer that can tell prices before the bank is drawn.
func (r *run) pricer(g goal) *score.Scorer {
	banks := r.Banks
	if banks.Sampled == nil && r.sampled(g) {
		// The plain engine runs one lane of a bank at mean times, and every lane of any other.
		standIn := *banks.Nominal
		standIn.AtMeans = false
		banks.Sampled = &standIn
	}
	return newScorer(banks, g, new(float64))
}

// scored is an order with the value of its goal.
type scored struct {
	order []int32
	value float64
}

// rank sorts a population, the best first.
func rank(population []scored) {
	slices.SortStableFunc(population, func(a, b scored) int { return cmp.Compare(a.value, b.value) })
}

func ordersOf(population []scored) (orders [][]int32) {
	for _, s := range population {
		orders = append(orders, s.order)
	}
	return orders
}
