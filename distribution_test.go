package flowcast_test

import (
	"math"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func TestDistributionOfOneExponentialJob(t *testing.T) {
	law, err := dist.Parse("exponential")
	if err != nil {
		t.Fatal(err)
	}
	s := &shop.Shop{Stages: []shop.Stage{{}}, Jobs: []shop.Job{{Operations: []shop.Operation{{Mean: 1, Law: law}}}}}
	r, err := flowcast.Solve(t.Context(), s, flowcast.Options{Runs: 40000})
	if err != nil {
		t.Fatal(err)
	}
	d, band := r.Best().Distribution, r.Best().Jobs[0].Band
	cdf := func(x float64) float64 { return 1 - math.Exp(-x) }
	if len(d.Percentiles) != 101 {
		t.Fatalf("%d percentiles", len(d.Percentiles))
	}
	for k, finish := range d.Percentiles {
		if math.Abs(cdf(finish)-float64(k)/100) > 0.01 {
			t.Errorf("percentile %d is %v", k, finish)
		}
	}
	sum := 0.0
	for _, bin := range d.Histogram {
		if sum += bin.Share; math.Abs(bin.Share-cdf(bin.To)+cdf(bin.From)) > 0.01 {
			t.Errorf("bin %+v", bin)
		}
	}
	if math.Abs(sum-0.999) > 1e-4 {
		t.Errorf("the bins hold %v of the runs, want 0.999", sum)
	}
	p90 := r.Best().Values[objective.Percentile(90, objective.Makespan)].Value
	if *band != (flowcast.Band{P10: d.Percentiles[10], P90: p90}) || d.Percentiles[90] != p90 {
		t.Errorf("band %+v and percentile %v, but the figure is %v", band, d.Percentiles[90], p90)
	}
}
