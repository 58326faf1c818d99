package flowcast

import (
	"context"

	"github.com/flowcast/flowcast/internal/engine/forecast"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// Evaluate forecasts the given orders, each a list of all the jobs' names, on
// common scenarios. Without any it forecasts the shop's own order. The first is
// the chosen plan, and each later one's Gains are paired differences from it.
// If the context ends, it returns the context's error.
func Evaluate(ctx context.Context, s *shop.Shop, sequences [][]string, o Options) (*Result, error) {
	plans := make([]Plan, len(sequences))
	for i, sequence := range sequences {
		plans[i].Sequence = sequence
	}
	return EvaluatePlans(ctx, s, plans, o)
}

// EvaluatePlans is [Evaluate] for plans that may have lists, such as those of a result.
// It reads only their Sequence and Lists. Options.Dispatch applies to those without Lists.
func EvaluatePlans(ctx context.Context, s *shop.Shop, plans []Plan, o Options) (*Result, error) {
	o.Method, o.Params, o.Freeze = "", nil, nil
	t, err := task.New(s, o.forEngine(), plansForEngine(plans...)...)
	if err != nil {
		return nil, err
	}
	// The weights pick nothing here, so what is said about them does not apply.
	t.Warnings = nil
	given, err := t.Plans()
	if err != nil {
		return nil, err
	}
	result := newResult(t, s, given...)
	forecasts, runs := forecast.New(t).Run(ctx, given, forecast.Roles{Plans: len(given), Leaders: 1})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	result.Plans, result.Runs, result.Warnings = newPlans(t, forecasts, len(given)), runs, t.Warnings
	return result, nil
}

// Timetable returns the timetable of Plans[plan] at mean times. A result holds that of the chosen
// plan, and any other is worked out.
func (r *Result) Timetable(plan int) (slots []Slot, err error) {
	if r == nil || plan < 0 || plan >= len(r.Plans) {
		return nil, problem.New(problem.Unknown, "plans", "the result has no plan %d; give an index of Plans", plan)
	}
	p := &r.Plans[plan]
	if len(p.Timetable) > 0 {
		return p.Timetable, nil
	}
	// The machines' closed periods must reach as far as the starts for a deadline.
	t, err := task.New(r.Shop, task.Options{Deadline: r.Options.Deadline}, plansForEngine(*p)...)
	if err != nil {
		return nil, err
	}
	compiled, err := t.Plans()
	if err != nil {
		return nil, err
	}
	for i, f := range t.Factories {
		start := 0.0
		if i < len(p.Factories) && p.Factories[i].Start != nil {
			start = max(*p.Factories[i].Start, 0)
		}
		slots = append(slots, newSlots(f, forecast.Timetable(f.Model, compiled[0][i], start))...)
	}
	return slots, nil
}
