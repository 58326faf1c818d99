package timetable

import (
	"cmp"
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
	return slices.SortedFunc(slices.Values(slots), func(a, b Slot) int { return cmp.Compare(a.Operation, b.Operation) })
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
			if l.Rule == model.Priority && slot.Setup > 0 && slices.Contains(l.Operations, slot.Operation) {
				hours := t.Model.Machines[int(l.Machines[0])-t.Model.Machines[l.Machines[0]].Number+slot.Machine].Hours
				taken = hours.Opens(hours.Finish(hours.Working(slot.Start) - slot.Setup))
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
	for name, newShop := range map[string]func(*rand.Rand) *shop.Shop{"textbook": randomShop, "real": realShop} {
		r, changed := rand.New(rand.NewPCG(15, 2)), 0
		for i := range long.Or(20000, 2000) {
			m := model.New(newShop(r))
			p, sc := shoptest.Lists(r, m, float64(500*r.IntN(2))), *scenario.NewSource(m).NewFresh().Draw(scenario.Seed(i))
			before, after := NewReference(m), NewReference(m)
			before.RunPlan(p, &sc)
			moment := redraw(r, before, &sc)
			after.RunPlan(p, &sc)
			if !slices.Equal(before.Ends, after.Ends) {
				changed++
			}
			excused := !m.Uses.Has(model.BackFlow) && slices.ContainsFunc(p.Lists, m.LooksAhead)
			if !excused && !slices.Equal(decisions(before, p, moment), decisions(after, p, moment)) {
				t.Fatalf("%s shop %d, %+v: before %v these differ:\n%v\n%v", name, i, p, moment, before.Slots, after.Slots)
			}
		}
		if changed < 500 {
			t.Errorf("only %d draws changed a finish in %s shops", changed, name)
		}
	}
}

// redraw changes one time or release of a timetable's scenario. Nobody can tell until the
// earlier of the two is over, and it returns a moment just before that.
func redraw(r *rand.Rand, t *Table, sc *model.Scenario) float64 {
	slot, factor := t.Slots[r.IntN(len(t.Slots))], 3*r.Float64()
	sc.Times, sc.Releases = slices.Clone(sc.Times), slices.Clone(sc.Releases)
	if r.IntN(4) == 0 {
		release := sc.Releases[slot.Job]
		sc.Releases[slot.Job] *= factor
		return release*min(factor, 1) - 1e-6
	}
	sc.Times[slot.Operation] *= factor
	var hours *model.Hours
	for _, c := range t.Model.Machines {
		if c.Stage == slot.Stage && c.Number == slot.Machine {
			hours = c.Hours
		}
	}
	return hours.Add(slot.Start, (hours.Working(slot.End)-hours.Working(slot.Start))*min(factor, 1)) - 1e-6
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
