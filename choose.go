package flowcast

import (
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/forecast"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/internal/saved"
)

// Choose picks again from the front of a result of Solve, without a search. It
// returns what Solve would have returned with these weights or comparisons: the
// same plans and values, and the details of the new pick from the same runs.
//
// It does not change r, but the two results share the shop and the plans'
// sequences and figures.
func Choose(ctx context.Context, r *Result, o ChooseOptions) (*Result, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	if r.Front == nil {
		return nil, problem.New(problem.Missing, "front", "the result has no front to choose from; solve with two to four objectives")
	}
	options := r.Options.forEngine()
	options.Weights, options.Comparisons, options.Threads = o.Weights, o.Comparisons, o.Threads
	t, err := task.New(r.Shop, options, plansForEngine(r.Plans...)...)
	if err != nil {
		return nil, err
	}
	if t.Fixed() != (r.Runs == 1) {
		return nil, saved.Damaged("runs: %d does not fit the shop's laws", r.Runs)
	}
	result := *r
	result.Options, result.Front, result.Plans = recordedOptions(t), new(*r.Front), slices.Clone(r.Plans)
	values := make([][]float64, len(r.Plans))
	for i := range result.Plans {
		plan := &result.Plans[i]
		values[i], plan.Jobs, plan.Stages, plan.Timetable, plan.Distribution = plan.Selection, nil, nil, nil, nil
		if !t.WithLists() {
			plan.Lists = nil
		}
	}
	result.Chosen, result.Front.Weights, result.Front.ConsistencyRatio = t.Weighing.Pick(values), t.Weighing.Weights, t.Weighing.Ratio
	plan := result.Best()
	compiled, err := t.Plan(result.Chosen)
	if err != nil {
		return nil, err
	}
	details, err := forecast.New(t).Repeat(ctx, compiled, r.Runs, convert[stats.Interval](plan.Values))
	if err != nil {
		return nil, err
	}
	plan.setDetails(t, details)
	plan.Lists = newLists(t, compiled)
	result.Warnings = slices.Concat(slices.DeleteFunc(slices.Clone(r.Warnings), forecast.AboutThePick), t.Warnings)
	return &result, nil
}
