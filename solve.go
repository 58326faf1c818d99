package flowcast

import (
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/forecast"
	"github.com/flowcast/flowcast/internal/engine/solver"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/shop"
)

// Solve searches for the best order of the shop's jobs or, by Options.Dispatch, the best list for each
// machine. It forecasts the plan on scenarios that had no part in the search. With two to four objectives it returns
// a Pareto front, and picks one plan from it by the weights or comparisons. It does
// not change the shop, and the result refers to it.
//
// When the context ends, Solve returns the best plan so far within about a second, with
// a nil error. Stopped is StopInterrupted if the search was cut short, and a warning
// says if the forecast was.
func Solve(ctx context.Context, s *shop.Shop, o Options) (*Result, error) {
	t, err := task.NewSearch(s, o.forEngine())
	if err != nil {
		return nil, err
	}
	result := newResult(t, s)
	var progress func(solver.Progress)
	if o.Progress != nil {
		progress = func(p solver.Progress) { o.Progress(Progress(p)) }
	}
	kept, err := solver.Run(ctx, t, progress)
	if err != nil {
		return nil, err
	}
	// The shop's own order is the baseline. Every plan sets the number of runs, so that it does not depend on the pick.
	n, all := len(kept.Plans), slices.Concat(kept.Plans, []task.Plan{t.Baseline()}, kept.Bracket)
	forecasts, runs := forecast.AfterSearch(t).Run(ctx, all, forecast.Roles{Plans: n, Leaders: n, Chosen: kept.Chosen, Baseline: n})
	plans := newPlans(t, forecasts, n)
	for i, values := range kept.Values {
		plans[i].Selection = values
	}
	result.Plans, result.Chosen, result.Baseline, result.Bracket = plans[:n:n], kept.Chosen, &plans[n], newBracket(plans[n+1:])
	result.Front, result.Stopped, result.Runs, result.Warnings = newFront(t, kept.Front), Stop(kept.Stopped), runs, t.Warnings
	return result, nil
}

// Check returns the error that [Solve] would give for the shop and the options, without a search.
// Only a shop that is too large to search can pass here and fail there.
func Check(s *shop.Shop, o Options) error {
	_, err := task.NewSearch(s, o.forEngine())
	return err
}
