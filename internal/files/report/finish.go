package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/chart"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/objective"
)

// distribution is nil at fixed times, and in a result that was saved without one.
func (v *view) distribution() *flowcast.Distribution {
	if d := v.Best().Distribution; !v.fixed && d != nil && len(d.Percentiles) == 101 && slices.IsSorted(d.Percentiles) {
		return d
	}
	return nil
}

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

func (v *view) finishHTML() []section {
	d := v.distribution()
	if d == nil || len(d.Histogram) == 0 {
		return nil
	}
	// The last half per cent of a long tail would take most of the width.
	low, high := d.Percentiles[0], min(d.Histogram[len(d.Histogram)-1].To, d.Percentiles[99]+(d.Percentiles[99]-d.Percentiles[0])/4)
	safe, often := v.safeFinish()
	high = max(high, safe)
	c := &chart.Distribution{}
	if v.Best().Deadline != nil {
		due, span := *v.Options.Deadline, high-low
		c.Marks = []chart.Tick{{At: due, Label: "Deadline"}}
		if due > low-span && due < high+span {
			low, high = min(low, due), max(high, due)
		}
	}
	c.Time = v.whole.axis(max(low-(high-low)/50, 0), high+(high-low)/50)
	for _, bin := range d.Histogram {
		c.Bins = append(c.Bins, chart.Bin{From: bin.From, To: bin.To, Share: bin.Share,
			Tip: fmt.Sprintf("%s of runs end from %s to %s", percent(bin.Share), v.whole.end(bin.From), v.whole.end(bin.To))})
	}
	for k, finish := range d.Percentiles {
		tip := fmt.Sprintf("%d %% of runs end by ", k)
		switch k {
		case 0:
			tip = "The earliest run ends by "
		case 100:
			tip = "The latest run ends by "
		}
		if finish <= c.Time.Max {
			c.Curve = append(c.Curve, chart.Point{X: finish, Y: float64(k) / 100, Tip: tip + v.whole.by(finish)})
		}
	}
	c.Notes = []chart.Point{{X: safe, Y: v.Options.Confidence, Tip: capital(often) + " by " + v.whole.by(safe)}}
	if last := len(c.Curve) - 1; last >= 0 && safe > c.Curve[last].X {
		c.Curve = append(c.Curve, c.Notes[0])
	}
	// Two labels at about one height would cover each other.
	if math.Abs(v.Options.Confidence-0.5) > 0.2 {
		c.Notes = append(c.Notes, chart.Point{X: d.Percentiles[50], Y: 0.5, Tip: "Half by " + v.whole.by(d.Percentiles[50])})
	}
	intro := fmt.Sprintf("The last job's finish in %s of this plan%s. Eight in ten fall between %s and %s.",
		prose.Count(v.Runs, "simulated run"), v.fromStarts(v.Best()), v.whole.end(d.Percentiles[10]), v.whole.by(d.Percentiles[90]))
	return []section{{ID: "finish", Title: "When all will be done", Intro: []string{intro}, Charts: []document.Chart{c}}}
}
