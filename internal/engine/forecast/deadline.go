package forecast

import (
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/deadline"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/round"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/objective"
)

// Deadline says what meeting a deadline takes. The root package's DeadlineForecast describes its fields.
type Deadline struct {
	// Figures are from the advised starts.
	Figures
	// Chance is that of all factories meeting the deadline from those starts, and ChanceNow from time 0.
	Chance, ChanceNow        stats.Interval
	Met                      bool
	LeadTime, Cost           float64
	EqualLeadTime, EqualCost float64
	Curve                    []CurvePoint
	Earliest                 stats.Interval
}

// CurvePoint is the summed lead time that a joint probability needs.
type CurvePoint struct{ Probability, LeadTime float64 }

// Start is a factory's latest start.
type Start struct {
	// Time is before 0 where the factory is too late.
	Time float64
	// Share is the probability that it was set for, or 0.
	Share float64
	// Chance is that of meeting the deadline from it.
	Chance stats.Interval
	// Safety is the time from the expected finish to the deadline.
	Safety stats.Interval
}

// setStarts sets a plan's starts on the selection stream, and measures them on the report stream.
// now holds the runs from time 0, in which the plan has that place. compared holds the plan
// and, if it has one, its baseline. setStarts returns their runs from the starts.
func (f *Forecaster) setStarts(ctx context.Context, plan *Plan, compared []task.Plan, now score.Samples, place int) score.Samples {
	finishes, trials := f.finishes(now, place), f.simulateStarts(ctx, plan.Plan)
	shares := f.allocate(trials, f.Confidence)
	checking, release := budget.Grace(ctx, f.grace/2)
	defer release()
	starts, equal := f.starts(checking, trials, shares), deadline.Starts(checking, trials, deadline.Equal(len(trials), f.Confidence))
	if checking.Err() != nil && !f.Fixed() {
		f.Warn(roughStarts)
	}
	d := &Deadline{
		Met: slices.Min(starts) >= 0, ChanceNow: f.jointChance(now, place, make([]float64, len(trials))),
		Earliest: round.Figure(stats.Percentile(finishes, 100*f.Confidence)), Curve: f.curve(checking, trials),
	}
	d.LeadTime, d.Cost = f.leadTime(starts)
	d.EqualLeadTime, d.EqualCost = f.leadTime(equal)

	samples := f.runFrom(ctx, starts, compared, len(finishes))
	d.Figures = f.summarise(ctx, samples, len(compared)-1)[0]
	d.Chance = f.jointChance(samples, 0, starts)
	plan.Deadline, plan.Factories = d, factories(samples, 0)
	for i, sample := range samples {
		ends := slices.Clone(sample.Values(0, objective.Makespan))
		for run := range ends {
			ends[run] += min(starts[i], 0)
		}
		due, span := f.Factories[i].Deadline, plan.Factories[i].Makespan
		lead := due - starts[i]
		plan.Factories[i].Start = &Start{
			Time: starts[i], Chance: chanceBy(due, ends, sample.Source.Fixed()),
			Safety: round.Difference(stats.Interval{Value: lead - span.Value, Low: lead - span.High, High: lead - span.Low}, span.Value),
		}
		if f.ByRisk {
			plan.Factories[i].Start.Share = round.Tidy(shares[i])
		}
	}
	return samples
}

// runFrom makes so many runs from the starts. A start before 0 counts as 0.
func (f *Forecaster) runFrom(ctx context.Context, starts []float64, plans []task.Plan, runs int) score.Samples {
	samples := f.newSamples(plans, 0)
	for i, sample := range samples {
		sample.Start = max(starts[i], 0)
	}
	ctx, release := budget.Grace(ctx, f.grace)
	defer release()
	samples.Grow(ctx, runs)
	if samples.Runs() < runs {
		f.Warn(cutShort)
	}
	return samples
}

func (f *Forecaster) curve(ctx context.Context, trials []*deadline.Factory) (curve []CurvePoint) {
	for _, percent := range []float64{50, 55, 60, 65, 70, 75, 80, 85, 90, 92.5, 95, 96, 97, 98, 99} {
		// Sharing the risk among many factories takes long, so a stop leaves only the curve's ends.
		if ctx.Err() != nil && !f.Fixed() && percent != 50 && percent != 99 {
			f.Warn(shortCurve)
			continue
		}
		lead, _ := f.leadTime(deadline.RoughStarts(trials, f.allocate(trials, percent/100)))
		curve = append(curve, CurvePoint{percent / 100, lead})
	}
	return curve
}

// jointChance is that of all factories meeting the deadline. A start before 0 moves its runs back.
func (f *Forecaster) jointChance(samples score.Samples, place int, starts []float64) stats.Interval {
	late := make([]bool, samples.Runs())
	hits := len(late)
	for i, factory := range f.Factories {
		for run, end := range samples[i].Values(place, objective.Makespan)[:len(late)] {
			if !late[run] && timetable.Before(factory.Deadline, end+min(starts[i], 0)) {
				late[run] = true
				hits--
			}
		}
	}
	return chance(hits, len(late), f.Fixed())
}

func (f *Forecaster) simulateStarts(ctx context.Context, plan task.Plan) (trials []*deadline.Factory) {
	for i, factory := range f.Factories {
		trials = append(trials, factory.AgainstDeadline(plan[i], task.SettingStarts, f.Threads))
	}
	ctx, release := budget.Grace(ctx, f.grace)
	defer release()
	runs := deadline.Runs(len(trials), f.Confidence, deadline.Price(trials))
	if f.Fixed() {
		runs = 1
	}
	if deadline.Simulate(ctx, trials, runs) < runs {
		f.Warn(roughStarts)
	}
	return trials
}

// allocate returns each factory's share of a joint probability.
func (f *Forecaster) allocate(trials []*deadline.Factory, p float64) []float64 {
	if f.Allocation == task.AllocateEqual {
		return deadline.Equal(len(trials), p)
	}
	return deadline.Best(trials, p, f.holdingCost)
}

// holdingCost returns what a factory's lead time costs.
func (f *Forecaster) holdingCost(factory int, start float64) float64 {
	lead := f.Factories[factory].LeadTime(start)
	if rate := f.Factories[factory].Shop.HoldingCost; rate != nil {
		return *rate * lead
	}
	return lead
}

func (f *Forecaster) starts(ctx context.Context, trials []*deadline.Factory, shares []float64) (starts []float64) {
	if f.ByRisk {
		starts = deadline.Starts(ctx, trials, shares)
	}
	for _, trial := range trials[len(starts):] {
		if f.Objectives[0].Statistic == objective.StatNominal {
			starts = append(starts, trial.NominalStart())
		} else {
			starts = append(starts, trial.MeanStart(ctx))
		}
	}
	for i, start := range starts {
		// A start is a difference, with the rounding errors of the deadline.
		starts[i] = round.Difference(stats.Interval{Value: start}, f.Factories[i].Deadline).Value
	}
	return starts
}

// leadTime sums the factories' lead times, and their costs.
func (f *Forecaster) leadTime(starts []float64) (lead, cost float64) {
	for i, start := range starts {
		lead, cost = lead+f.Factories[i].LeadTime(start), cost+f.holdingCost(i, start)
	}
	return round.Tidy(lead), round.Tidy(cost)
}
