package report

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/objective"
)

// quantile is a finish of the whole shop, with the share of the runs that end by it.
type quantile struct{ share, finish float64 }

// quantiles lists all that the result tells of the chosen plan's finish, by rising share.
func (v *view) quantiles() (all []quantile) {
	for o, e := range v.forecastOf(v.Best()).values {
		if o.Measure == makespan && o.Statistic == objective.StatPercentile {
			all = append(all, quantile{o.Level / 100, e.Value})
		}
	}
	if d := v.distribution(); d != nil {
		for k, finish := range d.Percentiles {
			all = append(all, quantile{float64(k) / 100, finish})
		}
		share := 0.0
		for _, bin := range d.Histogram {
			share += bin.Share
			all = append(all, quantile{share, bin.To})
		}
	}
	slices.SortFunc(all, func(a, b quantile) int { return cmp.Or(cmp.Compare(a.share, b.share), cmp.Compare(a.finish, b.finish)) })
	return all
}

// safeFinish is the finish that holds at the confidence, with words for how often it holds. Where
// the result lacks that percentile, it is the earliest finish that is known to hold at least as often.
// The words are empty where the result has no percentile at all.
func (v *view) safeFinish() (finish float64, often string) {
	const slack = 1e-9
	all, confidence := v.quantiles(), v.Options.Confidence
	if len(all) == 0 {
		return v.forecastOf(v.Best()).values[objective.Nominal(makespan)].Value, ""
	}
	first := slices.IndexFunc(all, func(q quantile) bool { return q.share >= confidence-slack })
	if first < 0 {
		safest := all[len(all)-1]
		return safest.finish, howOften(safest.share)
	}
	earliest := slices.MinFunc(all[first:], func(a, b quantile) int { return cmp.Compare(a.finish, b.finish) })
	if all[first].share > confidence+slack {
		return earliest.finish, "in at least " + level(confidence) + " of runs"
	}
	return earliest.finish, howOften(confidence)
}

func howOften(share float64) string {
	if share == 0.9 {
		return "nine times in ten"
	}
	return "in " + level(share) + " of runs"
}
