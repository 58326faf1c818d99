package flowcast

import (
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/objective"
)

// cast gives the roles of the lineups in a forecast.
type cast struct {
	// The first few lineups are plans, which get starts. The leaders among them set the
	// number of runs, so that it does not depend on the pick.
	plans, leaders int
	// The chosen one gets details, and all but the baseline get gains over it.
	chosen, baseline int
}

// forecast runs the lineups on the report stream.
func (t *task) forecast(ctx context.Context, lineups []lineup, c cast) ([]Plan, int) {
	figures := t.figures()
	samples := t.newSamples(lineups, figures, c.chosen)
	t.draw(ctx, samples, c.leaders)
	plans := t.summarise(ctx, samples, figures, c.baseline)
	for i := range plans {
		plans[i].Sequence = t.roster.sequence(lineups[i])
	}
	runs := samples.Runs()
	for i := range c.plans {
		// Without a grace, as in Evaluate, a stop ends in an error and the plans are not needed.
		if ctx.Err() != nil && t.grace == 0 {
			break
		}
		plans[i].Changes = t.changes(lineups[i])
		started := samples
		if t.options.Deadline != nil {
			compared := []lineup{lineups[i], lineups[c.baseline]}
			if i == c.baseline {
				compared = compared[:1]
			}
			started = t.meetDeadline(ctx, &plans[i], compared, samples, i)
		} else if len(t.shop.Factories) > 0 {
			plans[i].Factories = t.factoryPlans(samples, i)
		}
		if i == c.chosen {
			t.detail(&plans[i], started)
			t.warnOfPlan(&plans[i], lineups[i], min(runs, started.Runs()))
		}
	}
	return plans, runs
}

// summarise returns a plan for each lineup of the samples, with its values, their
// dates, and its gains over the baseline.
// The statistics of very many runs take long, so an ended context drops some of the runs.
func (t *task) summarise(ctx context.Context, samples score.Samples, figures []objective.Objective, baseline int) []Plan {
	const quickValues = 2e6
	if quick := max(quickValues/(len(samples[0].Orders)*len(figures)), 2); samples.Runs() > quick {
		if plans := t.statistics(ctx, samples, figures, baseline); ctx.Err() == nil {
			return plans
		}
		samples.Truncate(quick)
		t.warn(cutShort)
	}
	return t.statistics(context.WithoutCancel(ctx), samples, figures, baseline)
}

// statistics is summarise on all the runs. Its plans are void if the context ends.
func (t *task) statistics(ctx context.Context, samples score.Samples, figures []objective.Objective, baseline int) []Plan {
	runs := func(i int) map[objective.Objective][]float64 {
		all := map[objective.Objective][]float64{}
		sampled, nominal := t.measures(samples, i, score.Samples.Values), t.measures(samples, i, score.Samples.Nominal)
		for _, o := range figures {
			if all[o] = sampled[o.Measure]; o.Statistic == objective.StatNominal {
				all[o] = nominal[o.Measure]
			}
		}
		return all
	}
	if ctx.Err() != nil {
		return nil
	}
	plans, base := make([]Plan, len(samples[0].Orders)), runs(baseline)
	parallel.Each(t.options.Threads, len(plans), func(_, i int) {
		plan, own := Plan{Values: map[objective.Objective]Estimate{}}, runs(i)
		if i != baseline {
			plan.Gains = map[objective.Objective]Estimate{}
		}
		for _, o := range figures {
			if ctx.Err() != nil {
				return
			}
			value := score.Estimate(o, own[o])
			if o.Measure == objective.TardyJobs {
				value.High = min(value.High, float64(len(t.roster.jobs)))
			}
			plan.Values[o] = estimate(value)
			if plan.Gains != nil {
				plan.Gains[o] = gain(score.Difference(o, base[o], own[o]), plan.Values[o])
			}
		}
		plans[i] = plan
	})
	for i := range plans {
		plans[i].Dates = t.dates(plans[i].Values)
	}
	return plans
}

// figures lists what Plan.Values holds.
func (t *task) figures() []objective.Objective {
	const span = objective.Makespan
	usual := []objective.Objective{
		objective.Nominal(span), objective.Mean(span), objective.SD(span),
		objective.Percentile(50, span), objective.Percentile(90, span), objective.Percentile(95, span),
	}
	if safe := objective.Percentile(tidy(100*t.options.Confidence), span); !slices.Contains(usual, safe) && safe.Validate() == nil {
		usual = append(usual, safe)
	}
	if slices.ContainsFunc(t.factories, func(f *factory) bool { return f.model.HasDue() }) {
		usual = append(usual, objective.Mean(objective.Tardiness), objective.Mean(objective.TardyJobs))
	}
	asked := t.options.Objectives
	return slices.Concat(asked, slices.DeleteFunc(usual, func(o objective.Objective) bool { return slices.Contains(asked, o) }))
}

func (t *task) newSamples(lineups []lineup, figures []objective.Objective, detailed int) (samples score.Samples) {
	measures := score.MeasuresOf(figures)
	for i, f := range t.factories {
		sample := &score.Sample{
			Source: f.source, Seed: scenario.NewSeed(f.seed, scenario.Report),
			Threads: t.options.Threads, Measures: measures, Detailed: detailed,
		}
		for _, l := range lineups {
			sample.Orders = append(sample.Orders, l[i])
		}
		samples = append(samples, sample)
	}
	return samples
}
