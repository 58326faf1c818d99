package score

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/objective"
)

// swapped returns the order with two jobs swapped, and the position of the first.
func swapped(r *rand.Rand, order []int32) (rival []int32, keep int) {
	rival = slices.Clone(order)
	a, b := r.IntN(len(order)), r.IntN(len(order))
	rival[a], rival[b] = rival[b], rival[a]
	return rival, min(a, b)
}

func TestADuelFollowsWholeRuns(t *testing.T) {
	r, late := rand.New(rand.NewPCG(13, 14)), objective.Tardiness
	goals := [][]objective.Objective{
		{objective.Mean(late)}, {objective.Percentile(90, late)}, {objective.Nominal(late), objective.Mean(objective.Flowtime)},
	}
	var gains, missed, won int
	for i := range 96 {
		f := shoptest.RandomFeatures(r)
		f.Due = true
		s := shoptest.Random(r, 2+r.IntN(20), 1+r.IntN(4), f)
		s.Laws.Times = dist.MustParse("lognormal:cv=0.3")
		m := model.New(s)
		if i >= 90 {
			m = shoptest.WithUnknown(m) // for the plain engine
		}
		banks, blocks := banksOfModel(t, m, 8, kernel.Best()), 1+3*(i%2)
		scorer, judge := New(banks, goals[i%len(goals)], new(float64)), New(banks, goals[i%len(goals)], new(float64))
		duel, order := scorer.NewDuel(), shoptest.Order(r, len(s.Jobs))
		for move := range 30 {
			if move%10 == 0 {
				first := blocks * r.IntN(8/blocks)
				scorer.Use(first, blocks)
				judge.Use(first, blocks)
				duel.Hold(order)
			}
			rival, keep := swapped(r, order)
			size, slack := judge.Value(order), 10*r.Float64()
			rise, verdict := judge.Value(rival)-size, duel.Challenge(rival, keep, slack)
			wrong := verdict.Won != (rise <= slack) && !near(rise, slack, size)
			if wrong && (verdict.Won || blocks == 1) || blocks == 1 && !near(verdict.Rise, rise, size) || math.IsNaN(verdict.Margin) {
				t.Fatalf("%v on %d blocks: a rise of %v with a slack of %v gives %+v", goals[i%len(goals)], blocks, rise, slack, verdict)
			}
			if rise <= slack && blocks > 1 {
				gains++
				if !verdict.Won {
					missed++
				}
			}
			if verdict.Won {
				order, won = rival, won+1
			}
		}
	}
	if won == 0 || missed > gains/20 {
		t.Errorf("%d rivals won, and %d of %d good ones were dropped early", won, missed, gains)
	}
}

// An engine with parallel machines keeps layouts and begun runs. Whatever it ran before,
// it must give what a new one gives.
func TestAHybridEngineKeepsNothingStale(t *testing.T) {
	r, measures := rand.New(rand.NewPCG(15, 16)), []objective.Measure{objective.Makespan, objective.Flowtime}
	resumed := 0
	for i := range 60 {
		jobs, stages, f := 2+r.IntN(40), 1+r.IntN(4), shoptest.Features{Releases: i%2 == 0}
		switch {
		case i < 2:
			// Blocks share a cache in the first, and the second has none for its times.
			jobs, stages = 600+1100*i, 20
		case i%3 == 0:
			f = shoptest.RandomFeatures(r)
		}
		s := shoptest.Random(r, jobs, stages, f)
		for k := range s.Stages {
			if !f.Busy && !f.Parallel {
				s.Stages[k].Machines = 2 + r.IntN(3)
			}
		}
		s.Laws.Times = dist.MustParse("lognormal:cv=0.3")
		set := kernel.Tiers()[i%len(kernel.Tiers())]
		bank := banksOf(t, s, 4, set).Sampled
		fresh := func() *hybrid {
			return newHybrid(set, bank, bank.Model.Grid(hybridFeatures), newCostTerms(bank, describe(measures)), new(float64))
		}
		if bank.Line {
			continue
		}
		e, whole := fresh(), shoptest.Order(r, jobs)
		for range min(40, 10_000/jobs) {
			var keep int
			whole, keep = swapped(r, whole)
			order := whole[:max(jobs-r.IntN(2), keep+1)]
			block, last, byPlace := 2*r.IntN(2), min(keep+r.IntN(kernel.Lanes), len(order)-1), r.IntN(4) == 0
			costs := func(e *hybrid, kept int) []kernel.Costs {
				costs := make([]kernel.Costs, len(measures))
				e.load(order, kept)
				if byPlace {
					e.runPlaces(keep, last, costs)
				} else {
					e.run(block, costs)
				}
				return costs
			}
			if got, want := costs(e, r.IntN(len(order)+1)), costs(fresh(), 0); !slices.Equal(got, want) {
				t.Fatalf("shop %d on %s: the costs are %v, and from a new engine %v", i, set.Name, got, want)
			}
		}
		if e.resumes {
			resumed++
		}
	}
	if resumed < 30 {
		t.Errorf("only %d shops could resume a run", resumed)
	}
}
