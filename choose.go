package flowcast

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/objective"
)

// Choose picks again from the front of a result of Solve, without a search. It
// returns what Solve would have returned with these weights or comparisons: the
// same plans and values, and the details of the new pick from the same runs.
//
// It does not change r, but the two results share the shop and the plans'
// sequences and figures.
func Choose(ctx context.Context, r *Result, o ChooseOptions) (*Result, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if r.Front == nil {
		return nil, refuse("the result has no front to choose from; solve with two to four objectives")
	}
	options := r.Options
	options.Weights, options.Comparisons, options.Threads = o.Weights, o.Comparisons, o.Threads
	t, err := newTask(r.Shop, options)
	if err != nil {
		return nil, err
	}
	if t.fixed() != (r.Runs == 1) {
		return nil, damaged("runs: %d does not fit the shop's laws", r.Runs)
	}
	result := *r
	result.Options, result.Front, result.Plans = t.result().Options, new(*r.Front), slices.Clone(r.Plans)
	values := make([][]float64, len(r.Plans))
	for i := range result.Plans {
		plan := &result.Plans[i]
		values[i], plan.Jobs, plan.Stages, plan.Timetable, plan.Distribution = plan.Selection, nil, nil, nil, nil
	}
	result.Chosen = t.pick(values, result.Front)
	warnings, err := t.repeat(ctx, result.Best(), r.Runs)
	if err != nil {
		return nil, err
	}
	result.Warnings = slices.Concat(slices.DeleteFunc(slices.Clone(r.Warnings), func(w string) bool {
		return strings.HasPrefix(w, contradiction) || strings.HasPrefix(w, prohibitiveSetup) || w == otherRuns
	}), t.warnings, warnings)
	return &result, nil
}

const otherRuns = "the chosen plan's runs do not repeat its saved figures, so the result was edited or made by another version of flowcast; solve again for figures that agree"

// repeat makes a plan's report runs again, to fill in its details.
func (t *task) repeat(ctx context.Context, plan *Plan, runs int) (warnings []string, err error) {
	lineups, err := t.lineups([][]string{plan.Sequence})
	if err != nil {
		return nil, err
	}
	figures := t.figures()
	samples := t.newSamples(lineups, figures, 0)
	samples.Grow(ctx, runs)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	t.detail(plan, samples)
	t.warnOfSetups(plan)
	values := samples.Values(0)
	for _, o := range figures {
		saved, ok := plan.Values[o]
		if !ok || o.Statistic == objective.StatNominal {
			continue
		}
		// Another platform may differ in the last digits.
		if again := score.Estimate(o, values[o.Measure]).Value; math.Abs(again-saved.Value) > 1e-6*again {
			return []string{otherRuns}, nil
		}
	}
	return nil, nil
}
