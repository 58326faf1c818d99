package forecast

import (
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/internal/maths/round"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/objective"
)

// figures lists the statistics that a plan's values hold.
func (f *Forecaster) figures() []objective.Objective {
	const span = objective.Makespan
	usual := []objective.Objective{
		objective.Nominal(span), objective.Mean(span), objective.SD(span),
		objective.Percentile(50, span), objective.Percentile(90, span), objective.Percentile(95, span),
	}
	if safe := objective.Percentile(round.Tidy(100*f.Confidence), span); !slices.Contains(usual, safe) && safe.Validate() == nil {
		usual = append(usual, safe)
	}
	if slices.ContainsFunc(f.Factories, func(factory *task.Factory) bool { return factory.Model.HasDue() }) {
		usual = append(usual, objective.Mean(objective.Tardiness), objective.Mean(objective.TardyJobs))
	}
	return slices.Concat(f.Objectives, slices.DeleteFunc(usual, func(o objective.Objective) bool {
		return slices.Contains(f.Objectives, o)
	}))
}

// summarise returns the figures of each plan of the samples.
// The statistics of very many runs take long, so an ended context drops some of the runs.
func (f *Forecaster) summarise(ctx context.Context, samples score.Samples, baseline int) []Figures {
	const quickValues = 2e6
	if quick := max(quickValues/(len(samples[0].Plans)*len(f.figures())), 2); samples.Runs() > quick {
		if all := f.statistics(ctx, samples, baseline); ctx.Err() == nil {
			return all
		}
		samples.Truncate(quick)
		f.Warn(cutShort)
	}
	return f.statistics(context.WithoutCancel(ctx), samples, baseline)
}

// statistics is summarise on all the runs. Its figures are void if the context ends.
func (f *Forecaster) statistics(ctx context.Context, samples score.Samples, baseline int) []Figures {
	figures := f.figures()
	runs := func(plan int) map[objective.Objective][]float64 {
		series := map[objective.Objective][]float64{}
		sampled, nominal := f.measures(samples, plan, score.Samples.Values), f.measures(samples, plan, score.Samples.Nominal)
		for _, o := range figures {
			series[o] = sampled[o.Measure]
			if o.Statistic == objective.StatNominal {
				series[o] = nominal[o.Measure]
			}
		}
		return series
	}
	if ctx.Err() != nil {
		return nil
	}
	all, base := make([]Figures, len(samples[0].Plans)), runs(baseline)
	parallel.Each(f.Threads, len(all), func(_, i int) {
		plan, own := &all[i], runs(i)
		plan.Values = Values{}
		if i != baseline {
			plan.Gains = Values{}
		}
		for _, o := range figures {
			if ctx.Err() != nil {
				return
			}
			value := score.Estimate(o, own[o])
			value.High = min(value.High, measure.Of(o.Measure).Limit(f.Roster.Jobs()))
			plan.Values[o] = round.Figure(value)
			if plan.Gains != nil {
				plan.Gains[o] = round.Difference(score.Difference(o, base[o], own[o]), plan.Values[o].Value)
			}
		}
	})
	return all
}

// byMeasure holds the value of each measure in each run.
type byMeasure = map[objective.Measure][]float64

// measures gives one plan's measures for the whole shop, on its clock. values is Values or Nominal of score.Samples.
func (f *Forecaster) measures(samples score.Samples, plan int, values func(score.Samples, int) byMeasure) byMeasure {
	all := values(samples, plan)
	if !f.Clock.CalendarTime {
		return all
	}
	f.calendars.Lock()
	defer f.calendars.Unlock()
	latest := make([]float64, len(all[objective.Makespan]))
	for i, factory := range f.Factories {
		for run, finish := range values(samples[i:i+1], plan)[objective.Makespan][:len(latest)] {
			latest[run] = max(latest[run], f.Clock.Finish(factory, finish))
		}
	}
	all[objective.Makespan] = latest
	return all
}

// finishes gives the whole shop's finish in each run of one plan.
func (f *Forecaster) finishes(samples score.Samples, plan int) []float64 {
	return f.measures(samples, plan, score.Samples.Values)[objective.Makespan]
}

// chanceBy returns the share of the finishes that are not after the date.
func chanceBy(date float64, finishes []float64, fixed bool) stats.Interval {
	hits := 0
	for _, finish := range finishes {
		if !timetable.Before(date, finish) {
			hits++
		}
	}
	return chance(hits, len(finishes), fixed)
}

func chance(hits, runs int, fixed bool) stats.Interval {
	if share := float64(hits) / float64(runs); fixed {
		return stats.Interval{Value: share, Low: share, High: share}
	}
	return round.Figure(stats.Proportion(hits, runs))
}
