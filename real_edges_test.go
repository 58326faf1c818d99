package flowcast_test

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
)

func TestAShopWhoseJobsOnlyWaitIsPlanned(t *testing.T) {
	for i := range uint64(long.Or(30, 6)) {
		r := rand.New(rand.NewPCG(18, i))
		s := &shop.Shop{
			Stages: []shop.Stage{{Name: "dry", NoMachine: true}, {Name: "saw", Machines: 2}},
			Jobs: []shop.Job{
				{Name: "a", Route: []shop.Step{{Stage: "dry", Mean: 5}}},
				{Name: "b", Route: []shop.Step{{Stage: "dry", Mean: 3}, {Stage: "dry", Mean: 4}}},
			},
		}
		want := 7.0
		if r.IntN(2) == 0 {
			s.Jobs[1].After, want = []string{"a"}, 12
		}
		o := realOptions(r, s)
		if o.Deadline == nil {
			s.Laws.Waits = dist.MustParse([]string{"fixed", "lognormal:cv=0.2"}[r.IntN(2)])
		}
		result, err := flowcast.Solve(t.Context(), s, o)
		if err != nil {
			t.Fatalf("shop %d: %v", i, err)
		}
		slots, end := result.Best().Timetable, 0.0
		for _, slot := range slots {
			end = max(end, slot.End)
		}
		if len(slots) != 3 || math.Abs(end-slots[0].Start-want) > 1e-6 {
			t.Errorf("shop %d: the timetable is %+v", i, slots)
		}
	}
}

func TestARealShopsPlanDoesNotDependOnTheThreads(t *testing.T) {
	for i := range uint64(long.Or(16, 2)) {
		s, o := quickCase(rand.New(rand.NewPCG(19, i)))
		var plans [2][]flowcast.Plan
		for k := range plans {
			o.Threads = 1 + 2*k
			result, err := flowcast.Solve(t.Context(), s, o)
			if err != nil {
				t.Fatalf("shop %d: %v", i, err)
			}
			plans[k] = result.Plans
		}
		if !reflect.DeepEqual(plans[0], plans[1]) {
			t.Errorf("shop %d: one thread gives %+v, and three give %+v", i, plans[0], plans[1])
		}
	}
}

func TestARealShopGetsAPlanAfterAStop(t *testing.T) {
	for i := range uint64(long.Or(24, 3)) {
		r := rand.New(rand.NewPCG(20, i))
		s, o := quickCase(r)
		if long.Or(i%15 == 1, false) {
			s, o = slowCase(r)
		}
		ctx, stop := context.WithCancel(t.Context())
		o.Progress = func(p flowcast.Progress) {
			if p.Done >= float64(i%4)/8 {
				stop()
			}
		}
		result, err := flowcast.Solve(ctx, s, o)
		if stop(); err != nil {
			t.Fatalf("shop %d: %v", i, err)
		}
		checkFrozenLead(t, i, s, result)
		o.Deadline, o.Runs = nil, 2
		if _, err := flowcast.EvaluatePlans(t.Context(), s, result.Plans, o); err != nil {
			t.Errorf("shop %d: its own plan: %v", i, err)
		}
	}
}
