package flowcast_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// tinyRealShop returns a shop at fixed times, with from 4 to 9 steps and something that no textbook shop has.
func tinyRealShop(r *rand.Rand) *shop.Shop {
	for {
		features := shoptest.RandomFeatures(r)
		features.Due, features.Laws = true, false
		s := shoptest.Disturb(r, shoptest.Random(r, 2+r.IntN(4), 1+r.IntN(3), features))
		for k := range s.Stages {
			s.Stages[k].Breakdowns = nil
		}
		s = shoptest.Real(r, s)
		steps, choices := 0, 1
		for j := range s.Jobs {
			for _, step := range s.Route(j) {
				steps, choices = steps+1, choices*max(s.Stages[s.StageNamed(step.Stage)].Machines, 1)
			}
		}
		if steps >= 4 && steps <= 9 && choices <= 1024 && model.New(s).Uses.Has(model.RealShop) {
			return s
		}
	}
}

func TestOnTinyRealShopsTheSearchEqualsEnumeration(t *testing.T) {
	for i := range long.Or(400, 6) {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			s := tinyRealShop(rand.New(rand.NewPCG(16, uint64(i))))
			makespan, tardiness := shoptest.Optimum(s, 0)
			for aim, least := range map[objective.Objective]float64{meanSpan: makespan, meanLate: tardiness} {
				// A small effort is enough for nearly all, and saves time. The usual one must be enough for the rest.
				o := flowcast.Options{Effort: 0.02, Threads: 1, Objectives: []objective.Objective{aim}}
				result := solved(t, s, o)
				if result.Best().Values[aim].Value > least+1e-6 && result.Stopped == flowcast.StopEffort {
					o.Effort = 1
					result = solved(t, s, o)
				}
				plan := result.Best()
				if got := plan.Values[aim].Value; !(math.Abs(got-least) <= 1e-6) {
					t.Errorf("%v is %v with the stop %q, and by enumeration %v", aim, got, result.Stopped, least)
				}
				if result.LowerBound > makespan+1e-6 {
					t.Errorf("the bound is %v, and the least makespan %v", result.LowerBound, makespan)
				}
				if err := shoptest.Feasible(s, numbered(s, plan.Timetable), numberedLists(s, plan.Lists)...); err != nil {
					t.Errorf("%v: %v", aim, err)
				}
			}
		})
	}
}

func TestTheLatestStartOfATinyRealShopMeetsItsDeadline(t *testing.T) {
	const shortly = 1e-3
	for i := range long.Or(150, 4) {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			r := rand.New(rand.NewPCG(19, uint64(i)))
			s := tinyRealShop(r)
			least, _ := shoptest.Optimum(s, 0)
			deadline := math.Ceil(least*(1.2+r.Float64())) + 1
			result := solved(t, s, flowcast.Options{Effort: 0.02, Threads: 1, Deadline: &deadline})
			plan, start := result.Best(), startOf(result)
			if !plan.Deadline.Met {
				t.Fatalf("the deadline %v is not met, though a makespan of %v is possible", deadline, least)
			}
			late := shoptest.Outcome{Start: start}
			if err := late.Feasible(s, numbered(s, plan.Timetable), numberedLists(s, plan.Lists)...); err != nil {
				t.Errorf("from %v: %v", start, err)
			}
			for _, slot := range plan.Timetable {
				if slot.End+slot.Wait > deadline+1e-6 {
					t.Errorf("%+v ends after the deadline %v", slot, deadline)
				}
			}
			later, _ := shoptest.Optimum(s, start+shortly)
			if result.Stopped == flowcast.StopOptimal && later <= deadline {
				t.Errorf("the start %v is called optimal, but a later one ends at %v, by the deadline %v", start, later, deadline)
			}
		})
	}
}
