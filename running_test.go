package flowcast_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
)

func TestARunningJobLeavesALineALine(t *testing.T) {
	long.Test(t)
	for _, law := range []string{"fixed", "lognormal:cv=0.25"} {
		s, o := readShop(t, "taillard:51", law), flowcast.Options{Effort: 0.03, Runs: 500, Freeze: []string{"7"}}
		frozen := solved(t, s, o).Best()
		s.Jobs[6].OnMachine, o.Freeze = 1, nil
		if running := solved(t, s, o).Best(); running.Sequence[0] != "7" ||
			running.Values[meanSpan].Value > 1.002*frozen.Values[meanSpan].Value {
			t.Errorf("%s: %v gives %v; with the job frozen instead, %v holds",
				law, running.Sequence, running.Values[meanSpan], frozen.Values[meanSpan])
		}
	}
}

func TestRunningJobsLeadTheOrder(t *testing.T) {
	s := readShop(t, "taillard:1", "lognormal:cv=0.25")
	s.Jobs[11].OnMachine, s.Jobs[4].OnMachine = 1, 1
	s.Jobs[4].Operations[0].Skip, s.Jobs[4].Operations[0].Mean = true, 0
	front := []objective.Objective{meanSpan, objective.Mean(objective.Flowtime)}
	for _, machines := range []int{1, 2} {
		s.Stages[2].Machines = machines
		for i, o := range []flowcast.Options{{}, {Freeze: []string{"9"}}, {Method: "neh"}, {Objectives: front},
			{From: []string{"1", "12", "5"}}} {
			o.Effort, o.Runs = 0.01, 100
			for _, plan := range solved(t, s, o).Plans {
				if want := append([]string{"5", "12"}, o.Freeze...); !slices.Equal(plan.Sequence[:len(want)], want) {
					t.Errorf("%d machines, options %d: the order is %v", machines, i, plan.Sequence)
				}
			}
		}
	}
}

func TestAnOptimumWithRunningJobsHoldsForEveryOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 15))
	for i := range 60 {
		f := shoptest.RandomFeatures(r)
		f.Laws = false
		s := shoptest.Disturb(r, shoptest.Random(r, 5, 3, f))
		for k := range s.Stages {
			s.Stages[k].Breakdowns = nil
		}
		o := flowcast.Options{Objectives: []objective.Objective{objective.Mean(objective.Flowtime)}, Effort: 0.01}
		if got, want := solved(t, s, o), leastOf(t, s, o); got.Best().Values[o.Objectives[0]].Value != want ||
			got.Stopped != flowcast.StopOptimal {
			t.Errorf("shop %d: %v, stopped as %s; want an optimal %v", i, got.Best().Values[o.Objectives[0]], got.Stopped, want)
		}
	}
}
