package timetable

import (
	"cmp"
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

func byOperation(slots []Slot) []Slot {
	return slices.SortedFunc(slices.Values(slots), func(a, b Slot) int { return cmp.Or(a.Job-b.Job, a.Stage-b.Stage) })
}

func TestListsByStageHaveTheTimesOfTheReference(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 1))
	near := func(a, b float64) bool { return Compare(a, b) == 0 }
	for i := range long.Or(40000, 3000) {
		m, start, latest := model.New(randomShop(r)), float64(r.IntN(2)*r.IntN(200)), float64(500*r.IntN(2))
		if i%2 == 0 {
			m, start, latest = withTies(m), float64(r.IntN(2)*r.IntN(8))/10, float64(r.IntN(3))
		}
		fast, reference, fresh := newTable(m, true), NewReference(m), scenario.NewSource(m).NewFresh()
		for _, sc := range []*model.Scenario{&m.Means, fresh.Draw(scenario.Seed(i))} {
			p := shoptest.Lists(r, m, latest)
			for _, table := range []*Table{fast, reference} {
				table.Start = start
				table.RunPlan(p, sc)
			}
			if !slices.Equal(byOperation(fast.Slots), byOperation(reference.Slots)) {
				t.Fatalf("shop %d, from %v, %+v:\nby stage  %v\nreference %v", i, start, p, fast.Slots, reference.Slots)
			}
			sameSums := slices.EqualFunc(fast.Worked, reference.Worked, near) && near(fast.SetupTime, reference.SetupTime)
			if !sameSums || !slices.Equal(fast.Ends, reference.Ends) {
				t.Fatalf("shop %d, from %v: by stage %+v, and the reference %+v", i, start, fast, reference)
			}
		}
	}
}

// decisions returns the slots whose setup or work had begun before that moment, less their ends.
// A setup that is done ahead is left out, as it counts as done just before its job.
func decisions(t *Table, p model.Plan, moment float64) (made []Slot) {
	for _, slot := range byOperation(t.Slots) {
		taken := slot.Start
		for _, l := range p.Lists {
			if l.Rule == model.Priority && slices.Contains(l.Operations, int32(slot.Job*t.Model.Stages+slot.Stage)) {
				taken -= slot.Setup
			}
		}
		if taken < moment {
			slot.End = 0
			made = append(made, slot)
		}
	}
	return made
}

func TestNoRuleLooksAhead(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 2))
	changed := 0
	for i := range long.Or(20000, 2000) {
		m := model.New(randomShop(r))
		p, sc := shoptest.Lists(r, m, float64(500*r.IntN(2))), *scenario.NewSource(m).NewFresh().Draw(scenario.Seed(i))
		before, after := NewReference(m), NewReference(m)
		before.RunPlan(p, &sc)
		// One time or release is drawn again. Nobody can tell until the earlier of the two is over.
		slot, factor := before.Slots[r.IntN(len(before.Slots))], 3*r.Float64()
		sc.Times, sc.Releases = slices.Clone(sc.Times), slices.Clone(sc.Releases)
		drawn, from := &sc.Times[slot.Job*m.Stages+slot.Stage], slot.Start
		if r.IntN(4) == 0 {
			drawn, from = &sc.Releases[slot.Job], 0
		}
		moment := from + *drawn*min(factor, 1) - 1e-6
		*drawn *= factor
		after.RunPlan(p, &sc)
		if !slices.Equal(before.Ends, after.Ends) {
			changed++
		}
		if !slices.ContainsFunc(p.Lists, m.LooksAhead) && !slices.Equal(decisions(before, p, moment), decisions(after, p, moment)) {
			t.Fatalf("shop %d, %+v: before %v these differ:\n%v\n%v", i, p, moment, before.Slots, after.Slots)
		}
	}
	if changed < 500 {
		t.Errorf("only %d draws changed a finish", changed)
	}
}

// The first stage of the released plan is such a list, so it keeps this rule.
func TestAStrictListOfSeveralMachinesWithSetupsLooksAhead(t *testing.T) {
	job := func(time, release float64, family string) shop.Job {
		return shop.Job{Operations: []shop.Operation{{Mean: time}}, Release: release, Family: family}
	}
	setups := &shop.Setups{Families: []string{"a", "b"}, Times: [][]float64{{0, 1}, {1, 0}}}
	var made [][]Slot
	for _, second := range []float64{50, 200} {
		jobs := []shop.Job{job(5, 0, "a"), job(second, 0, "b"), job(5, 100, "b"), job(5, 0, "a")}
		m := model.New(&shop.Shop{Stages: []shop.Stage{{Machines: 2, Setups: setups}}, Jobs: jobs})
		p := model.Plan{Order: m.Listed(), Lists: m.ListsOf(m.Listed(), model.Strict)}
		if !m.LooksAhead(p.Lists[0]) {
			t.Error("the list is not known to look ahead")
		}
		made = append(made, decisions(NominalPlan(m, p, 0), p, 50))
	}
	if len(made[0]) != 3 || len(made[1]) != 2 {
		t.Errorf("the last job should start at 5 only where the second will end by 100; got %v", made)
	}
}

func checked(m *model.Model, p model.Plan, table *Table) (slots []shoptest.Slot, lists []shoptest.List) {
	for _, slot := range table.Slots {
		slots = append(slots, shoptest.Slot(slot))
	}
	for _, l := range p.Lists {
		rules := []string{model.Arrival: "arrival", model.Strict: "strict", model.Priority: "priority"}
		named := shoptest.List{Stage: m.StageOf(l), Rule: rules[l.Rule]}
		for _, c := range l.Machines {
			named.Machines = append(named.Machines, m.Machines[c].Number)
		}
		for _, op := range l.Operations {
			named.Jobs, named.NotBefore = append(named.Jobs, int(m.Operations[op].Job)), append(named.NotBefore, p.NotBefore[op])
		}
		lists = append(lists, named)
	}
	return slots, lists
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
