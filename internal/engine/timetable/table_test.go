package timetable_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
)

const skip = -1

func shopOf(times ...[]float64) *shop.Shop {
	s := &shop.Shop{Stages: make([]shop.Stage, len(times[0]))}
	for _, row := range times {
		var job shop.Job
		for _, time := range row {
			job.Operations = append(job.Operations, shop.Operation{Mean: max(time, 0), Skip: time == skip})
		}
		s.Jobs = append(s.Jobs, job)
	}
	return s
}

func run(s *shop.Shop, order ...int32) *timetable.Table {
	return timetable.Nominal(model.New(s), order, 0)
}

func TestRules(t *testing.T) {
	with := func(s *shop.Shop, change func(*shop.Shop)) *shop.Shop { change(s); return s }
	setups := func(machines int, needJob bool, first ...float64) *shop.Shop {
		return with(shopOf([]float64{1, 2}, []float64{1, 3}, []float64{20, 1}), func(s *shop.Shop) {
			s.Stages[1] = shop.Stage{Machines: machines, Setups: &shop.Setups{
				Times: [][]float64{{0, 4, 30}, {9, 0, 25}, {9, 9, 0}}, First: first, NeedJob: needJob,
			}}
		})
	}
	for name, c := range map[string]struct {
		shop *shop.Shop
		ends []float64
	}{
		"a machine waits for its job's release": {with(shopOf([]float64{10}, []float64{10}), func(s *shop.Shop) {
			s.Stages[0].Machines, s.Jobs[0].Release = 2, 100
		}), []float64{110, 10}},
		"a time of 0 keeps its turn": {shopOf([]float64{1, 10, 1}, []float64{2, 0, 9}), []float64{12, 21}},
		"a skip overtakes":           {shopOf([]float64{1, 10, 1}, []float64{2, skip, 9}), []float64{13, 12}},
		"ties go in plan order": {with(shopOf([]float64{0.1, 0.2, 5}, []float64{0.3, skip, 1}), func(s *shop.Shop) {
			s.Stages[0].Machines = 2
		}), []float64{5.3, 6.3}},
		"a machine starts busy": {with(shopOf([]float64{4}, []float64{4}), func(s *shop.Shop) {
			s.Stages[0] = shop.Stage{Machines: 2, BusyUntil: []float64{9, 1}}
		}), []float64{5, 9}},
		"a running job stays on its machine": {with(shopOf([]float64{skip, 5, 1}, []float64{skip, 2, 1}), func(s *shop.Shop) {
			s.Jobs[1].OnMachine = 1
		}), []float64{8, 3}},
		"setups are done ahead":        {setups(1, false), []float64{3, 10, 36}},
		"setups wait for the job":      {setups(1, true), []float64{3, 10, 48}},
		"a first setup":                {setups(1, false, 5, 0, 0), []float64{7, 14, 40}},
		"the shortest setup is chosen": {setups(2, false), []float64{3, 5, 31}},
	} {
		got := run(c.shop, model.New(c.shop).Listed()...).Ends
		if !slices.EqualFunc(got, c.ends, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s: the jobs end at %v, want %v", name, got, c.ends)
		}
	}
}

func TestLongQueuesAreSorted(t *testing.T) {
	// Each job leaves the first stage before all those ahead of it.
	const jobs = 300
	var times [][]float64
	for j := range jobs {
		times = append(times, []float64{float64(jobs - j), 0.5})
	}
	s := shopOf(times...)
	s.Stages[0].Machines = jobs
	m := model.New(s)
	for _, table := range []*timetable.Table{timetable.NewTable(m), timetable.NewReference(m)} {
		table.Run(m.Listed(), &m.Means)
		if got := table.Makespan(); got != jobs+0.5 {
			t.Errorf("the makespan is %v", got)
		}
	}
}

func TestNoOrderBeatsTheLowerBound(t *testing.T) {
	r, reached := rand.New(rand.NewPCG(2, 2)), 0
	const shops = 1500
	for range shops {
		s := shoptest.Disturb(r, shoptest.Random(r, 1+r.IntN(5), 1+r.IntN(4), shoptest.RandomFeatures(r)))
		m, best := model.New(s), math.Inf(1)
		for order := range shoptest.Orders(len(s.Jobs)) {
			best = min(best, timetable.Nominal(m, order, 0).Makespan())
		}
		bound := m.LowerBound()
		if bound > best+1e-9 {
			t.Fatalf("the bound is %v, and an order takes %v", bound, best)
		}
		if bound > best-1e-9 {
			reached++
		}
	}
	if reached < shops/2 {
		t.Errorf("the bound is the optimum on only %d of %d small shops", reached, shops)
	}
}
