// Package score turns orders into values of objectives: quickly on a bank of
// scenarios, for a search, and exactly on fresh ones, for a forecast.
package score

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/objective"
)

// Banks is the scenarios that a Scorer works on.
type Banks struct {
	Kernels *kernel.Set
	// Nominal holds the mean times. It is needed for nominal objectives, and where
	// Sampled is nil, which says that all times are fixed.
	Nominal, Sampled *scenario.Bank
}

// Scorer scores orders, of all jobs or some, by a weighted sum of objectives: its
// goal. One goroutine may use it at a time.
type Scorer struct {
	work    *float64
	weights []float64
	// nominal and sampled are nil where no objective is of that kind.
	nominal, sampled *part
	// byPlace holds the result of Insert, and byObjective that of Values.
	byPlace, byObjective []float64
}

// part is the objectives that are scored on one bank.
type part struct {
	summary
	engine engine
	*units
	aims    []aim
	jobs    int
	atMeans bool
	// The blocks in use are first to first+blocks−1.
	first, blocks int

	// order is scratch for the order with a job inserted.
	order []int32
	// block holds the costs of the last block run, by slot.
	block []kernel.Costs
	// own holds the costs of the order last scored.
	own   orderCosts
	racer racer
}

// aim is one objective, its index among the scorer's, and its measure's slot.
type aim struct {
	objective.Objective
	index, slot int
}

// orderCosts holds an order's costs by slot and block.
type orderCosts [][]kernel.Costs

// New returns a scorer whose goal is the plain sum of the objectives, on all blocks.
// It adds what it does to work, in about nanoseconds of one fast core.
func New(banks Banks, objectives []objective.Objective, work *float64) *Scorer {
	s := &Scorer{work: work, weights: slices.Repeat([]float64{1}, len(objectives)), byObjective: make([]float64, len(objectives))}
	nominal, sampled := aimsOf(banks, objectives)
	s.nominal = newOrderPart(banks.Kernels, banks.Nominal, nominal, work)
	s.sampled = newOrderPart(banks.Kernels, banks.Sampled, sampled, work)
	return s
}

// aimsOf sorts the objectives by the bank that they are scored on.
func aimsOf(banks Banks, objectives []objective.Objective) (nominal, sampled []aim) {
	for i, o := range objectives {
		if banks.Sampled == nil || o.Statistic == objective.StatNominal {
			nominal = append(nominal, aim{Objective: o, index: i})
		} else {
			sampled = append(sampled, aim{Objective: o, index: i})
		}
	}
	return nominal, sampled
}

func newOrderPart(set *kernel.Set, bank *scenario.Bank, aims []aim, work *float64) *part {
	p, measures := newPart(bank, aims, work)
	if p != nil {
		p.engine, p.units = newEngine(set, bank, measures, work)
	}
	return p
}

// newPart returns a part without an engine, and the measure of each slot. Without aims there is no part.
func newPart(bank *scenario.Bank, aims []aim, work *float64) (*part, []*measure.Measure) {
	if len(aims) == 0 {
		return nil, nil
	}
	var measures []*measure.Measure
	for i, a := range aims {
		m := measure.Of(a.Measure)
		if !slices.Contains(measures, m) {
			measures = append(measures, m)
		}
		aims[i].slot = slices.Index(measures, m)
	}
	return &part{
		summary: summary{work: work}, aims: aims, atMeans: bank.AtMeans, jobs: bank.Model.Jobs, blocks: bank.Blocks,
		block: make([]kernel.Costs, len(measures)), own: make(orderCosts, len(measures)),
	}, measures
}

// Weigh sets the weight of each objective in the goal.
func (s *Scorer) Weigh(weights []float64) { copy(s.weights, weights) }

// Use scores on so many blocks of the sampled bank from first on.
func (s *Scorer) Use(first, blocks int) {
	if s.sampled != nil {
		s.sampled.first, s.sampled.blocks = first, blocks
	}
}

// KeepDefinitions makes percentiles and cvars keep to their definitions, and not be
// smoothed for a search. That is right for choosing among finished plans.
func (s *Scorer) KeepDefinitions() {
	if s.sampled != nil {
		s.sampled.asDefined = true
	}
}

// Sampled says whether the goal depends on the blocks in use.
func (s *Scorer) Sampled() bool { return s.sampled != nil }

// Exact says that the values are those of the plain timetable at mean times, with nothing rounded.
func (s *Scorer) Exact() bool { return s.sampled == nil && s.nominal.exact }

// Values returns each objective of an order, which is not empty. Its first keep
// jobs are likely to begin the next order too. The result holds until the next call.
func (s *Scorer) Values(order []int32, keep int) []float64 {
	values := s.nominalValues(order, keep)
	if p := s.sampled; p != nil {
		p.engine.load(order, keep)
		p.own.reset()
		p.extend(p.own, p.blocks)
		for _, a := range p.aims {
			values[a.index] = p.value(a, p.own)
		}
	}
	return values
}

// nominalValues is Values with 0 for each sampled objective.
func (s *Scorer) nominalValues(order []int32, keep int) []float64 {
	clear(s.byObjective)
	if p := s.nominal; p != nil {
		p.engine.load(order, keep)
		p.engine.run(0, p.block)
		for _, a := range p.aims {
			s.byObjective[a.index] = p.fixedValue(a, p.block[a.slot][0])
		}
	}
	return s.byObjective
}

// Value returns the goal of an order.
func (s *Scorer) Value(order []int32) float64 { return s.Goal(s.Values(order, 0)) }

// Goal weighs the values of the objectives.
func (s *Scorer) Goal(values []float64) (goal float64) {
	for i, value := range values {
		goal += s.weights[i] * value
	}
	return goal
}

func (t orderCosts) reset() {
	for slot := range t {
		t[slot] = t[slot][:0]
	}
}

// extend runs the loaded order until t has so many blocks.
func (p *part) extend(t orderCosts, blocks int) {
	for b := len(t[0]); b < blocks; b++ {
		p.engine.run(p.first+b, p.block)
		for slot := range t {
			t[slot] = append(t[slot], p.block[slot])
		}
	}
}

func (p *part) value(a aim, t orderCosts) float64 {
	value := p.of(a.Objective, t[a.slot]) * p.unit[a.slot]
	if a.Statistic == objective.StatSD {
		return value
	}
	return value + p.offset[a.slot]
}

func (p *part) fixedValue(a aim, cost float32) float64 {
	if a.Statistic == objective.StatSD {
		return 0
	}
	return float64(cost)*p.unit[a.slot] + p.offset[a.slot]
}

// goal returns this part's share of the goal.
func (p *part) goal(weights []float64, t orderCosts) (goal float64) {
	for _, a := range p.aims {
		if weight := weights[a.index]; weight != 0 {
			goal += weight * p.value(a, t)
		}
	}
	return goal
}
