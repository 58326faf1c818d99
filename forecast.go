package flowcast

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/scenario"
	"github.com/flowcast/flowcast/internal/score"
	"github.com/flowcast/flowcast/internal/stats"
	"github.com/flowcast/flowcast/internal/timetable"
	"github.com/flowcast/flowcast/objective"
)

// forecast runs the orders on the report stream. It gives details for the chosen
// one, and gains over the baseline for all others. The first few orders, the
// leaders, set the number of runs, so that it does not depend on the pick.
func (t *task) forecast(ctx context.Context, orders [][]int32, leaders, chosen, baseline int) ([]Plan, int) {
	figures := t.figures()
	sample := t.newSample(orders, figures, chosen)
	t.draw(ctx, sample, leaders)
	nominal := make([]map[objective.Measure]float64, len(orders))
	table := timetable.NewTable(t.source.Model)
	for i, order := range orders {
		table.Run(order, &t.source.Model.Means)
		nominal[i] = map[objective.Measure]float64{}
		for _, measure := range sample.Measures {
			nominal[i][measure] = table.Measure(measure)
		}
	}
	runs := func(i int, o objective.Objective) []float64 {
		if o.Statistic == objective.StatNominal {
			return []float64{nominal[i][o.Measure]}
		}
		return sample.Values(i, o.Measure)
	}
	plans := make([]Plan, len(orders))
	for i, order := range orders {
		plan := Plan{Sequence: t.names(order), Values: map[objective.Objective]Estimate{}}
		if i != baseline {
			plan.Gains = map[objective.Objective]Estimate{}
		}
		for _, o := range figures {
			plan.Values[o] = estimate(score.Estimate(o, runs(i, o)))
			if plan.Gains != nil {
				plan.Gains[o] = gain(score.Difference(o, runs(baseline, o), runs(i, o)), plan.Values[o])
			}
		}
		plans[i] = plan
	}
	t.detail(&plans[chosen], sample)
	return plans, sample.Runs()
}

// figures lists what Plan.Values holds.
func (t *task) figures() []objective.Objective {
	const span = objective.Makespan
	usual := []objective.Objective{
		objective.Nominal(span), objective.Mean(span), objective.SD(span),
		objective.Percentile(50, span), objective.Percentile(90, span), objective.Percentile(95, span),
	}
	if t.source.Model.HasDue() {
		usual = append(usual, objective.Mean(objective.Tardiness), objective.Mean(objective.TardyJobs))
	}
	asked := t.options.Objectives
	return slices.Concat(asked, slices.DeleteFunc(usual, func(o objective.Objective) bool { return slices.Contains(asked, o) }))
}

func (t *task) newSample(orders [][]int32, figures []objective.Objective, detailed int) *score.Sample {
	sample := &score.Sample{
		Source: t.source, Seed: scenario.NewSeed(t.options.Seed, scenario.Report),
		Threads: t.options.Threads, Orders: orders, Detailed: detailed,
	}
	for _, o := range figures {
		if !slices.Contains(sample.Measures, o.Measure) {
			sample.Measures = append(sample.Measures, o.Measure)
		}
	}
	return sample
}

// The final estimate aims for a precision, within a cap on its work.
const (
	precision    = 0.001
	estimateWork = 1.2e9
	// A percentile of a job's finish needs many runs even where the mean needs few.
	usualRuns = 10_000
	leastRuns = 200
	mostRuns  = 1_000_000
)

// draw makes the runs. An ended context cuts them short, but leaves enough for an interval.
func (t *task) draw(ctx context.Context, sample *score.Sample, leaders int) {
	if t.source.Fixed() {
		sample.Grow(context.WithoutCancel(ctx), 1)
		return
	}
	most := int(min(max(estimateWork/sample.Price(), leastRuns), mostRuns))
	if asked := t.options.Runs; asked > 0 {
		sample.Grow(context.WithoutCancel(ctx), min(asked, most))
		sample.Grow(ctx, asked)
		return
	}
	sample.Grow(context.WithoutCancel(ctx), min(usualRuns, most))
	for sample.Runs() < most && ctx.Err() == nil {
		// An interval narrows with the root of the runs.
		excess := t.excess(sample, leaders)
		if excess <= 1 {
			return
		}
		sample.Grow(ctx, int(min(1000*math.Ceil(1.05*excess*excess*float64(sample.Runs())/1000), float64(most))))
	}
}

// excess returns how many times too wide the leaders' widest interval is.
func (t *task) excess(sample *score.Sample, leaders int) float64 {
	excess := 0.0
	for _, o := range append([]objective.Objective{objective.Mean(objective.Makespan)}, t.options.Objectives...) {
		for i := range leaders {
			if e := score.Estimate(o, sample.Values(i, o.Measure)); o.Statistic != objective.StatNominal && e.Value > 0 {
				excess = max(excess, (e.High-e.Low)/2/(precision*e.Value))
			}
		}
	}
	return excess
}

func estimate(i stats.Interval) Estimate { return Estimate{tidy(i.Value), tidy(i.Low), tidy(i.High)} }

// gain is estimate for a difference, in which the rounding errors are as large as
// in the figures that it is taken of.
func gain(i stats.Interval, of Estimate) Estimate {
	size := math.Abs(of.Value) + math.Abs(i.Value)
	round := func(x float64) float64 {
		if math.Abs(x) <= 1e-11*size {
			return 0
		}
		return significant(x, digits-int(math.Log10(max(size/math.Abs(x), 1))))
	}
	return Estimate{round(i.Value), round(i.Low), round(i.High)}
}

const digits = 13

// tidy drops the last digits of a sum, so that 0.1 + 0.2 reads 0.3.
func tidy(x float64) float64 { return significant(x, digits) }

func tidyAll(values []float64) []float64 {
	for i, value := range values {
		values[i] = tidy(value)
	}
	return values
}

func significant(x float64, digits int) float64 {
	if x == math.Trunc(x) {
		return x
	}
	var buffer [32]byte
	rounded, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], x, 'e', digits-1, 64)), 64)
	return rounded
}
