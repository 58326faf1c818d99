package timetable

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
)

func randomShop(r *rand.Rand) *shop.Shop {
	return shoptest.Disturb(r, shoptest.Random(r, 1+r.IntN(25), 1+r.IntN(5), shoptest.RandomFeatures(r)))
}

// withTies turns all times into a few tenths, whose sums tie often, both exactly and but for rounding.
func withTies(m *model.Model) *model.Model {
	tenths := func(time float64) float64 { return math.Mod(math.Floor(time), 4) / 10 }
	return m.Edit(func(m *model.Model) {
		for i := range m.Operations {
			m.Operations[i].Time = model.Time{Mean: tenths(m.Operations[i].Mean)}
		}
		for j := range m.Releases {
			m.Releases[j] = model.Time{Mean: 3 * tenths(m.Releases[j].Mean)}
		}
		for c := range m.Machines {
			m.Machines[c].Free = tenths(m.Machines[c].Free)
		}
		for k, given := range m.Setups {
			if given == nil {
				continue
			}
			var rows [][]float64
			for _, row := range given.Rows() {
				rows = append(rows, slices.Clone(row))
				for to, setup := range row {
					rows[len(rows)-1][to] = tenths(setup)
				}
			}
			m.Setups[k] = &model.Setups{Class: given.Class, Times: rows[:len(rows)-1], First: rows[len(rows)-1], NeedJob: given.NeedJob}
		}
	})
}

func TestTheEngineByStageHasTheBitsOfTheReference(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range long.Or(60000, 3000) {
		m, start := model.New(randomShop(r)), float64(r.IntN(2)*r.IntN(200))
		if i%2 == 0 {
			m, start = withTies(m), float64(r.IntN(2)*r.IntN(8))/10
		}
		fast, reference, fresh := newTable(m, true), NewReference(m), scenario.NewSource(m).NewFresh()
		if _, ok := fast.engine.(*byStage); !ok {
			t.Fatalf("a shop with %v does not run by stage", m.Uses)
		}
		for _, sc := range []*model.Scenario{&m.Means, fresh.Draw(scenario.Seed(i))} {
			order := shoptest.Order(r, m.Jobs)[r.IntN(2)*r.IntN(m.Jobs):]
			for _, table := range []*Table{fast, reference} {
				table.Start = start
				table.Run(order, sc)
			}
			if !slices.Equal(fast.Slots, reference.Slots) {
				t.Fatalf("shop %d with %v, from %v:\nby stage  %v\nreference %v", i, m.Uses, start, fast.Slots, reference.Slots)
			}
			sameSums := slices.Equal(fast.Worked, reference.Worked) && fast.SetupTime == reference.SetupTime
			if !sameSums || !slices.Equal(fast.Ends, reference.Ends) {
				t.Fatalf("shop %d with %v, from %v: by stage %+v, and the reference %+v", i, m.Uses, start, fast, reference)
			}
		}
	}
}

func TestAnUnknownFeatureRunsOnTheReference(t *testing.T) {
	m := shoptest.WithUnknown(model.New(randomShop(rand.New(rand.NewPCG(3, 4)))))
	if _, ok := NewTable(m).engine.(*simulation); !ok {
		t.Errorf("the engine is %T", NewTable(m).engine)
	}
}

func TestTheReferenceFollowsAnyRouteAndChoiceOfMachines(t *testing.T) {
	s := &shop.Shop{Stages: []shop.Stage{{}, {Machines: 2}, {}}, Jobs: []shop.Job{
		{Operations: []shop.Operation{{Mean: 1}, {Mean: 2}, {Mean: 4}}},
		{Operations: []shop.Operation{{Mean: 1}, {Mean: 5}, {Mean: 1}}},
	}}
	// The first job takes the last stage before the middle one, where both jobs need the second machine.
	m := model.New(s).Edit(func(m *model.Model) {
		m.Routes[0], m.Operations[1].Machines, m.Operations[4].Machines = []int32{0, 2, 1}, []int32{2}, []int32{2}
	})
	if got := Nominal(m, m.Listed(), 0).Ends; !slices.Equal(got, []float64{9, 8}) {
		t.Errorf("the jobs end at %v, want 9 and 8", got)
	}
}

func TestALongerTimeChangesNothingThatBeganBeforeItsEnd(t *testing.T) {
	r, tried := rand.New(rand.NewPCG(5, 6)), 0
	for range 1000 {
		m := model.New(randomShop(r))
		// Parallel machines with setups look ahead at the first stage, and a setup done ahead begins before its job is known.
		if m.Uses.Has(model.SetupTimes) {
			continue
		}
		order := shoptest.Order(r, m.Jobs)
		before := Nominal(m, order, 0).Slots
		changed := before[r.IntN(len(before))]
		after := Nominal(m.Edit(func(m *model.Model) { m.Operations[changed.Job*m.Stages+changed.Stage].Mean += 30 }), order, 0).Slots
		begun := func(slots []Slot) (begun []Slot) {
			for _, slot := range slots {
				slot.End = 0
				if Before(slot.Start, changed.End) {
					begun = append(begun, slot)
				}
			}
			return begun
		}
		if !reflect.DeepEqual(begun(before), begun(after)) {
			t.Fatalf("a longer %+v turns\n%v into\n%v", changed, before, after)
		}
		tried++
	}
	if tried < 400 {
		t.Errorf("only %d shops were tried", tried)
	}
}

func TestNominalAgreesWithTheForecastWhereOperationsAreAsShortAsTies(t *testing.T) {
	r, differing := rand.New(rand.NewPCG(7, 8)), 0
	for range 100 {
		m := model.New(shoptest.Random(r, 20, 4, shoptest.Features{Parallel: true, Skips: true}))
		order, forecast, reference := m.Listed(), NewTable(m), NewReference(m)
		forecast.Start, reference.Start = 3e12, 3e12
		forecast.Run(order, &m.Means)
		reference.Run(order, &m.Means)
		if !slices.Equal(forecast.Ends, reference.Ends) {
			differing++
		}
		if nominal := Nominal(m, order, 3e12); !slices.Equal(nominal.Ends, forecast.Ends) || len(nominal.Slots) != len(reference.Slots) {
			t.Fatalf("the jobs end at %v in %d slots, and in the forecast at %v", nominal.Ends, len(nominal.Slots), forecast.Ends)
		}
	}
	if differing == 0 {
		t.Error("the engines agree on all these shops, so they show nothing")
	}
}
