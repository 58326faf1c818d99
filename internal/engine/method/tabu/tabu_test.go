package tabu

import (
	"context"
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
	"github.com/flowcast/flowcast/shop"
)

func newStream(t *testing.T, seed uint64, work float64) search.Stream {
	t.Helper()
	pace := budget.NewPace(t.Context(), budget.Budget{Work: work}, time.Now())
	return search.Stream{Pace: pace, Rand: rand.New(rand.NewPCG(seed, 0)), Allowed: work}
}

func randomModel(r *rand.Rand, jobs, stages int) *model.Model {
	return model.New(shoptest.Disturb(r, shoptest.Random(r, jobs, stages, shoptest.RandomFeatures(r))))
}

// randomRealModel has any features but machines' hours.
func randomRealModel(r *rand.Rand, jobs, stages int) *model.Model {
	s := shoptest.Real(r, shoptest.Disturb(r, shoptest.Random(r, jobs, stages, shoptest.RandomFeatures(r))))
	return model.New(s).Edit(func(m *model.Model) {
		for c := range m.Machines {
			m.Machines[c].Hours = nil
		}
	})
}

func makespan(m *model.Model, p model.Plan) float64 {
	table := timetable.NewReference(m)
	table.RunPlan(p, &m.Means)
	return table.Makespan()
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(a, b) }

func TestGraphAgreesWithTheReference(t *testing.T) {
	var seen model.Features
	for seed := range uint64(800) {
		r, random := rand.New(rand.NewPCG(seed, 1)), randomModel
		if seed >= 400 {
			random = randomRealModel
		}
		m := random(r, 1+r.IntN(12), 1+r.IntN(5))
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
			if step%8 == 7 && len(s.movable) > 0 {
				s.restart()
			} else {
				s.advance()
			}
		}
	}
	if seen != Features {
		t.Errorf("the shops had %v, want %v", seen, Features)
	}
}

func improve(t *testing.T, m *model.Model, given model.Plan, frozen []bool, work float64) model.Plan {
	t.Helper()
	plan := Improve(&search.Run{Model: m}, newStream(t, 1, work), given, frozen)
	if err := m.CheckLists(plan); err != nil {
		t.Fatal(err)
	}
	if slices.ContainsFunc(plan.Lists, func(l model.List) bool { return l.Rule != model.Strict || len(l.Machines) != 1 }) {
		t.Fatalf("not a strict list for each machine: %v", plan.Lists)
	}
	if got, was := makespan(m, plan), makespan(m, given); timetable.Before(was, got) {
		t.Fatalf("the makespan went from %v to %v", was, got)
	}
	return plan
}

func inOrder(m *model.Model, rule model.Rule) model.Plan {
	return model.Plan{Order: m.Listed(), Lists: m.ListsOf(m.Listed(), rule)}
}

func TestFindsTheOptimumOfTinyShops(t *testing.T) {
	for _, kind := range []struct {
		random    func(r *rand.Rand, jobs, stages int) *model.Model
		mostPlans int
	}{{randomModel, 5000}, {randomRealModel, 400}} {
		for seed, tried := uint64(0), 0; tried < 100; seed++ {
			r := rand.New(rand.NewPCG(seed, 2))
			m := kind.random(r, 3+r.IntN(2), 2+r.IntN(2))
			plans := shoptest.StrictPlans(m, kind.mostPlans)
			if plans == nil {
				continue
			}
			tried++
			want := math.Inf(1)
			for plan := range plans {
				want = min(want, makespan(m, plan))
			}
			if got := makespan(m, improve(t, m, shoptest.Lists(r, m, 0), make([]bool, m.Jobs), 5e6)); !near(got, want) {
				t.Errorf("seed %d, with %v: makespan %v, want %v", seed, m.Uses, got, want)
			}
		}
	}
}

func TestFrozenJobsKeepTheirPlaces(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 3))
		m := randomModel(r, 2+r.IntN(10), 1+r.IntN(4))
		frozen, count := make([]bool, m.Jobs), 1+r.IntN(m.Jobs)
		given := improve(t, m, inOrder(m, model.Strict), frozen, 1)
		for job := range count {
			frozen[job] = true
		}
		// The lists follow the shop's order, in which the frozen jobs are the first.
		for _, l := range given.Lists {
			slices.Sort(m.Waiting(l))
		}
		for c, l := range improve(t, m, given, frozen, 5e5).Lists {
			canMove := func(op int32) bool { return !frozen[m.Operations[op].Job] }
			want := slices.DeleteFunc(slices.Clone(m.Waiting(given.Lists[c])), canMove)
			if got := m.Waiting(l); len(got) < len(want) || !slices.Equal(got[:len(want)], want) {
				t.Fatalf("seed %d: machine %d has %v, want %v first", seed, c, got, want)
			}
		}
	}
}

// A frozen job can wait for one that is not, and so can be in a circle with it once it is put first.
func TestFrozenJobsOfRealShopsGiveListsThatWork(t *testing.T) {
	refused := 0
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 6))
		m := randomRealModel(r, 2+r.IntN(8), 1+r.IntN(3))
		given, frozen := shoptest.Lists(r, m, 0), make([]bool, m.Jobs)
		for job := range 1 + r.IntN(m.Jobs) {
			frozen[job] = true
		}
		plan := Improve(&search.Run{Model: m}, newStream(t, seed, 1e5), given, frozen)
		if err := m.CheckLists(plan); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if newGraph(m, given, frozen) == nil {
			refused++
			continue
		}
		for _, l := range plan.Lists {
			waiting, isFrozen := m.Waiting(l), func(op int32) bool { return frozen[m.Operations[op].Job] }
			free := slices.IndexFunc(waiting, func(op int32) bool { return !isFrozen(op) })
			if free >= 0 && slices.ContainsFunc(waiting[free:], isFrozen) {
				t.Fatalf("seed %d: a frozen job is passed in %v", seed, l)
			}
		}
	}
	if refused == 0 || refused > 100 {
		t.Errorf("the frozen jobs made a circle in %d shops of 200", refused)
	}
}

// The shop is cut from a timetable in which no machine is ever idle, and an operation takes longer on any other machine.
func TestComesNearTheKnownOptimumOfAFlexibleJobShop(t *testing.T) {
	const jobs, machines, optimum = 12, 6, 100
	r, s := rand.New(rand.NewPCG(1, 7)), &shop.Shop{Stages: []shop.Stage{{Machines: machines}}, Jobs: make([]shop.Job, jobs)}
	var machineFree [machines]int
	var jobFree [jobs]int
	for now := range optimum {
		for c, free := range machineFree {
			if free > now {
				continue
			}
			order := r.Perm(jobs)
			j, length := order[slices.IndexFunc(order, func(j int) bool { return jobFree[j] <= now })], min(2+r.IntN(10), optimum-now)
			machineFree[c], jobFree[j] = now+length, now+length
			s.Jobs[j].Route = append(s.Jobs[j].Route, shop.Step{Stage: "M1", Machines: []shop.MachineTime{
				{Machine: c + 1, Mean: float64(length)},
				{Machine: (c+1+r.IntN(machines-1))%machines + 1, Mean: float64(length + 1 + r.IntN(5))},
			}})
		}
	}
	m := model.New(s)
	given := inOrder(m, model.Priority)
	got := makespan(m, improve(t, m, given, make([]bool, m.Jobs), 5e7))
	if was := makespan(m, given); got > 1.02*optimum || was < 1.1*optimum {
		t.Errorf("the makespan went from %v to %v, and the optimum is %v", was, got, optimum)
	}
}

func TestHardShopsGetNoWorse(t *testing.T) {
	for name, s := range shoptest.Hard(rand.New(rand.NewPCG(1, 4))) {
		t.Run(name, func(t *testing.T) {
			m := model.New(s)
			improve(t, m, inOrder(m, model.Arrival), make([]bool, m.Jobs), 1e6)
		})
	}
}

func threeMachinesAStage(jobs, stages int) *model.Model {
	s := shoptest.Random(rand.New(rand.NewPCG(1, 5)), jobs, stages, shoptest.Features{})
	for k := range s.Stages {
		s.Stages[k] = shop.Stage{Name: s.Stages[k].Name, Machines: 3}
	}
	return model.New(s)
}

func TestGainsOnALargeShopAndRepeats(t *testing.T) {
	m := threeMachinesAStage(500, 20)
	given, frozen := inOrder(m, model.Arrival), make([]bool, m.Jobs)
	plan := improve(t, m, given, frozen, 5e7)
	if got, was := makespan(m, plan), makespan(m, given); got >= was {
		t.Errorf("the makespan went from %v to %v", was, got)
	}
	if !slices.EqualFunc(plan.Lists, improve(t, m, given, frozen, 5e7).Lists, model.List.Equal) {
		t.Error("the same seed gave other lists")
	}
}

func TestStopsAtTheBoundAndWithTheContext(t *testing.T) {
	const work, little = 1e9, 1e6
	m, s := threeMachinesAStage(20, 1), newStream(t, 1, work)
	m = m.Edit(func(m *model.Model) { m.Operations[len(m.Operations)-1].Mean = 2000 })
	plan := Improve(&search.Run{Model: m}, s, inOrder(m, model.Arrival), make([]bool, m.Jobs))
	if got := makespan(m, plan); got != 2000 || s.Pace.Work > little {
		t.Errorf("makespan %v after work of %v, want the longest job's 2000 at once", got, s.Pace.Work)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m, s.Pace = threeMachinesAStage(20, 5), budget.NewPace(ctx, budget.Budget{Work: work}, time.Now())
	plan = Improve(&search.Run{Model: m}, s, inOrder(m, model.Arrival), make([]bool, m.Jobs))
	if err := m.CheckLists(plan); err != nil || s.Pace.Work > little {
		t.Errorf("a stopped search did work of %v, with error %v", s.Pace.Work, err)
	}
}
