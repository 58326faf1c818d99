package lists

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// unlikePairs returns a shop with a slow and a fast machine at each stage, and tight due dates for all jobs but the last.
func unlikePairs() *shop.Shop {
	r, s := rand.New(rand.NewPCG(17, 0)), &shop.Shop{Stages: make([]shop.Stage, 3), Jobs: make([]shop.Job, 11)}
	for k := range s.Stages {
		s.Stages[k] = shop.Stage{Machines: 2, Equipment: []shop.Machine{{Speed: 0.5}, {}}}
		for j := range s.Jobs {
			s.Jobs[j].Operations = append(s.Jobs[j].Operations, shop.Operation{Mean: float64(1 + r.IntN(20))})
		}
	}
	for j := range s.Jobs[1:] {
		s.Jobs[j].Due = new(float64(20 + r.IntN(60)))
	}
	return s
}

func TestAFarTimeDoesNotBlindTheSearch(t *testing.T) {
	const far = 1e7
	release := func(s *shop.Shop) { s.Jobs[10].Release = far }
	hours := func(s *shop.Shop) { s.Stages[0].Hours.Closed = []shop.Period{{From: 30, To: 35}} }
	// The last job is of a family that may follow no other.
	forbid := func(s *shop.Shop) {
		s.Stages[1].Setups = &shop.Setups{Families: []string{"a", "b"}, Times: [][]float64{{0, far}, {0, 0}}}
		for j := range s.Jobs {
			s.Jobs[j].Family = "a"
		}
		s.Jobs[10].Family, s.Jobs[10].Release = "b", 400
	}
	for name, c := range map[string]struct {
		changes []func(*shop.Shop)
		coarse  bool
	}{
		"a release":                     {changes: []func(*shop.Shop){release}},
		"a release under hours":         {changes: []func(*shop.Shop){release, hours}, coarse: true},
		"a forbidden setup":             {changes: []func(*shop.Shop){forbid}},
		"a forbidden setup under hours": {changes: []func(*shop.Shop){forbid, hours}},
	} {
		s := unlikePairs()
		for _, change := range c.changes {
			change(s)
		}
		m := model.New(s)
		p := Problem{Weights: []float64{1}, Rules: []model.Rule{model.Strict}, From: m.Listed(), Problem: search.Problem{
			Source: scenario.NewSource(m), Objectives: []objective.Objective{objective.Nominal(objective.Tardiness)},
			Kernels: kernel.Best(), Budget: budget.Budget{Work: 1e6},
		}}
		r, err := newRun(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		plan := r.following(model.Plan{Order: r.from}, model.Strict)
		got := score.NewLists(r.Banks, plan, r.Objectives, r.weights, new(float64)).Keep(plan)
		want := measure.Of(objective.Tardiness).Value(timetable.NominalPlan(m, plan, 0))
		if coarse := r.Banks.Nominal.TooCoarse(); coarse != c.coarse || math.Abs(got-want) > 0.1*want {
			t.Errorf("%s: the search sees a tardiness of %v for %v, and the ticks are too coarse: %v", name, got, want, coarse)
		}
	}
}
