package timetable

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
)

func realShop(r *rand.Rand) *shop.Shop {
	return shoptest.Real(r, shoptest.Disturb(r, shoptest.Random(r, 1+r.IntN(12), 1+r.IntN(4), shoptest.RandomFeatures(r))))
}

// followsStep says that the operation is the wait after a step, and no step itself.
func followsStep(m *model.Model, id int32) bool {
	op := m.Operations[id]
	at := slices.Index(m.Routes[op.Job], id)
	return at > 0 && m.Operations[m.Routes[op.Job][at-1]].Step == op.Step
}

// checked returns a timetable and its plan's lists as the checker takes them.
func checked(m *model.Model, p model.Plan, table *Table) (slots []shoptest.Slot, lists []shoptest.List) {
	waits := map[int32]float64{}
	for _, slot := range table.Slots {
		if followsStep(m, slot.Operation) {
			waits[slot.Operation-1] = slot.End - slot.Start
		}
	}
	for _, slot := range table.Slots {
		if !followsStep(m, slot.Operation) {
			slots = append(slots, shoptest.Slot{
				Job: slot.Job, Stage: slot.Stage, Machine: slot.Machine, Step: int(m.Operations[slot.Operation].Step) + 1,
				Setup: slot.Setup, Start: slot.Start, End: slot.End, Wait: waits[slot.Operation],
			})
		}
	}
	for _, l := range p.Lists {
		rules := []string{model.Arrival: "arrival", model.Strict: "strict", model.Priority: "priority"}
		named := shoptest.List{Stage: m.StageOf(l), Rule: rules[l.Rule], NotBefore: make([]float64, len(l.Operations))}
		for _, c := range l.Machines {
			named.Machines = append(named.Machines, m.Machines[c].Number)
		}
		for place, id := range l.Operations {
			named.Jobs, named.Steps = append(named.Jobs, int(m.Operations[id].Job)), append(named.Steps, int(m.Operations[id].Step)+1)
			if p.NotBefore != nil {
				named.NotBefore[place] = p.NotBefore[id]
			}
		}
		lists = append(lists, named)
	}
	return slots, lists
}

// outcomeOf tells the checker what was drawn, and nothing else of the model.
func outcomeOf(m *model.Model, sc *model.Scenario, start float64) shoptest.Outcome {
	if sc == &m.Means {
		return shoptest.Outcome{Start: start}
	}
	operation := func(job, step int) int32 {
		return m.Routes[job][slices.IndexFunc(m.Routes[job], func(id int32) bool { return int(m.Operations[id].Step) == step-1 })]
	}
	return shoptest.Outcome{
		Start: start, Releases: sc.Releases,
		Scale: func(job, step int) float64 {
			if id := operation(job, step); m.Means.Times[id] > 0 {
				return sc.Times[id] / m.Means.Times[id]
			}
			return 1
		},
		Wait: func(job, step int) float64 { return sc.Times[operation(job, step)+1] },
		Setup: func(before int, slot shoptest.Slot) float64 {
			if before < 0 {
				first := slices.IndexFunc(m.Machines, func(c model.Machine) bool { return c.Stage == slot.Stage })
				before = int(m.Machines[first+slot.Machine].Last)
			}
			return sc.Setup(int32(before), operation(slot.Job, slot.Step))
		},
	}
}

func TestEveryTimetableIsFeasible(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		s := randomShop(r)
		m := model.New(s)
		p := model.Plan{Order: shoptest.Order(r, m.Jobs)}
		slots, _ := checked(m, p, NominalPlan(m, p, 0))
		if err := shoptest.Feasible(s, slots); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTheCheckerAcceptsEveryTimetableOfListsAndNoneOfOtherRules(t *testing.T) {
	r, caught := rand.New(rand.NewPCG(15, 5)), map[string]int{}
	for i := range long.Or(10000, 600) {
		s := randomShop(r)
		m := model.New(s)
		p := shoptest.Lists(r, m, 1+float64(500*r.IntN(2)))
		table := NominalPlan(m, p, 0)
		slots, lists := checked(m, p, table)
		if err := errors.Join(m.CheckLists(p), shoptest.Feasible(s, slots, lists...)); err != nil {
			t.Fatalf("shop %d: %v", i, err)
		}
		if bound := m.ListBoundFrom(0); Before(table.Makespan(), bound) {
			t.Fatalf("shop %d: the makespan is %v, below the bound %v", i, table.Makespan(), bound)
		}
		other := []string{"arrival", "strict", "priority"}[i%3]
		lists[len(lists)-1].Rule = other
		if shoptest.Feasible(s, slots, lists...) != nil {
			caught[other]++
		}
	}
	if min(caught["arrival"], caught["strict"], caught["priority"]) < 30 {
		t.Errorf("the checker seldom tells one rule from another: %v", caught)
	}
}

func TestEveryTimetableOfARealShopIsFeasible(t *testing.T) {
	for i := range long.Or(30000, 1000) {
		r := rand.New(rand.NewPCG(16, uint64(i)))
		s := realShop(r)
		m := model.New(s)
		tables := []*Table{NewReference(m), NewTable(m)}
		for _, sc := range []*model.Scenario{&m.Means, &m.Means, scenario.NewSource(m).NewFresh().Draw(scenario.Seed(i))} {
			p, start := shoptest.Lists(r, m, float64(10*r.IntN(2)*r.IntN(30))), float64(r.IntN(2)*r.IntN(1+r.IntN(100)))
			if r.IntN(3) == 0 {
				p = model.Plan{Order: m.Possible(p.Order)}
				p.Lists = m.ListsOf(p.Order, model.Rule(r.IntN(3)))
			}
			for _, table := range tables {
				table.Start = start
				table.RunPlan(p, sc)
			}
			slots, lists := checked(m, p, tables[0])
			if err := errors.Join(m.CheckLists(p), outcomeOf(m, sc, start).Feasible(s, slots, lists...)); err != nil {
				t.Fatalf("shop %d with %v, from %v: %v\n%+v\n%+v", i, m.Uses, start, err, lists, slots)
			}
			ends := make([]float64, m.Jobs)
			for _, slot := range slots {
				ends[slot.Job] = max(ends[slot.Job], slot.End+slot.Wait)
			}
			for _, table := range tables {
				if slices.CompareFunc(table.Ends, ends, Compare) != 0 {
					t.Fatalf("shop %d with %v: the slots end at %v, but %T gives %v", i, m.Uses, ends, table.engine, table.Ends)
				}
			}
			if bound := m.ListBoundFrom(start); sc == &m.Means && Before(slices.Max(ends), bound) {
				t.Fatalf("shop %d with %v, from %v: the makespan is %v, below the bound %v", i, m.Uses, start, slices.Max(ends), bound)
			}
		}
	}
}
