package deadline

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/reduce"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
)

func randomFactory(r *rand.Rand) *Factory {
	s := shoptest.Random(r, 2+r.IntN(5), 1+r.IntN(3), shoptest.RandomFeatures(r))
	if r.IntN(2) == 0 {
		s = shoptest.Disturb(r, s)
	}
	m := model.New(shoptest.Real(r, s))
	f := &Factory{Source: scenario.NewSource(m), Plan: model.Plan{Order: shoptest.Order(r, m.Jobs)}, Threads: 1}
	if r.IntN(2) == 0 {
		f.Plan = shoptest.Lists(r, m, 0)
	}
	f.Deadline = math.Ceil(f.nominalFinish(0) * (0.9 + r.Float64()))
	return f
}

func (f *Factory) nominalFinish(start float64) float64 {
	return timetable.NominalPlan(f.Source.Model, f.Plan, start).Makespan()
}

func TestALatestStartHoldsInRealShops(t *testing.T) {
	r, withHours, beaten := rand.New(rand.NewPCG(1, 16)), 0, 0
	for i := range 400 {
		f := randomFactory(r)
		start := f.NominalStart()
		holds := func(start float64) bool { return !timetable.Before(f.Deadline, f.nominalFinish(start)) }
		if start < 0 && holds(0) || start >= 0 && !holds(start) {
			t.Fatalf("shop %d: from the start %v the work ends at %v, for the deadline %v", i, start, f.nominalFinish(start), f.Deadline)
		}
		if start < 0 || !f.hasHours() {
			continue
		}
		withHours++
		for later := start + 0.1; later < f.Deadline; later += (f.Deadline - start) / 40 {
			if holds(later) && nextOpening(f.openings().all, later) == later {
				beaten++
				break
			}
		}
	}
	// Where jobs overtake, a start can be in time for a moment between two that are not.
	if withHours < 50 || beaten > withHours/50 {
		t.Errorf("in %d of %d shops with hours a later start holds", beaten, withHours)
	}
}

func TestOnceAllIsSettledALaterStartEndsJustAsMuchLater(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 16))
	for i := range 400 {
		f := randomFactory(r)
		from := reduce.Settled(f.Source.Model, reduce.Options{AtMeans: true})
		if from > 0 && !f.hasFixedEvents() {
			t.Fatalf("shop %d has no fixed events, but settles only at %v", i, from)
		}
		if from > 0 {
			from++ // A job that is released just at the start ties with others.
		}
		if early, late := f.nominalFinish(from), f.nominalFinish(from+64); math.Abs(late-early-64) > 1e-9*late {
			t.Fatalf("shop %d, with %v: from %v it ends at %v, and from 64 later at %v", i, f.Source.Model.Uses, from, early, late)
		}
	}
}

// dayShop works from 8 to 16 of every 24 hours, but for one machine of its second stage, which closes only on the eighth day.
func dayShop() *shop.Shop {
	var nights []shop.Period
	for day := range 40 {
		nights = append(nights, shop.Period{From: max(24*float64(day)-8, 0), To: 24*float64(day) + 8})
	}
	days, maintenance := shop.Hours{Closed: nights}, shop.Hours{Closed: []shop.Period{{From: 168, To: 192}}}
	s := &shop.Shop{Laws: shop.Laws{Times: dist.MustParse("lognormal:cv=0.4")}, Stages: []shop.Stage{
		{Hours: days, Wait: 3}, {Machines: 2, Equipment: []shop.Machine{{Hours: days, Speed: 2}, {Hours: maintenance}}}, {Hours: days},
	}}
	for j := range 5 {
		s.Jobs = append(s.Jobs, shop.Job{Operations: []shop.Operation{{Mean: float64(1 + j)}, {Mean: float64(9 - j)}, {Mean: 2}}})
	}
	return s
}

func TestAStartUnderHoursHasItsProbability(t *testing.T) {
	const runs = 2000
	m := model.New(dayShop())
	f := &Factory{Source: scenario.NewSource(m), Plan: model.Plan{Order: m.Listed()}, Deadline: 226, Seed: 1, Threads: 1}
	Simulate(t.Context(), []*Factory{f}, runs)
	fresh := *f
	fresh.Seed = 2
	for _, p := range []float64{0.5, 0.9} {
		start := Starts(t.Context(), []*Factory{f}, []float64{p})[0]
		ends := fresh.each(t.Context(), 0, runs, func(finish func(float64) float64) float64 { return finish(start) })
		hits := slices.DeleteFunc(ends, func(end float64) bool { return end > f.Deadline })
		if got := float64(len(hits)) / runs; math.Abs(got-p) > 3*math.Sqrt(2*p*(1-p)/runs) {
			t.Errorf("the start %v holds in %v of the runs, want %v", start, got, p)
		}
	}
	for _, start := range append(f.latest, f.MeanStart(t.Context())) {
		if hour := math.Mod(start, 24); hour < 8 || hour >= 16 {
			t.Fatalf("the start %v is at %v o'clock", start, hour)
		}
	}
	tables := func(from, to int, find func(func(float64) float64) float64) float64 {
		count := 0
		f.each(t.Context(), from, to, func(finish func(float64) float64) float64 {
			return find(func(start float64) float64 { count++; return finish(start) })
		})
		return float64(count) / float64(to-from)
	}
	rough, exact := tables(0, 200, f.startFinder(false)), tables(0, 20, f.startFinder(true))
	if rough > roughTables || exact > exactTables {
		t.Errorf("a start takes %v timetables, and an exact one %v, which is more than their prices", rough, exact)
	}
}

func TestAJobThatBeginsWithAWaitStartsInWorkingHours(t *testing.T) {
	s := dayShop()
	s.Stages = []shop.Stage{{NoMachine: true}, s.Stages[2]}
	s.Jobs = []shop.Job{{Operations: []shop.Operation{{Mean: 10}, {Mean: 2}}}}
	m := model.New(s)
	// The wait could begin as late as 22:00.
	f := &Factory{Source: scenario.NewSource(m), Plan: model.Plan{Order: m.Listed()}, Deadline: 34}
	if start := f.NominalStart(); start < 15.99 || start >= 16 {
		t.Errorf("the start is %v, want just before 16", start)
	}
}
