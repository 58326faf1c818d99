package model_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
)

func TestAPossibleOrderBringsForwardTheJobsThatAreNeeded(t *testing.T) {
	s := &shop.Shop{Stages: []shop.Stage{{}}}
	for _, after := range [][]string{{"3"}, nil, {"4"}, nil} {
		s.Jobs = append(s.Jobs, shop.Job{After: after, Operations: []shop.Operation{{Mean: 1}}})
	}
	m := model.New(s)
	for _, c := range [][2][]int32{
		{{0, 1, 2, 3}, {3, 2, 0, 1}},
		{{1, 2, 0, 3}, {1, 3, 2, 0}},
		{{3, 1, 2, 0}, {3, 1, 2, 0}},
	} {
		if got := m.Possible(c[0]); !slices.Equal(got, c[1]) {
			t.Errorf("%v becomes %v, want %v", c[0], got, c[1])
		}
	}
}

func TestACircleNamesTheOperationsThatWaitForEachOther(t *testing.T) {
	m := model.New(&shop.Shop{Stages: []shop.Stage{{Name: "Saw"}, {Name: "Mill"}}, Jobs: []shop.Job{
		{Route: []shop.Step{{Stage: "Saw", Mean: 1}, {Stage: "Mill", Mean: 1}}},
		{Route: []shop.Step{{Stage: "Mill", Mean: 1}, {Stage: "Saw", Mean: 1}}},
	}})
	saw, mill := m.Routes[0][0], m.Routes[1][0]
	p := model.Plan{Order: m.Listed(), Lists: []model.List{
		{Rule: model.Strict, Machines: []int32{0}, Operations: []int32{mill + 1, saw}},
		{Rule: model.Strict, Machines: []int32{1}, Operations: []int32{saw + 1, mill}},
	}}
	if got, want := m.Circle(p), []int32{saw, mill + 1, mill, saw + 1}; !slices.Equal(got, want) || m.CheckLists(p) == nil {
		t.Errorf("the circle is %v, want %v and a refusal", got, want)
	}
	p.Lists[1].Rule = model.Priority
	if got := m.Circle(p); got != nil {
		t.Errorf("a list that waits for nobody leaves the circle %v", got)
	}
}

func TestListsWithoutACircleAreWorkedToTheEnd(t *testing.T) {
	r, circles := rand.New(rand.NewPCG(16, 3)), 0
	for i := range 1000 {
		m := model.New(shoptest.Real(r, shoptest.Disturb(r, shoptest.Random(r, 1+r.IntN(5), 1+r.IntN(3), shoptest.RandomFeatures(r)))))
		p := shoptest.Lists(r, m, 0)
		if circle := m.Circle(model.Plan{Lists: m.ListsOf(m.Possible(p.Order), model.Strict)}); circle != nil {
			t.Fatalf("shop %d: a possible order has the circle %v", i, circle)
		}
		for _, l := range p.Lists {
			waiting := m.Waiting(l)
			r.Shuffle(len(waiting), func(a, b int) { waiting[a], waiting[b] = waiting[b], waiting[a] })
		}
		stuck, circle := len(timetable.NominalPlan(m, p, 0).Slots) < len(slices.Concat(m.Routes...)), m.Circle(p)
		// Several machines may be enough to get round a circle.
		maybe := slices.ContainsFunc(p.Lists, func(l model.List) bool { return l.Rule == model.Strict && len(l.Machines) > 1 })
		if stuck && circle == nil || !stuck && circle != nil && !maybe {
			t.Fatalf("shop %d, %+v: stuck is %v, and the circle %v", i, p, stuck, circle)
		}
		if stuck {
			circles++
		}
	}
	if circles < 50 {
		t.Errorf("only %d plans were stuck", circles)
	}
}
