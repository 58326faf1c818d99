package score

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

// costTerms says how the vector engines turn finishes into costs.
type costTerms struct {
	*units
	charges []charge
	// totals lists the slots that hold each total.
	totals [measure.Totals][]int
}

// charge is one term of a measure, for all jobs.
type charge struct {
	slot int
	kind kernel.Kind
	// due, in ticks, and weight are indexed by job.
	due, weight []float32
	penalty     *model.Penalty
	// terms has one entry for each position of the loaded order.
	terms []kernel.Term
}

// kernelKinds gives the loop for each kind of term.
var kernelKinds = map[measure.Kind]kernel.Kind{
	measure.TimeLate: kernel.Late, measure.TimeEarly: kernel.Early, measure.IsLate: kernel.Miss, measure.MostLate: kernel.Worst,
}

// firstRow, under kernel.Late, adds the first row of times to the costs as it is.
var firstRow = []kernel.Term{{Mask: kernel.All, Weight: 1}}

func newCostTerms(bank *scenario.Bank, measures []*measure.Measure) *costTerms {
	t := &costTerms{units: newUnits(len(measures), 1/bank.Scale)}
	t.exact = bank.Exact
	for slot, m := range measures {
		t.totals[m.Vector.Total] = append(t.totals[m.Vector.Total], slot)
		for _, term := range m.Vector.Terms {
			t.add(bank, slot, term)
		}
	}
	return t
}

func (t *costTerms) add(bank *scenario.Bank, slot int, term measure.Term) {
	// No finish lies outside 0 to horizon. The part of a due date beyond that costs
	// the same in every order, and would drown the rest in float32.
	const horizon, never = 1 << 24, 1e30
	m, kind := bank.Model, kernelKinds[term.Kind]
	c := charge{slot: slot, kind: kind, due: make([]float32, m.Jobs), weight: make([]float32, m.Jobs), terms: make([]kernel.Term, m.Jobs)}
	due, weight := m.Due, m.Weight
	if term.FromZero {
		due = make([]float64, m.Jobs)
	}
	if !term.Weighted {
		weight = slices.Repeat([]float64{1}, m.Jobs)
	}
	if term.Penalty != nil {
		c.penalty = term.Penalty(m)
		t.exact = t.exact && c.penalty.Usual()
	}
	isWhole := func(x float64) bool { return math.Abs(x-math.Round(x)) <= 1e-12*math.Abs(x) }
	most := 0.0
	for j, date := range due {
		ticks := date * bank.Scale
		switch {
		case math.IsInf(date, 1):
			c.due[j] = horizon
			continue
		case kind == kernel.Late && ticks < 0:
			t.offset[slot], ticks = t.offset[slot]-weight[j]*date, 0
		case kind == kernel.Early && ticks > horizon:
			t.offset[slot] += date - horizon/bank.Scale
		}
		c.due[j], c.weight[j] = float32(min(max(ticks, -never), horizon)), float32(weight[j])
		t.exact = t.exact && isWhole(ticks) && isWhole(weight[j])
		most += weight[j] * bank.Horizon
		if kind == kernel.Early {
			most += max(ticks, 0)
		}
	}
	t.exact = t.exact && most <= horizon
	if kind == kernel.Miss {
		t.unit[slot] = 1
	}
	t.charges = append(t.charges, c)
}

func (c *charge) term(p piece) kernel.Term {
	term := kernel.Term{Row: p.position, Mask: p.mask, Due: c.due[p.job], Weight: c.weight[p.job]}
	if c.penalty != nil && term.Weight != 0 {
		term.Weight = float32(c.penalty.Late(p.job, int(p.position)))
	}
	return term
}

// place notes the jobs at positions from to to−1 of the loaded order.
func (t *costTerms) place(order []int32, from, to int) {
	for c := range t.charges {
		charge := &t.charges[c]
		for i := from; i < to; i++ {
			charge.terms[i] = charge.term(piece{int32(i), order[i], kernel.All})
		}
	}
}

// costEvaluator applies the terms in lanes of one width.
type costEvaluator[T kernel.Tick] struct {
	*costTerms
	loops *kernel.Loops[T]
	terms []kernel.Term
	// released is each block's sum of releases, negated, once it has been asked for.
	released []*kernel.Costs
	model    *model.Model
	row      []kernel.Vec[T]
}

func newCostEvaluator[T kernel.Tick](set *kernel.Set, bank *scenario.Bank, t *costTerms) costEvaluator[T] {
	return costEvaluator[T]{
		costTerms: t, loops: kernel.For[T](set), released: make([]*kernel.Costs, bank.Blocks),
		model: bank.Model, row: kernel.Make[T](1),
	}
}

// open sets the costs to what they are before any job is charged.
func (t *costEvaluator[T]) open(costs []kernel.Costs, block int, releases []kernel.Vec[T], bits int) {
	clear(costs)
	slots := t.totals[measure.LessReleases]
	if len(slots) == 0 || releases == nil {
		return
	}
	if t.released[block] == nil {
		sum := new(kernel.Costs)
		for j := range releases {
			if t.model.IsRunning(t.model.Routes[j][0]) {
				continue
			}
			for l, release := range &releases[j] {
				sum[l] -= float32(release >> bits)
			}
		}
		t.released[block] = sum
	}
	for _, slot := range slots {
		costs[slot] = *t.released[block]
	}
}

// chargeRange charges positions from to to−1 of the loaded order.
func (t *costEvaluator[T]) chargeRange(costs []kernel.Costs, ends []kernel.Vec[T], from, to int) {
	for c := range t.charges {
		charge := &t.charges[c]
		t.loops.Charge(charge.kind, &costs[charge.slot], ends, charge.terms[from:to])
	}
}

func (t *costEvaluator[T]) chargePieces(costs []kernel.Costs, ends []kernel.Vec[T], pieces []piece) {
	for c := range t.charges {
		charge := &t.charges[c]
		t.terms = t.terms[:0]
		for _, p := range pieces {
			t.terms = append(t.terms, charge.term(p))
		}
		t.loops.Charge(charge.kind, &costs[charge.slot], ends, t.terms)
	}
}

// close enters the makespan and the setup time.
func (t *costEvaluator[T]) close(costs []kernel.Costs, span, spent *kernel.Vec[T]) {
	for _, slot := range t.totals[measure.LastFinish] {
		t.row[0] = *span
		t.loops.Charge(kernel.Late, &costs[slot], t.row, firstRow)
	}
	for _, slot := range t.totals[measure.AllSetups] {
		t.row[0] = *spent
		t.loops.Charge(kernel.Late, &costs[slot], t.row, firstRow)
	}
}
