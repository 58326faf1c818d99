package flowcast

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/flowcast/flowcast/shop"
)

// Solve searches for the best order of the shop's jobs, and forecasts it on
// scenarios that had no part in the search. With two to four objectives it returns
// a Pareto front, and picks one plan from it by the weights or comparisons. It does
// not change the shop, and the result refers to it.
//
// When the context ends, Solve returns the best plan so far within about a second, with
// a nil error. Stopped is StopInterrupted if the search was cut short, and a warning
// says if the forecast was.
func Solve(ctx context.Context, s *shop.Shop, o Options) (*Result, error) {
	t, err := newSearchTask(s, o)
	if err != nil {
		return nil, err
	}
	if t.grace = forecastGrace; t.options.Deadline != nil {
		t.grace = deadlineGrace
	}
	result := t.result()
	kept, err := t.find(ctx)
	if err != nil {
		return nil, err
	}
	result.Stopped, result.Front, result.Chosen = kept.stopped, kept.front, kept.chosen
	t.forecastSelection(ctx, kept, result)
	result.Warnings = t.warnings
	return result, nil
}

// After the context ends, the forecast may go on for so long. A deadline has three such steps.
const forecastGrace, deadlineGrace = 200 * time.Millisecond, 80 * time.Millisecond

// forecastSelection forecasts the selected lineups beside the shop's own.
func (t *task) forecastSelection(ctx context.Context, kept selection, result *Result) {
	n, lineups := len(kept.lineups), slices.Concat(kept.lineups, []lineup{t.listed()}, kept.bracket)
	plans, runs := t.forecast(ctx, lineups, cast{plans: n, leaders: n, chosen: kept.chosen, baseline: n})
	for i, values := range kept.values {
		plans[i].Selection = values
	}
	result.Plans, result.Baseline, result.Runs = plans[:n:n], &plans[n], runs
	if kept.bracket != nil {
		result.Bracket = newBracket(plans[n+1], plans[n+2])
	}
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
	m, err := o.findMethod()
	if err != nil {
		return nil, err
	}
	if n := len(o.Objectives); n > mostObjectives {
		return nil, refuse("a search takes up to %d objectives, and %d are given; leave some out, and evaluate the plan on the others", mostObjectives, n)
	} else if n > 1 {
		o.FrontSize = cmp.Or(o.FrontSize, usualFrontSize)
	}
	t, err := newTaskFor(m, s, o)
	if err != nil {
		return nil, err
	}
	if len(t.options.Objectives) > 1 && len(t.factories) > 1 {
		return nil, refuse("a front is for one factory, and the shop has %d; pick one (--factory %q), or give one objective", len(t.factories), t.factories[0].name)
	}
	if most := maxFrontRuns / max(min(o.FrontSize, largestFront), 1); len(o.Objectives) > 1 && o.Runs > most {
		return nil, refuse("%d runs are too many to hold for a front of %d plans; give up to %d, or a smaller front size", o.Runs, o.FrontSize, most)
	}
	return t, nil
}
