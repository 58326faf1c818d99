package flowcast_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func everySequence(s *shop.Shop) (sequences [][]string) {
	for order := range shoptest.Orders(len(s.Jobs)) {
		var names []string
		for _, job := range order {
			names = append(names, s.JobName(int(job)))
		}
		sequences = append(sequences, names)
	}
	return sequences
}

// leastOf returns the least value of the first objective over every order.
func leastOf(t *testing.T, s *shop.Shop, o flowcast.Options) float64 {
	least := math.Inf(1)
	for _, plan := range evaluated(t, s, o, everySequence(s)...).Plans {
		least = min(least, plan.Values[o.Objectives[0]].Value)
	}
	return least
}

func warned(r *flowcast.Result, text string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, text) })
}

// forbid gives the last stage small setups, and a share of its pairs one of that length.
func forbid(s *shop.Shop, seed uint64, share, length float64) *shop.Shop {
	r, times := rand.New(rand.NewPCG(seed, seed)), make([][]float64, len(s.Jobs))
	for a := range times {
		for b := range times {
			if times[a] = append(times[a], float64(r.IntN(20))); r.Float64() < share && a != b {
				times[a][b] = length
			}
		}
	}
	s.Stages[len(s.Stages)-1].Setups = &shop.Setups{Times: times}
	return s
}

func TestOneHugeSetupForbidsAPair(t *testing.T) {
	s := shopOfTimes("fixed", []float64{8, 3}, []float64{8, 6}, []float64{4, 6}, []float64{4, 5})
	s.Stages[1].Setups = &shop.Setups{Times: [][]float64{{0, 999999999, 2, 3}, {4, 0, 1, 4}, {0, 4, 0, 4}, {1, 3, 5, 0}}}
	for _, method := range []string{"auto", "exhaustive", "sim-ils"} {
		r := solved(t, s, flowcast.Options{Method: method, Effort: 0.01})
		if got := r.Best().Values[meanSpan].Value; got != 28 || len(r.Warnings) > 0 {
			t.Errorf("%s: the makespan is %v, want 28; the warnings are %q", method, got, r.Warnings)
		}
	}
}

func TestAnOptimumHoldsInExactTimes(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 13))
	extremes := map[string]func(s *shop.Shop){
		"forbidden pairs":   func(s *shop.Shop) { forbid(s, r.Uint64(), 0.2, math.Pow(10, float64(5+r.IntN(8)))) },
		"unavoidable pairs": func(s *shop.Shop) { forbid(s, r.Uint64(), 0.9, 1e9) },
		"a huge operation":  func(s *shop.Shop) { s.Jobs[1].Operations[0] = shop.Operation{Mean: 1e9} },
		"a far release":     func(s *shop.Shop) { s.Jobs[2].Release = 1e9 },
		"a dead machine":    func(s *shop.Shop) { s.Stages[1].Machines, s.Stages[1].BusyUntil = 2, []float64{1e9} },
		"a huge weight":     func(s *shop.Shop) { s.Jobs[0].Weight, s.Jobs[0].Due = new(1e9), new(0.0) },
		"epoch seconds": func(s *shop.Shop) {
			for j := range s.Jobs {
				s.Jobs[j].Release += 1.8e9
			}
		},
	}
	measures := []objective.Measure{objective.Makespan, objective.Flowtime, objective.WeightedTardiness}
	for _, name := range slices.Sorted(maps.Keys(extremes)) {
		for i := range 6 {
			s := shoptest.Random(r, 5, 3, shoptest.Features{Due: true, Releases: i%2 == 0, Parallel: i >= 4})
			s.Jobs[4].Weight, s.Jobs[4].Due = new(2.0), new(30.0)
			extremes[name](s)
			o := flowcast.Options{Objectives: []objective.Objective{objective.Mean(measures[i%3])}, Effort: 0.01}
			want := leastOf(t, s, o)
			for _, o.Method = range []string{"auto", "exhaustive"} {
				if got := solved(t, s, o); got.Best().Values[o.Objectives[0]].Value != want || got.Stopped != flowcast.StopOptimal {
					t.Errorf("%s, shop %d, %s: %v, stopped as %s; want an optimal %v",
						name, i, o.Method, got.Best().Values[o.Objectives[0]], got.Stopped, want)
				}
			}
		}
	}
}

func TestTheLengthOfAForbiddenSetupDoesNotSpoilTheSearch(t *testing.T) {
	long.Test(t)
	for _, law := range []string{"fixed", "lognormal:cv=0.25"} {
		o := flowcast.Options{Effort: 0.05, Runs: 2000}
		span := func(length float64) float64 {
			s := forbid(readShop(t, "taillard:11", law), 1, 0.05, length)
			s.Laws.Setups = dist.MustParse(law)
			return solved(t, s, o).Best().Values[meanSpan].Value
		}
		if mild, huge := span(500), span(999999999); huge > 1.01*mild {
			t.Errorf("%s: the makespan is %v with setups of 500, and %v with huge ones", law, mild, huge)
		}
	}
}

func TestFarReleasesDoNotSpoilTheSearch(t *testing.T) {
	long.Test(t)
	const epoch = 1.8e9
	flow := objective.Mean(objective.Flowtime)
	o := flowcast.Options{Effort: 0.05, Runs: 2000, Objectives: []objective.Objective{flow}}
	for name, far := range map[string]func(job int) bool{
		"all":  func(int) bool { return true },
		"half": func(job int) bool { return job%2 == 0 },
	} {
		for _, law := range []string{"fixed", "lognormal:cv=0.25"} {
			results := map[float64]*flowcast.Result{}
			for _, release := range []float64{5000, epoch} {
				s := readShop(t, "taillard:1", law)
				for j := range s.Jobs {
					if far(j) {
						s.Jobs[j].Release = release
					}
				}
				results[release] = solved(t, s, o)
			}
			if near, got := results[5000].Best().Values[flow].Value, results[epoch]; got.Best().Values[flow].Value > 1.005*near ||
				len(got.Warnings) > 0 {
				t.Errorf("%s, %s: the flow time is %v, and with near releases %v; %q",
					name, law, got.Best().Values[flow].Value, near, got.Warnings)
			}
		}
	}
}

func TestTimesTooFarApartToSearchGetAWarningAndNoProof(t *testing.T) {
	for length, coarse := range map[float64]bool{1e3: false, 1.8e9: true} {
		s := readShop(t, "taillard:1", "fixed")
		s.Jobs[3].Operations[2].Mean = length
		r := solved(t, s, flowcast.Options{Effort: 0.01, Objectives: []objective.Objective{objective.Mean(objective.Flowtime)}})
		if r.Stopped != flowcast.StopEffort || warned(r, "tell good orders from bad") != coarse {
			t.Errorf("with an operation of %v: stopped as %s, with the warnings %q", length, r.Stopped, r.Warnings)
		}
	}
}

func TestAPlanThatTakesAForbiddenPairSaysSo(t *testing.T) {
	s := shopOfTimes("fixed", []float64{8, 3}, []float64{8, 6})
	s.Stages[1].Setups = &shop.Setups{Times: [][]float64{{0, 99999}, {999999, 0}}}
	if r := solved(t, s, flowcast.Options{}); !warned(r, `99999 before job "2" at M2`) {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}

func TestAMeanThatTheRunsCannotSupportGetsAWarning(t *testing.T) {
	times := func(law string) func(*shop.Shop) { return func(s *shop.Shop) { s.Laws.Times = dist.MustParse(law) } }
	for name, c := range map[string]struct {
		change func(*shop.Shop)
		want   bool
	}{
		"lognormal, cv 1e50": {times("lognormal:cv=1e50"), true},
		"lognormal, cv 1e9":  {times("lognormal:cv=1e9"), true},
		"gamma, cv 1e6":      {times("gamma:cv=1e6"), true},
		"weibull, cv 1e12":   {times("weibull:cv=1e12"), true},
		"lognormal, cv 4":    {times("lognormal:cv=4"), false},
		"gamma, cv 10":       {times("gamma:cv=10"), false},
		"a past outlier":     {times("empirical:1000" + strings.Repeat(",1", 40)), false},
		"releases":           {func(s *shop.Shop) { s.Jobs[0].Release, s.Laws.Releases = 5, dist.MustParse("lognormal:cv=1e50") }, true},
		"setups":             {func(s *shop.Shop) { forbid(s, 1, 1, 9).Laws.Setups = dist.MustParse("lognormal:cv=1e50") }, true},
		"rare breakdowns":    {func(s *shop.Shop) { s.Stages[0].Breakdowns = &shop.Breakdowns{Between: 1e9, Repair: 1e9} }, true},
		"usual breakdowns":   {func(s *shop.Shop) { s.Stages[0].Breakdowns = &shop.Breakdowns{Between: 1e3, Repair: 1e2} }, false},
	} {
		s := shopOfTimes("fixed", []float64{8, 3}, []float64{8, 6})
		c.change(s)
		o := flowcast.Options{Runs: 5000, Effort: 0.01}
		for _, r := range []*flowcast.Result{evaluated(t, s, o), solved(t, s, o)} {
			if warned(r, "cannot support a mean") != c.want {
				t.Errorf("%s: the mean is %+v, and the warnings are %q", name, r.Best().Values[meanSpan], r.Warnings)
			}
		}
	}
}

func TestAForbiddenPairThatOnlySomeRunsTakeGetsAWarning(t *testing.T) {
	// The first job leaves the first stage before the second at mean times, but not in every run.
	s := shopOfTimes("exponential", []float64{5, 1}, []float64{8, 1})
	s.Stages[0].Machines, s.Stages[1].Setups = 2, &shop.Setups{Times: [][]float64{{0, 1}, {999999, 0}}}
	if r := solved(t, s, flowcast.Options{Runs: 200, Effort: 0.01}); !warned(r, "of 999999 or more, in some runs") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}

func TestAFarDueDateDoesNotMakeAForbiddenPairLookFree(t *testing.T) {
	for _, due := range []float64{3e4, 99999, 999000} {
		for _, measure := range []objective.Measure{objective.Tardiness, objective.TardyJobs} {
			s, aim := forbid(readShop(t, "taillard:1", "fixed"), 1, 0.3, 1e6), objective.Mean(measure)
			for j := range s.Jobs {
				s.Jobs[j].Due = &due
			}
			got := solved(t, s, flowcast.Options{Objectives: []objective.Objective{aim}, Effort: 0.05}).Best().Values[aim]
			if got.Value != 0 {
				t.Errorf("due at %v: %s is %v", due, aim, got.Value)
			}
		}
	}
}

func TestDueDatesInALongIdleTimeStillTellWhichJobsShouldWait(t *testing.T) {
	// Behind the last job, one due at 800,000 is late by a quarter of what it would be early before it.
	s, aim := shopOfTimes("fixed", slices.Repeat([][]float64{{10}}, 13)...), objective.Mean(objective.EarlinessTardiness)
	for j := range s.Jobs {
		s.Jobs[j].Due = new([]float64{2e5, 8e5}[j%2])
	}
	s.Jobs[12].Release, s.Jobs[12].Due = 1e6, new(1e6)
	got := solved(t, s, flowcast.Options{Objectives: []objective.Objective{aim}, Effort: 0.05}).Best().Values[aim]
	if got.Value > 1.001*12*2e5 {
		t.Errorf("%s is %v, where about %v is possible", aim, got.Value, 12*2e5)
	}
}

func TestALongChangeoverIsNoForbiddenPair(t *testing.T) {
	s := shopOfTimes("fixed", []float64{1}, []float64{2})
	s.Stages[0].Setups = &shop.Setups{Times: [][]float64{{0, 120}, {120, 0}}}
	if r := solved(t, s, flowcast.Options{}); len(r.Warnings) > 0 {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}
