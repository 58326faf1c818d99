package flowcast

import (
	"context"

	"github.com/flowcast/flowcast/internal/kernel"
	"github.com/flowcast/flowcast/internal/search"
	"github.com/flowcast/flowcast/shop"
)

// Solve searches for the best order of the shop's jobs, and forecasts it on
// scenarios that had no part in the search. It does not change the shop, and the
// result refers to it.
//
// When the context ends, Solve returns the best plan so far, with Stopped set to
// StopInterrupted and a nil error.
func Solve(ctx context.Context, s *shop.Shop, o Options) (*Result, error) {
	t, err := newTask(s, o)
	if err != nil {
		return nil, err
	}
	if len(t.options.Objectives) > 1 {
		return nil, refuse("a search takes one objective; evaluate reports on several")
	}
	outcome, err := search.Run(ctx, t.problem(1-search.SelectShare))
	if err != nil {
		return nil, inputError{err}
	}
	result := t.result()
	result.Stopped = t.stop(ctx, outcome)
	values, err := search.Rescore(t.problem(search.SelectShare), outcome.Finalists)
	if err != nil {
		return nil, inputError{err}
	}
	best := search.Best(t.source.Model, outcome.Finalists, values)
	plans, runs := t.forecast(ctx, [][]int32{outcome.Finalists[best], t.source.Model.Listed()}, 0, 1)
	plans[0].Selection = tidyAll(values[best])
	result.Plans, result.Baseline, result.Runs = plans[:1], &plans[1], runs
	return result, nil
}

// problem returns the search's task, with a share of the budget.
func (t *task) problem(share float64) search.Problem {
	o := t.options
	budget := search.Budget{Work: o.Effort * search.DefaultWork(t.source.Model), Time: o.Time}
	p := search.Problem{
		Source: t.source, Objectives: o.Objectives, Kernels: kernel.Best(),
		Budget: budget.Share(share), Seed: o.Seed, Threads: o.Threads,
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

func tidyAll(values []float64) []float64 {
	for i, value := range values {
		values[i] = tidy(value)
	}
	return values
}
