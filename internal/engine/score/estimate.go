package score

import (
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/objective"
)

// Estimate returns a statistic of a measure's runs, with its interval. The one
// run of a nominal objective is that at mean times.
func Estimate(o objective.Objective, runs []float64) stats.Interval {
	switch o.Statistic {
	case objective.StatSD:
		return stats.SD(runs)
	case objective.StatPercentile:
		return stats.Percentile(runs, o.Level)
	case objective.StatCVaR:
		return stats.CVaR(runs, o.Level)
	}
	return stats.Mean(runs)
}

// Difference returns the Estimate of a less that of b, for runs on common scenarios.
func Difference(o objective.Objective, a, b []float64) stats.Interval {
	switch o.Statistic {
	case objective.StatSD:
		return stats.SDDiff(a, b)
	case objective.StatPercentile:
		return stats.PercentileDiff(a, b, o.Level)
	case objective.StatCVaR:
		return stats.CVaRDiff(a, b, o.Level)
	}
	return stats.MeanDiff(a, b)
}
