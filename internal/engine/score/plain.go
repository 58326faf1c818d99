package score

import (
	"math"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// plain is the engine for any model and measure. It fills the lanes one by one, from float64 timetables.
type plain struct {
	*units
	bank     *scenario.Bank
	measures []*measure.Measure
	table    *timetable.Table
	scenario func(block, lane int) *model.Scenario
	work     *float64
	plan     model.Plan
	// moved is the plan's order with one job elsewhere.
	moved []int32
}

func newPlain(bank *scenario.Bank, measures []*measure.Measure, work *float64) *plain {
	e := &plain{
		units: newUnits(len(measures), 1), bank: bank, measures: measures,
		table: timetable.NewTable(bank.Model), scenario: bank.Reader(), work: work,
	}
	// Times are counted in a power of two near a typical one, so that they fit a float32 in any unit.
	_, exponent := math.Frexp(bank.Model.Typical())
	for slot, m := range measures {
		if !m.Stepped {
			e.unit[slot] = math.Ldexp(1, exponent)
		}
	}
	return e
}

func (e *plain) price(jobs int) float64 {
	m := e.bank.Model
	one := workCall + float64(jobs)*(PlainPrice(m)/float64(m.Jobs)+workMeasure*float64(len(e.measures)))
	if e.bank.AtMeans {
		return one
	}
	return kernel.Lanes * (one + e.bank.Source.Price())
}

func (e *plain) placesPrice(jobs, places int) float64 { return e.price(jobs) * float64(places) }

func (e *plain) load(order []int32, _ int) { e.plan.Order = append(e.plan.Order[:0], order...) }

func (e *plain) run(block int, costs []kernel.Costs) {
	for lane := range kernel.Lanes {
		if lane == 0 || !e.bank.AtMeans {
			e.fill(costs, e.plan, block, lane)
			continue
		}
		for slot := range costs {
			costs[slot][lane] = costs[slot][0]
		}
	}
	*e.work += e.price(len(e.plan.Order))
}

func (e *plain) runPlaces(first, last int, costs []kernel.Costs) {
	e.moved = append(e.moved[:0], e.plan.Order...)
	for place := last; ; place-- {
		e.fill(costs, model.Plan{Order: e.moved}, 0, place-first)
		if place == first {
			break
		}
		e.moved[place-1], e.moved[place] = e.moved[place], e.moved[place-1]
	}
	*e.work += e.placesPrice(len(e.plan.Order), last-first+1)
}

// fill enters the measures of a plan in one lane.
func (e *plain) fill(costs []kernel.Costs, p model.Plan, block, lane int) {
	// The sums and squares of such costs still fit a float32.
	const most = 1e16
	e.table.RunPlan(p, e.scenario(block, lane))
	for slot, m := range e.measures {
		costs[slot][lane] = float32(min(m.Value(e.table)/e.unit[slot], most))
	}
}
