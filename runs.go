package flowcast

import (
	"context"
	"math"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/deadline"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/objective"
)

// The final estimate aims for a precision, within a cap on its work.
const (
	precision    = 0.001
	estimateWork = 1.2e9
	// A percentile of a job's finish needs many runs even where the mean needs few.
	usualRuns = 10_000
	leastRuns = 200
	mostRuns  = 1_000_000
)

const cutShort = "the forecast was cut short, since the work was stopped; its figures rest on fewer runs than were due, " +
	"so evaluate the plan for narrower intervals and sound percentiles"

// draw makes the runs. An ended context cuts them short, but leaves enough for an interval.
func (t *task) draw(ctx context.Context, samples score.Samples, leaders int) {
	ctx, release := budget.Grace(ctx, t.grace)
	defer release()
	most := int(min(max(estimateWork/samples.Price(), leastRuns), mostRuns))
	runs := min(usualRuns, most)
	switch o := t.options; {
	case t.fixed():
		runs, most = 1, 1
	case o.Runs > 0:
		runs, most = o.Runs, o.Runs
	case o.Deadline != nil:
		runs = max(runs, deadline.Runs(len(samples), o.Confidence, 2*samples.Price()))
	}
	for samples.Grow(ctx, runs); samples.Runs() == runs; samples.Grow(ctx, runs) {
		if runs >= most {
			return
		}
		// An interval narrows with the root of the runs.
		excess := t.excess(samples, leaders)
		if excess <= 1 {
			return
		}
		runs = int(min(1000*math.Ceil(1.05*excess*excess*float64(runs)/1000), float64(most)))
	}
	t.warn(cutShort)
}

// excess returns how many times too wide the leaders' widest interval is.
func (t *task) excess(samples score.Samples, leaders int) float64 {
	excess := 0.0
	for i := range leaders {
		values := t.measures(samples, i, score.Samples.Values)
		for _, o := range append([]objective.Objective{objective.Mean(objective.Makespan)}, t.options.Objectives...) {
			if e := score.Estimate(o, values[o.Measure]); o.Statistic != objective.StatNominal && e.Value > 0 {
				excess = max(excess, (e.High-e.Low)/2/(precision*e.Value))
			}
		}
	}
	return excess
}
