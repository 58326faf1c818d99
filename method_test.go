package flowcast_test

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/shoptest"
)

func TestEachMethodTakesItsPapersObjectivesAndRepeats(t *testing.T) {
	s := shoptest.Random(rand.New(rand.NewPCG(1, 1)), 6, 3, shoptest.Features{Due: true, Levels: true, Laws: true, Releases: true})
	for _, m := range flowcast.Methods() {
		name := m.Name
		result := solved(t, s, flowcast.Options{Method: name, Effort: 0.02, Runs: 200})
		if !slices.Equal(result.Objectives, m.Objectives) || len(result.Options.Params) != len(m.Params) {
			t.Errorf("%s: the objectives are %v, and the parameters %v", name, result.Objectives, result.Options.Params)
		}
		saved, _ := json.Marshal(result)
		var read flowcast.Result
		if err := json.Unmarshal(saved, &read); err != nil {
			t.Fatal(err)
		}
		if again, _ := json.Marshal(solved(t, read.Shop, read.Options)); string(again) != string(saved) {
			t.Errorf("%s: the saved options give another result", name)
		}
	}
}

func TestAMethodsOrderIsNotImprovedOn(t *testing.T) {
	result := solved(t, readShop(t, "taillard:1", "fixed"), flowcast.Options{Method: "neh"})
	if got := result.Best().Values[nominalSpan].Value; got != 1286 || result.Stopped != flowcast.StopFinished {
		t.Errorf("the makespan is %v, and the stop %q", got, result.Stopped)
	}
}

func TestSimGNEHReportsBothFinalists(t *testing.T) {
	result := solved(t, readShop(t, "taillard:1", "exponential"), flowcast.Options{Method: "sim-gneh", Effort: 0.05, Runs: 5000})
	b, plan := result.Bracket, result.Best()
	if !slices.Equal(plan.Sequence, b.Stochastic.Sequence) && !slices.Equal(plan.Sequence, b.Deterministic.Sequence) {
		t.Error("the plan is neither finalist")
	}
	if mean := plan.Values[meanSpan].Value; b.Low < 1278 || b.Low > 1286 || mean < b.Low || mean > b.High {
		t.Errorf("the expected makespan is %v, and the bracket %v to %v", mean, b.Low, b.High)
	}
}

func TestSimILSPlansFactoriesForADeadline(t *testing.T) {
	s := factories(readShop(t, "taillard:1", "lognormal:vmr=2"), readShop(t, "taillard:2", "lognormal:vmr=2"))
	result := solved(t, s, flowcast.Options{Method: "sim-ils", Deadline: new(2000.0), Confidence: 0.81, Effort: 0.02, Runs: 20_000})
	if p := *result.Best().Probability; result.Objectives[0].String() != "p90:makespan" || p < 0.8 || p > 0.82 {
		t.Errorf("the objective is %s, and the probability %v", result.Objectives[0], p)
	}
}

func TestBadMethodsAreRefused(t *testing.T) {
	for want, o := range map[string]flowcast.Options{
		"use auto or one of": {Method: "tabu"},
		"has no parameters":  {Params: map[string]float64{"alpha": 1}},
		`column "due"`:       {Method: "grasp-paes"},
		"the shop has 20":    {Method: "exhaustive"},
	} {
		if _, err := flowcast.Solve(t.Context(), readShop(t, "taillard:1", "fixed"), o); !errors.Is(err, flowcast.ErrInput) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one with %q", err, want)
		}
	}
}
