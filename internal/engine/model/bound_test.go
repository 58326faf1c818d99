package model_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
)

func randomRealModel(r *rand.Rand, jobs, stages int) *model.Model {
	return model.New(shoptest.Real(r, shoptest.Disturb(r, shoptest.Random(r, jobs, stages, shoptest.RandomFeatures(r)))))
}

func TestNoPlanOfATinyRealShopBeatsTheBound(t *testing.T) {
	const shops, mostPlans = 1000, 150
	var seen model.Features
	reached := 0
	for seed, tried := uint64(0), 0; tried < shops; seed++ {
		r := rand.New(rand.NewPCG(seed, 1))
		m := randomRealModel(r, 2+r.IntN(3), 1+r.IntN(3))
		plans := shoptest.StrictPlans(m, mostPlans)
		if plans == nil {
			continue
		}
		tried, seen = tried+1, seen|m.Uses
		table, best := timetable.NewReference(m), math.Inf(1)
		table.Start = float64(r.IntN(2) * r.IntN(50))
		for plan := range plans {
			table.RunPlan(plan, &m.Means)
			best = min(best, table.Makespan())
		}
		if bound := m.ListBoundFrom(table.Start); timetable.Before(best, bound) {
			t.Fatalf("seed %d: the bound is %v, and a plan takes %v", seed, bound, best)
		} else if !timetable.Before(bound, best) {
			reached++
		}
	}
	if !model.RealShop.Within(seen) || reached < shops/3 {
		t.Errorf("the shops had %v, and the bound was the optimum of %d of %d", seen, reached, shops)
	}
}

func TestNoRandomPlanOfARealShopBeatsTheBound(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 2))
		m, start := randomRealModel(r, 1+r.IntN(12), 1+r.IntN(4)), float64(r.IntN(2)*r.IntN(200))
		if got := timetable.NominalPlan(m, shoptest.Lists(r, m, 0), start).Makespan(); timetable.Before(got, m.ListBoundFrom(start)) {
			t.Fatalf("seed %d: the bound is %v, and lists take %v", seed, m.ListBoundFrom(start), got)
		}
		order := m.Possible(shoptest.Order(r, m.Jobs))
		if got := timetable.Nominal(m, order, start).Makespan(); timetable.Before(got, m.LowerBoundFrom(start)) {
			t.Fatalf("seed %d: the bound is %v, and an order takes %v", seed, m.LowerBoundFrom(start), got)
		}
	}
}

func TestBoundsOfRealShops(t *testing.T) {
	jobs := func(count int, route ...shop.Step) (all []shop.Job) {
		for range count {
			all = append(all, shop.Job{Route: route})
		}
		return all
	}
	on := func(mean float64, machines ...int) shop.Step {
		step := shop.Step{Stage: "M1"}
		for _, c := range machines {
			step.Machines = append(step.Machines, shop.MachineTime{Machine: c, Mean: mean})
		}
		return step
	}
	cooled := []shop.Step{{Stage: "M1", Mean: 2, Wait: new(5.0)}}
	night := shop.Hours{Closed: []shop.Period{{From: 0.3, To: 10}}}
	for _, c := range []struct {
		name  string
		stage shop.Stage
		jobs  []shop.Job
		want  float64
	}{
		{"waits and after", shop.Stage{Machines: 2}, []shop.Job{{Route: cooled, After: []string{"2"}}, {Route: cooled, Release: 1}}, 15},
		{"second visits", shop.Stage{}, jobs(2, on(1, 1), on(3, 1)), 8},
		{"one machine alone", shop.Stage{Machines: 3}, append(jobs(3, on(4, 2)), jobs(1, on(1, 1, 3))...), 12},
		{"two machines of three", shop.Stage{Machines: 3}, append(jobs(4, on(4, 1, 2)), jobs(1, on(1, 3))...), 8},
		{"speeds", shop.Stage{Machines: 2, Equipment: []shop.Machine{{Speed: 2}}}, jobs(6, on(4, 1, 2)), 8},
		{"work that ends at closing time", shop.Stage{Hours: night}, jobs(3, on(0.1, 1)), 0.3},
		{"work that goes on next day", shop.Stage{Machines: 2, Hours: night}, jobs(8, on(0.1, 1, 2)), 10.1},
	} {
		if got := model.New(&shop.Shop{Stages: []shop.Stage{c.stage}, Jobs: c.jobs}).LowerBound(); timetable.Compare(got, c.want) != 0 {
			t.Errorf("%s: the bound is %v, want %v", c.name, got, c.want)
		}
	}
	unused := &shop.Shop{Stages: []shop.Stage{{}, {NoMachine: true}}, Jobs: jobs(2, on(3, 1))}
	if got := model.New(unused).LowerBound(); got != 6 {
		t.Errorf("beside a stage without machines that no job visits, the bound is %v", got)
	}
}
