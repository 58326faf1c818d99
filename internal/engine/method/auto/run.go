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
		banks.Sampled = banks.Nominal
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
