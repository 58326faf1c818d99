package score

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
)

func TestListsInLanesEqualTheReference(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 3))
	measures := slices.DeleteFunc(describe(objective.Measures()), func(m *measure.Measure) bool { return m.Vector == nil })
	compared, all, seen := 0, 0, map[model.Features]int{}
	shops := long.Or(3000, 240)
	for i := range shops {
		s := shoptest.Disturb(r, shoptest.Random(r, 1+r.IntN(15), 1+r.IntN(4), shoptest.RandomFeatures(r)))
		if r.IntN(2) == 0 {
			s = shoptest.Real(r, s)
		}
		m, set := model.New(s), kernel.Tiers()[i%len(kernel.Tiers())]
		if i%5 == 0 {
			m = m.Edit(func(m *model.Model) { m.Origin = 3*m.Typical()*r.Float64() + 1 })
		}
		banks, horizon := listBanks(t, m, 1<<r.IntN(3), set)
		bank := banks.Sampled
		terms, costs := newCostTerms(bank, measures), make([]kernel.Costs, len(measures))
		e, table := newVectorLists(set, bank, terms, new(float64)), timetable.NewReference(listsInTicks(bank))
		var kept model.Plan
		for range 6 {
			// A plan differs from the one kept from some stage on, so the states before that serve.
			p, stage := forLanes(r, m, shoptest.Lists(r, m, float64(r.IntN(2))*horizon/8)), 0
			if kept.HasLists() && !m.Uses.Has(model.BackFlow) {
				stage = r.IntN(m.Stages)
			}
			before := func(l model.List) bool { return m.StageOf(l) < stage }
			after := func(l model.List) bool { return !before(l) }
			p.Lists = slices.Concat(slices.DeleteFunc(slices.Clone(kept.Lists), after), slices.DeleteFunc(p.Lists, before))
			inTicks := p
			inTicks.NotBefore = slices.Clone(p.NotBefore)
			for op, hold := range p.NotBefore {
				if int(m.Operations[op].Stage) < m.Stages-1 {
					p.NotBefore[op], hold = 0, 0
				}
				inTicks.NotBefore[op] = float64(bank.Tick(hold))
			}
			block := r.IntN(bank.Blocks)
			if !e.load(p, stage) {
				continue
			}
			for feature := model.Features(1); feature <= model.JobsAfterJobs; feature <<= 1 {
				seen[m.Uses&feature]++
			}
			e.run(block, costs)
			for lane := range kernel.Lanes {
				table.RunPlan(inTicks, laneOf(bank, p, block, lane))
				if all++; table.Makespan()+table.Model.Origin >= kernel.Latest {
					continue
				}
				compared++
				for slot, d := range measures {
					// Only a deadline's search has a late origin, and it goes by the makespan.
					if m.Origin > 0 && d.Name != objective.Makespan {
						continue
					}
					got, want := float64(costs[slot][lane])+terms.offset[slot]/terms.unit[slot], d.Value(table)
					exact := d.Name == objective.Makespan || d.Name == objective.SetupTime || d.Name == objective.TardyJobs
					if exact && got != want || !near(got, want, table.Makespan()*terms.unit[0]/terms.unit[slot]) {
						t.Fatalf("shop %d (%v), %s: %s in lane %d is %v, and by the reference %v; %+v",
							i, m.Uses, set.Name, d.Name, lane, got, want, p)
					}
				}
			}
			if stage == 0 || r.IntN(2) == 0 {
				kept = p
				e.keep()
			}
		}
	}
	if compared < all*9/10 {
		t.Errorf("only %d of %d runs ended within the lanes' reach", compared, all)
	}
	for feature := model.Features(1); feature <= model.JobsAfterJobs; feature <<= 1 {
		if seen[feature] < shops/5 {
			t.Errorf("only %d plans with %v ran in lanes", seen[feature], feature)
		}
	}
}

func TestAScorerOfListsKeepsWhatIsAllowedAndKnowsItsGoal(t *testing.T) {
	r, taken, refused := rand.New(rand.NewPCG(15, 4)), 0, 0
	aims := []objective.Objective{
		objective.Mean(objective.Flowtime), objective.Percentile(90, objective.Makespan), objective.Nominal(objective.Makespan),
	}
	for i := range 60 {
		m := model.New(shoptest.Random(r, 2+r.IntN(8), 1+r.IntN(3), shoptest.RandomFeatures(r)))
		if i%5 == 0 {
			m = shoptest.WithUnknown(m)
		}
		banks, horizon := listBanks(t, m, 4, kernel.Best())
		kept, used, weights := shoptest.Lists(r, m, 0), aims[:1+i%3], []float64{1, 2, 3}
		scorer, fresh := NewLists(banks, kept, used, weights, new(float64)), NewLists(banks, kept, used, weights, new(float64))
		goal := scorer.Keep(kept)
		for range 8 {
			p, allowed := shoptest.Lists(r, m, 0), 0.05*goal*r.Float64()
			if _, ok := scorer.Try(p, 0, allowed); ok {
				kept, taken = p, taken+1
			} else {
				refused++
			}
			want := fresh.Keep(kept)
			if !near(scorer.Goal(), want, horizon) || want > goal+allowed+1e-4*horizon {
				t.Fatalf("shop %d: the goal was %v and may rise by %v; it is %v, and the scorer says %v",
					i, goal, allowed, want, scorer.Goal())
			}
			goal = want
		}
	}
	if taken < 50 || refused < 50 {
		t.Errorf("%d plans were kept, and %d were not", taken, refused)
	}
}
