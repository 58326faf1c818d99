package flowcast_test

import (
	"context"
	"errors"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// stoppedAt solves until that share of the budget is spent.
func stoppedAt(t *testing.T, done float64, s *shop.Shop, o flowcast.Options) *flowcast.Result {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Progress = func(p flowcast.Progress) {
		if p.Done >= done {
			cancel()
		}
	}
	r, err := flowcast.Solve(ctx, s, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func needFullSpeed(t *testing.T) {
	if testing.Short() {
		t.Skip("a stopped search catches up by the clock, which is too short under the race detector")
	}
}

func TestAStoppedFrontServesEveryObjective(t *testing.T) {
	needFullSpeed(t)
	flow := objective.Mean(objective.Flowtime)
	s := readShop(t, "taillard:11", "fixed")
	for done, slack := range map[float64]float64{0: 1.05, 0.003: 1.02} {
		r := stoppedAt(t, done, s, flowcast.Options{Objectives: []objective.Objective{meanSpan, flow}, Effort: 40})
		// The least makespan is 1582, and the least flow time 20911.
		span, least := r.Plans[0].Values[meanSpan].Value, r.Plans[len(r.Plans)-1].Values[flow].Value
		if r.Stopped != flowcast.StopInterrupted || len(r.Plans) < 3 || span > 1582*slack || least > 20911*slack {
			t.Errorf("stopped at %v as %s: %d plans, from a makespan of %v to a flow time of %v",
				done, r.Stopped, len(r.Plans), span, least)
		}
	}
}

func TestAStoppedSearchServesEveryFactory(t *testing.T) {
	needFullSpeed(t)
	s := factories()
	for range 3 {
		s.Factories = append(s.Factories, readShop(t, "taillard:11", "fixed"))
		s.Factories[len(s.Factories)-1].Name = ""
	}
	for _, method := range []string{"auto", "sim-ils"} {
		for _, done := range []float64{0, 0.002} {
			r := stoppedAt(t, done, s, flowcast.Options{Effort: 20, Threads: 1, Method: method})
			for i, f := range r.Best().Factories {
				if f.Makespan.Value > 1582*1.07 || r.Stopped != flowcast.StopInterrupted {
					t.Errorf("%s, stopped at %v as %s: factory %d has a makespan of %v, where 1582 is possible",
						method, done, r.Stopped, i, f.Makespan.Value)
				}
			}
		}
	}
}

func TestAForecastThatIsCutShortSaysSo(t *testing.T) {
	s := readShop(t, "taillard:111", "gamma:cv=0.25")
	r := stoppedAt(t, 0, s, flowcast.Options{Runs: 1_000_000})
	if r.Runs >= 1_000_000 || r.Runs < 2 || !warned(r, "cut short") {
		t.Errorf("there are %d runs, and the warnings are %q", r.Runs, r.Warnings)
	}
	if r = stoppedAt(t, 0, readShop(t, "taillard:1", "fixed"), flowcast.Options{}); len(r.Warnings) > 0 {
		t.Errorf("a whole forecast has the warnings %q", r.Warnings)
	}
}

func TestAStoppedDeadlineGivesUpItsRuns(t *testing.T) {
	long.Test(t)
	s := readShop(t, "taillard:111", "lognormal:cv=0.25")
	s.Jobs[3].Release = 100
	o := flowcast.Options{Deadline: new(1e5), Confidence: 0.9999}
	// Each of the three steps would make a million runs.
	r := stoppedAt(t, 0, s, o)
	if r.Runs > 100_000 || !warned(r, "the starts were set on fewer runs") || !r.Best().Deadline.Met {
		t.Errorf("there are %d runs, and the warnings are %q", r.Runs, r.Warnings)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := flowcast.Evaluate(ctx, s, nil, o); !errors.Is(err, context.Canceled) {
		t.Errorf("Evaluate gives the error %v", err)
	}
}

func TestACurveThatIsCutShortSaysSo(t *testing.T) {
	long.Test(t)
	s := factories()
	for range 100 {
		s.Factories = append(s.Factories, shopOfTimes("exponential", []float64{3, 5}, []float64{6, 2}))
	}
	r := stoppedAt(t, 0, s, flowcast.Options{Deadline: new(500.0), Confidence: 0.5})
	const wholeCurve = 15
	if points := len(r.Best().Deadline.Curve); (points < wholeCurve) != warned(r, "worked out only in part") {
		t.Errorf("the curve has %d points, and the warnings are %q", points, r.Warnings)
	}
}
