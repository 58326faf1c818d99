package tabu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
)

func newStream(t *testing.T, seed uint64, work float64) search.Stream {
	t.Helper()
	pace := budget.NewPace(t.Context(), budget.Budget{Work: work}, time.Now())
	return search.Stream{Pace: pace, Rand: rand.New(rand.NewPCG(seed, 0)), Allowed: work}
}

func randomModel(r *rand.Rand, jobs, stages int) *model.Model {
	m := model.New(shoptest.Disturb(r, shoptest.Random(r, jobs, stages, shoptest.RandomFeatures(r))))
	if r.IntN(4) == 0 {
		m = m.Edit(func(m *model.Model) { m.Origin = float64(r.IntN(100)) })
	}
	return m
}

func makespan(m *model.Model, p model.Plan) float64 {
	table := timetable.NewReference(m)
	table.RunPlan(p, &m.Means)
	return table.Makespan()
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(a, b) }

func TestGraphAgreesWithTheReference(t *testing.T) {
	var seen model.Features
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 1))
		m := randomModel(r, 1+r.IntN(12), 1+r.IntN(5))
		seen |= m.Uses
		given := shoptest.Lists(r, m, float64(r.IntN(2)*300))
		s := newSearcher(newGraph(m, given, make([]bool, m.Jobs)), newStream(t, seed, 1e9))
		if got, was := makespan(m, s.plan(given.Order)), makespan(m, given); timetable.Before(was, got) {
			t.Fatalf("seed %d: the graph of a plan of %v takes %v", seed, was, got)
		}
		for step := range 40 {
			plan := s.plan(given.Order)
			if err := m.CheckLists(plan); err != nil {
				t.Fatalf("seed %d, step %d: %v", seed, step, err)
			}
			if got, want := float64(s.makespan)/s.ticks, makespan(m, plan); !near(got, want) {
				t.Fatalf("seed %d, step %d: makespan %v, want %v", seed, step, got, want)
			}
			kept := slices.Clone(s.nodes[:s.sink])
			if s.load(s.lists); !slices.Equal(kept, s.nodes[:s.sink]) {
				t.Fatalf("seed %d, step %d: heads or tails are stale", seed, step)
			}
			s.advance()
		}
	}
	if seen != Features {
		t.Errorf("the shops had %v, want %v", seen, Features)
	}
}
