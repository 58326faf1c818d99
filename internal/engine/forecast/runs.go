package forecast

import (
	"context"
	"math"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/deadline"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/objective"
)

// The forecast aims for a precision, within a cap on its work.
const (
	precision = 0.001
	mostWork  = 1.2e9
	// A percentile of a job's finish needs many runs even where the mean needs few.
	usualRuns = 10_000
	leastRuns = 200
	mostRuns  = 1_000_000
)

// draw makes the runs. An ended context cuts them short, but leaves enough for an interval.
func (f *Forecaster) draw(ctx context.Context, samples score.Samples, leaders int) {
	ctx, release := budget.Grace(ctx, f.grace)
	defer release()
	most := int(min(max(mostWork/samples.Price(), leastRuns), mostRuns))
	runs := min(usualRuns, most)
	switch {
	case f.Fixed():
		runs, most = 1, 1
	case f.Runs > 0:
		runs, most = f.Runs, f.Runs
	case f.Deadline != nil:
		runs = max(runs, deadline.Runs(len(samples), f.Confidence, 2*samples.Price()))
	}
	for samples.Grow(ctx, runs); samples.Runs() == runs; samples.Grow(ctx, runs) {
		if runs >= most {
			return
		}
		// An interval narrows with the root of the runs.
		excess := f.excess(samples, leaders)
		if excess <= 1 {
			return
		}
		runs = int(min(1000*math.Ceil(1.05*excess*excess*float64(runs)/1000), float64(most)))
	}
	f.Warn(cutShort)
}

// excess returns how many times too wide the leaders' widest interval is.
func (f *Forecaster) excess(samples score.Samples, leaders int) float64 {
	excess := 0.0
	for i := range leaders {
		values := f.measures(samples, i, score.Samples.Values)
		for _, o := range append([]objective.Objective{objective.Mean(objective.Makespan)}, f.Objectives...) {
			if e := score.Estimate(o, values[o.Measure]); o.Statistic != objective.StatNominal && e.Value > 0 {
				excess = max(excess, (e.High-e.Low)/2/(precision*e.Value))
			}
		}
	}
	return excess
}
