package flowcast_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
)

func startOf(r *flowcast.Result) float64 { return *r.Best().Factories[0].Start }

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("setting starts takes millions of runs")
	}
}

func TestTheOrderSuitsTheStartThatIsFound(t *testing.T) {
	s := shopOfTimes("fixed", []float64{1, 10}, []float64{10, 1})
	s.Jobs[0].Release = 50
	for _, method := range []string{"auto", "exhaustive", "neh", "sim-ils"} {
		r := solved(t, s, flowcast.Options{Deadline: new(1000.0), Method: method, Effort: 0.01})
		if proves := method == "auto" || method == "exhaustive"; startOf(r) != 988 || proves && r.Stopped != flowcast.StopOptimal {
			t.Errorf("%s: the start is %v, stopped as %s; want 988", method, startOf(r), r.Stopped)
		}
	}
}

func TestNoOrderOfASmallShopStartsLater(t *testing.T) {
	r := rand.New(rand.NewPCG(14, 14))
	proofs := 0
	for i := range 40 {
		s := shoptest.Random(r, 5, 3, shoptest.Features{Releases: true, Parallel: i%4 == 3})
		s.Jobs[0].Release = 40
		if i%4 == 2 {
			s.Jobs[1].OnMachine, s.Jobs[1].Release = 1, 0
		}
		o := flowcast.Options{Deadline: new(solved(t, s, flowcast.Options{}).Best().Values[meanSpan].Value + float64(r.IntN(200)-20))}
		want := math.Inf(-1)
		for _, plan := range evaluated(t, s, o, everySequence(s)...).Plans {
			want = max(want, *plan.Factories[0].Start)
		}
		// The lower efforts do not allow the start of every order to be worked out.
		for _, o.Effort = range []float64{1, 2e-4, 2e-5} {
			got := solved(t, s, o)
			if got.Stopped == flowcast.StopOptimal {
				proofs++
			}
			if (o.Effort == 1 || got.Stopped == flowcast.StopOptimal) && math.Abs(startOf(got)-want) > 1e-6 {
				t.Errorf("shop %d at effort %v: the start is %v, stopped as %s; the latest is %v",
					i, o.Effort, startOf(got), got.Stopped, want)
			}
		}
	}
	if proofs < 30 {
		t.Errorf("only %d starts were proven the latest", proofs)
	}
}

func TestReleasesLongBeforeTheStartChangeNothing(t *testing.T) {
	long.Test(t)
	skipIfShort(t)
	for _, law := range []string{"fixed", "lognormal:cv=0.25"} {
		for _, aims := range [][]objective.Objective{nil, {meanSpan}} {
			o := flowcast.Options{Deadline: new(1e5), Effort: 0.05, Runs: 500, Confidence: 0.7, Objectives: aims}
			s, r := readShop(t, "taillard:1", law), rand.New(rand.NewPCG(1, 1))
			free := *o.Deadline - startOf(solved(t, s, o))
			for j := range s.Jobs {
				s.Jobs[j].Release = float64(1 + r.IntN(3000))
			}
			if s.Laws.Releases = dist.MustParse(law); *o.Deadline-startOf(solved(t, s, o)) > 1.004*free {
				t.Errorf("%s, %v: the lead time is well above the %v without releases", law, aims, free)
			}
		}
	}
}

func TestAReleaseThatLeavesNoSlackDoesNotHoldTheSearchBack(t *testing.T) {
	long.Test(t)
	// The last job ends exactly at the deadline in every good order, so finishes alone tell no order from another.
	o := flowcast.Options{Deadline: new(1e4), Effort: 0.2}
	s := readShop(t, "taillard:1", "fixed")
	last := &s.Jobs[19]
	for k := range last.Operations {
		last.Operations[k].Mean = 0
	}
	want := startOf(solved(t, s, o))
	last.Release = *o.Deadline
	if got := startOf(solved(t, s, o)); got < want-0.015*(*o.Deadline-want) {
		t.Errorf("the start is %v, and without the release %v", got, want)
	}
}

func TestLuckDoesNotMakeALateOrderLookEarly(t *testing.T) {
	long.Test(t)
	skipIfShort(t)
	// The releases nearly rule out the deadline, and the orders that start latest are those closest to missing it.
	s, r := readShop(t, "taillard:2", "lognormal:cv=0.25"), rand.New(rand.NewPCG(2, 2))
	for j := range s.Jobs {
		s.Jobs[j].Release = float64(r.IntN(1000))
	}
	p90 := objective.Percentile(90, objective.Makespan)
	o := flowcast.Options{Effort: 0.03, Runs: 2000, Objectives: []objective.Objective{p90}}
	o.Deadline, o.Objectives = new(1.06*solved(t, s, o).Best().Values[p90].Value), nil
	for o.Seed = 1; o.Seed <= 3; o.Seed++ {
		if start := startOf(solved(t, s, o)); start < 0.06/1.06**o.Deadline {
			t.Errorf("seed %d: the start is %v, less than the slack that an order for time 0 leaves", o.Seed, start)
		}
	}
}
