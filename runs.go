package flowcast

import (
	"context"
	"fmt"
	"math"

	"github.com/flowcast/flowcast/internal/deadline"
	"github.com/flowcast/flowcast/internal/score"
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

// draw makes the runs. An ended context cuts them short, but leaves enough for an interval.
func (t *task) draw(ctx context.Context, samples score.Samples, leaders int) {
	if t.fixed() {
		samples.Grow(context.WithoutCancel(ctx), 1)
		return
	}
	most := int(min(max(estimateWork/samples.Price(), leastRuns), mostRuns))
	if asked := t.options.Runs; asked > 0 {
		samples.Grow(context.WithoutCancel(ctx), min(asked, most))
		samples.Grow(ctx, asked)
		return
	}
	samples.Grow(context.WithoutCancel(ctx), min(usualRuns, most))
	if t.options.Deadline != nil {
		runs, _ := deadline.Runs(len(samples), t.options.Confidence, 2*samples.Price())
		samples.Grow(ctx, runs)
	}
	for samples.Runs() < most && ctx.Err() == nil {
		// An interval narrows with the root of the runs.
		excess := t.excess(samples, leaders)
		if excess <= 1 {
			return
		}
		samples.Grow(ctx, int(min(1000*math.Ceil(1.05*excess*excess*float64(samples.Runs())/1000), float64(most))))
	}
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

// tooFewRuns warns where the runs do not reach the tail that was asked about. A
// percentile's interval stops at the worst run, so it would look exact and be wrong.
func (t *task) tooFewRuns(runs int) (warnings []string) {
	const leastBeyond = 4
	tail, what := 1-t.options.Confidence, fmt.Sprintf("a confidence of %v", t.options.Confidence)
	for _, o := range t.options.Objectives {
		beyond := 1 - o.Level/100
		if o.Statistic == objective.StatPercentile {
			beyond = min(beyond, o.Level/100)
		}
		if beyond < tail && t.options.Deadline == nil {
			tail, what = beyond, o.String()
		}
	}
	if need := math.Ceil(leastBeyond/tail - 1e-6); float64(runs) < need && !t.fixed() {
		warnings = append(warnings, fmt.Sprintf("%d runs are too few for %s, so its figures and their intervals may be far off; ask for %.0f runs or more", runs, what, need))
	}
	return warnings
}
