package flowcast

import (
	"cmp"
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/budget"
	"github.com/flowcast/flowcast/internal/kernel"
	"github.com/flowcast/flowcast/internal/search"
	"github.com/flowcast/flowcast/shop"
)

// Solve searches for the best order of the shop's jobs, and forecasts it on
// scenarios that had no part in the search. With two to four objectives it returns
// a Pareto front, and picks one plan from it by the weights or comparisons. It does
// not change the shop, and the result refers to it.
//
// When the context ends, Solve returns the best plan so far, with Stopped set to
// StopInterrupted and a nil error.
func Solve(ctx context.Context, s *shop.Shop, o Options) (*Result, error) {
	t, err := newSearchTask(s, o)
	if err != nil {
		return nil, err
	}
	result := t.result()
	finalists, stopped, err := t.find(ctx)
	if err != nil {
		return nil, err
	}
	kept, err := t.selectFrom(finalists)
	if err != nil {
		return nil, err
	}
	result.Stopped, result.Front, result.Chosen = stopped, kept.front, kept.chosen
	result.Warnings = append(result.Warnings, t.warnings...)
	result.Plans, result.Baseline, result.Runs = t.forecastSelection(ctx, kept)
	return result, nil
}

const (
	mostObjectives = 4
	usualFrontSize = 20
	// maxFrontRuns bounds memory as maxRuns does, over all the plans of a front.
	maxFrontRuns = 5 * maxRuns
	// largestFront is more plans than a search finds.
	largestFront = 1000
)

// newSearchTask is newTask with the limits and defaults that only a search has.
func newSearchTask(s *shop.Shop, o Options) (*task, error) {
	if n := len(o.Objectives); n > mostObjectives {
		return nil, refuse("a search takes up to %d objectives, and %d are given; leave some out, and evaluate the plan on the others", mostObjectives, n)
	} else if n > 1 {
		o.FrontSize = cmp.Or(o.FrontSize, usualFrontSize)
	}
	t, err := newTask(s, o)
	if err != nil {
		return nil, err
	}
	if most := maxFrontRuns / max(min(o.FrontSize, largestFront), 1); len(o.Objectives) > 1 && o.Runs > most {
		return nil, refuse("%d runs are too many to hold for a front of %d plans; give up to %d, or a smaller front size", o.Runs, o.FrontSize, most)
	}
	return t, nil
}

// find returns the orders to select from.
func (t *task) find(ctx context.Context) ([][]int32, Stop, error) {
	outcome, err := search.Run(ctx, t.problem(1-search.SelectShare))
	if err != nil {
		return nil, "", inputError{err}
	}
	return outcome.Finalists, t.stop(ctx, outcome), nil
}

// forecastSelection forecasts the selected orders beside the shop's own.
func (t *task) forecastSelection(ctx context.Context, kept selection) (plans []Plan, baseline *Plan, runs int) {
	n := len(kept.orders)
	plans, runs = t.forecast(ctx, slices.Concat(kept.orders, [][]int32{t.source.Model.Listed()}), n, kept.chosen, n)
	for i, values := range kept.values {
		plans[i].Selection = values
	}
	return plans[:n:n], &plans[n], runs
}

// problem returns the search's task, with a share of the budget.
func (t *task) problem(share float64) search.Problem {
	o := t.options
	whole := budget.Budget{Work: o.Effort * budget.DefaultWork(t.source.Model), Time: o.Time}
	p := search.Problem{
		Source: t.source, Objectives: o.Objectives, Kernels: kernel.Best(),
		Budget: whole.Share(share), Seed: o.Seed, Threads: o.Threads,
	}
	if o.Progress != nil {
		p.Progress = func(done float64, order []int32, value float64) { o.Progress(Progress{done, t.names(order), value}) }
	}
	return p
}

func (t *task) stop(ctx context.Context, outcome search.Outcome) Stop {
	switch {
	case outcome.Optimal:
		return StopOptimal
	case outcome.Enumerated:
		return StopEnumerated
	case ctx.Err() != nil:
		return StopInterrupted
	case t.options.Time > 0:
		return StopTime
	}
	return StopEffort
}
