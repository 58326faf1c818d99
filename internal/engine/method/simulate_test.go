package method

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/objective"
)

func TestStoppingRule(t *testing.T) {
	for _, freedom := range []int{31, 63, 4999} {
		if got, want := student(freedom), (distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}).Quantile(0.975); math.Abs(got-want) > 1e-5 {
			t.Errorf("t with %d degrees: got %v, want %v", freedom, got, want)
		}
	}
	// With sd 10 the interval reaches 1.0035 after 384 runs, and 0.9638 after 416.
	tally := func(runs int, mean, sd float64) score.Tally {
		return score.Tally{Runs: runs, Mean: mean, Variance: sd * sd}
	}
	for _, c := range []struct {
		tallies []score.Tally
		least   int
		want    bool
	}{
		{[]score.Tally{tally(384, 100, 10)}, 30, false},
		{[]score.Tally{tally(416, 100, 10)}, 30, true},
		{[]score.Tally{tally(416, 100, 10), tally(416, 50, 10)}, 30, false},
		{[]score.Tally{tally(416, 100, 10)}, 500, false},
		{[]score.Tally{tally(32, 0, 0)}, 30, true},
	} {
		if got := precise(c.tallies, c.least, 0.01); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestSequentialSampling(t *testing.T) {
	s := line([]float64{100})
	s.Laws.Times = dist.MustParse("lognormal:cv=0.1")
	objectives := aims(meanMakespan, objective.SD(objective.Makespan), objective.Percentile(90, objective.Makespan), nominalMakespan)
	// The runs needed are about (1.96·cv / precision)², in blocks and up to the limit.
	for within, want := range map[float64][2]int{0.05: {32, 32}, 0.01: {352, 416}, 0.005: {1472, 1600}, 0: {5024, 5024}} {
		w := workerFor(t, s, map[string]float64{minRuns: 30, precision: within}, 5000, objectives...)
		got, order := slices.Clone(w.sampler().Values([]int32{0}, 0)), []int32{0}
		runs, n := w.simulator.AppendRuns(nil, order), kernel.Lanes
		for m := stats.Mean(runs[:n]); n < len(runs) && m.High-m.Value > within*m.Value; m = stats.Mean(runs[:n]) {
			n += kernel.Lanes
		}
		if n < want[0] || n > want[1] {
			t.Errorf("within %v: %d runs", within, n)
		}
		w.simulator.Use(0, n/kernel.Lanes)
		for k, value := range w.simulator.Values(order, 0) {
			if math.Abs(got[k]-value) > 1e-7*value {
				t.Errorf("within %v: %s is %v, and on %d runs %v", within, objectives[k], got[k], n, value)
			}
		}
	}
}

func TestLongSimulationPicks(t *testing.T) {
	// Both orders take 30 at mean times; the wait for the uncertain time costs only 0 1.
	s := line([]float64{10, 10}, []float64{10, 10})
	s.Jobs[0].Operations[1].Law = dist.MustParse("exponential")
	w := workerFor(t, s, map[string]float64{finalRuns: 1000}, 32, meanMakespan)
	for _, finalists := range [][][]int32{{{0, 1}, {1, 0}}, {{1, 0}, {0, 1}}} {
		got, err := w.pickByLongRuns(finalists)
		if err != nil {
			t.Fatal(err)
		}
		wantOrder(t, "the pick", got, 1, 0)
	}
}
