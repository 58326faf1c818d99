// Package forecast measures plans on scenarios that had no part in finding or choosing them.
// Its figures are numbers, ready to be shown. The root package adds the names and the dates.
package forecast

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/maths/round"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/objective"
)

// Forecaster measures the plans of one task, and gives its warnings to the task.
type Forecaster struct {
	*task.Task
	// grace is how long each step may go on after the context ends.
	grace time.Duration
	// calendars guards the calendars while plans are forecast side by side.
	calendars sync.Mutex
}

// New returns a forecaster whose figures are void once the context ends.
func New(t *task.Task) *Forecaster { return &Forecaster{Task: t} }

// AfterSearch returns a forecaster that still gives figures after the context has ended, from fewer runs.
func AfterSearch(t *task.Task) *Forecaster {
	if t.Deadline != nil {
		// A deadline has three steps that each take this grace.
		return &Forecaster{Task: t, grace: 80 * time.Millisecond}
	}
	return &Forecaster{Task: t, grace: 200 * time.Millisecond}
}

// Roles says what each of the plans in a forecast is for.
type Roles struct {
	// Plans counts the first, which the result offers. The rest are only compared with them.
	Plans int
	// Leaders counts the first, whose intervals set the number of runs.
	Leaders int
	// Chosen is the plan that gets details.
	Chosen int
	// Baseline is the one over which all others get gains.
	Baseline int
}

// Values holds an interval for each statistic.
type Values = map[objective.Objective]stats.Interval

// Figures are the whole shop's statistics for one plan.
type Figures struct {
	Values Values
	// Gains holds the baseline's values less these. It is nil for the baseline.
	Gains Values
}

// Plan is the forecast of a plan of the whole shop.
type Plan struct {
	task.Plan
	// Figures are from time 0.
	Figures
	// Factories is there for a plan, where the shop has factories or a deadline.
	Factories []Factory
	Deadline  *Deadline
	// Details is there for the chosen plan.
	Details *Details
}

// Factory is the forecast of one factory's part in a plan.
type Factory struct {
	// Finish is the expected finish, and Makespan the time to it from the factory's start.
	Finish   float64
	Makespan stats.Interval
	// Start is there with a deadline.
	Start *Start
}

// Run forecasts the plans on common scenarios, and returns the number of runs too.
func (f *Forecaster) Run(ctx context.Context, given []task.Plan, roles Roles) ([]Plan, int) {
	f.WarnOfHours()
	samples := f.newSamples(given, roles.Chosen)
	f.draw(ctx, samples, roles.Leaders)
	plans := make([]Plan, len(given))
	for i, figures := range f.summarise(ctx, samples, roles.Baseline) {
		plans[i] = Plan{Plan: given[i], Figures: figures}
	}
	runs := samples.Runs()
	for i := range roles.Plans {
		if ctx.Err() != nil && f.grace == 0 {
			break
		}
		plan, fromStarts := &plans[i], samples
		if f.Deadline != nil {
			compared := []task.Plan{given[i], given[roles.Baseline]}
			if i == roles.Baseline {
				compared = compared[:1]
			}
			fromStarts = f.setStarts(ctx, plan, compared, samples, i)
		} else if f.Factories[0].Name != "" {
			plan.Factories = factories(samples, i)
		}
		if i == roles.Chosen {
			plan.Details = f.details(fromStarts)
			f.warnOfPlan(plan, min(runs, fromStarts.Runs()))
		}
	}
	return plans, runs
}

// Repeat makes a saved plan's runs again, for its details. It warns if they do not give the saved values.
func (f *Forecaster) Repeat(ctx context.Context, plan task.Plan, runs int, saved Values) (*Details, error) {
	samples := f.newSamples([]task.Plan{plan}, 0)
	samples.Grow(ctx, runs)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	details := f.details(samples)
	f.warnOfSetups(plan, details)
	f.warnOfHorizon(details)
	values := samples.Values(0)
	for _, o := range f.figures() {
		value, ok := saved[o]
		if !ok || o.Statistic == objective.StatNominal {
			continue
		}
		// Another platform may differ in the last digits.
		if again := score.Estimate(o, values[o.Measure]).Value; math.Abs(again-value.Value) > 1e-6*again {
			f.Warn(otherRuns)
		}
	}
	return details, nil
}

func (f *Forecaster) newSamples(given []task.Plan, detailed int) (samples score.Samples) {
	measures := measure.InObjectives(f.figures())
	for i, factory := range f.Factories {
		sample := &score.Sample{
			Source: factory.Source, Seed: scenario.NewSeed(factory.Seed, scenario.Report),
			Threads: f.Threads, Measures: measures, Detailed: detailed,
		}
		for _, plan := range given {
			sample.Plans = append(sample.Plans, plan[i])
		}
		samples = append(samples, sample)
	}
	return samples
}

// factories forecasts each factory's part in one plan of the samples.
func factories(samples score.Samples, plan int) (parts []Factory) {
	for _, sample := range samples {
		finish, start := stats.Mean(sample.Values(plan, objective.Makespan)), sample.Start
		makespan := stats.Interval{Value: finish.Value - start, Low: finish.Low - start, High: finish.High - start}
		parts = append(parts, Factory{Finish: finish.Value, Makespan: round.Figure(makespan)})
	}
	return parts
}
