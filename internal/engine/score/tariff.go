package score

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/objective"
)

// tariff turns finishes into measures. Each measure has a slot in a []kernel.Costs.
type tariff struct {
	charges []charge
	// The slots of the measures that need more than a charge, or −1.
	span, setup, flow int
	// A measure is unit·cost + offset.
	unit, offset []float64
	// exact says that every cost is a whole number that a float32 holds.
	exact bool
}

// charge is one sum over the jobs.
type charge struct {
	slot        int
	kind        kernel.Kind
	due, weight []float32
	penalty     *model.Penalty
	// terms has one entry for each position of the loaded order.
	terms []kernel.Term
}

// whole copies the first finish into the costs.
var whole = []kernel.Term{{Mask: kernel.All, Weight: 1}}

func newTariff(bank *scenario.Bank, measures []objective.Measure) *tariff {
	m := bank.Model
	t := &tariff{
		span: slices.Index(measures, objective.Makespan), setup: slices.Index(measures, objective.SetupTime),
		flow: slices.Index(measures, objective.Flowtime), offset: make([]float64, len(measures)),
		unit: slices.Repeat([]float64{1 / bank.Scale}, len(measures)), exact: bank.Exact,
	}
	ones := slices.Repeat([]float64{1}, m.Jobs)
	for slot, measure := range measures {
		switch measure {
		case objective.Flowtime:
			t.add(bank, slot, kernel.Late, make([]float64, m.Jobs), ones)
		case objective.Tardiness:
			t.add(bank, slot, kernel.Late, m.Due, ones)
		case objective.WeightedTardiness:
			t.add(bank, slot, kernel.Late, m.Due, m.Weight)
		case objective.MaxTardiness:
			t.add(bank, slot, kernel.Worst, m.Due, ones)
		case objective.Earliness:
			t.add(bank, slot, kernel.Early, m.Due, ones)
		case objective.EarlinessTardiness:
			t.add(bank, slot, kernel.Early, m.Due, ones)
			t.add(bank, slot, kernel.Late, m.Due, ones)
		case objective.TardyJobs:
			t.add(bank, slot, kernel.Miss, m.Due, ones)
		case objective.CustomerImportance:
			t.add(bank, slot, kernel.Miss, m.Due, ones).penalty = &m.Customers
			t.exact = t.exact && m.Customers.Usual()
		case objective.ProductImportance:
			t.add(bank, slot, kernel.Miss, m.Due, ones).penalty = &m.Products
			t.exact = t.exact && m.Products.Usual()
		}
	}
	return t
}

func (t *tariff) add(bank *scenario.Bank, slot int, kind kernel.Kind, due, weight []float64) *charge {
	// No finish lies outside 0 to horizon. The part of a due date beyond that costs
	// the same in every order, and would drown the rest in float32.
	const horizon, never = 1 << 24, 1e30
	n := len(due)
	c := charge{slot: slot, kind: kind, due: make([]float32, n), weight: make([]float32, n), terms: make([]kernel.Term, n)}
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
		if most += weight[j] * bank.Horizon; kind == kernel.Early {
			most += max(ticks, 0)
		}
	}
	t.exact = t.exact && most <= horizon
	if kind == kernel.Miss {
		t.unit[slot] = 1
	}
	t.charges = append(t.charges, c)
	return &t.charges[len(t.charges)-1]
}

func (c *charge) term(p piece) kernel.Term {
	term := kernel.Term{Row: p.position, Mask: p.mask, Due: c.due[p.job], Weight: c.weight[p.job]}
	if c.penalty != nil && term.Weight != 0 {
		term.Weight = float32(c.penalty.Late(p.job, int(p.position)))
	}
	return term
}

// place notes the jobs at positions from to to−1 of the loaded order.
func (t *tariff) place(order []int32, from, to int) {
	for c := range t.charges {
		charge := &t.charges[c]
		for i := from; i < to; i++ {
			charge.terms[i] = charge.term(piece{int32(i), order[i], kernel.All})
		}
	}
}

// till applies a tariff in lanes of one width.
type till[T kernel.Tick] struct {
	*tariff
	loops *kernel.Loops[T]
	terms []kernel.Term
	// released is each block's sum of releases, negated, once it has been asked for.
	released []*kernel.Costs
	running  []model.Running
	row      []kernel.Vec[T]
}

func newTill[T kernel.Tick](set *kernel.Set, bank *scenario.Bank, t *tariff) till[T] {
	return till[T]{
		tariff: t, loops: kernel.For[T](set), released: make([]*kernel.Costs, bank.Blocks),
		running: bank.Model.Running, row: kernel.Make[T](1),
	}
}

// open sets the costs to what they are before any job is charged.
func (t *till[T]) open(costs []kernel.Costs, block int, releases []kernel.Vec[T], bits int) {
	clear(costs)
	if t.flow < 0 || releases == nil {
		return
	}
	if t.released[block] == nil {
		sum := new(kernel.Costs)
		for j := range releases {
			if slices.ContainsFunc(t.running, func(r model.Running) bool { return int(r.Job) == j }) {
				continue
			}
			for l, release := range &releases[j] {
				sum[l] -= float32(release >> bits)
			}
		}
		t.released[block] = sum
	}
	costs[t.flow] = *t.released[block]
}

// chargeRange charges positions from to to−1 of the loaded order.
func (t *till[T]) chargeRange(costs []kernel.Costs, ends []kernel.Vec[T], from, to int) {
	for c := range t.charges {
		charge := &t.charges[c]
		t.loops.Charge(charge.kind, &costs[charge.slot], ends, charge.terms[from:to])
	}
}

func (t *till[T]) chargePieces(costs []kernel.Costs, ends []kernel.Vec[T], pieces []piece) {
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
func (t *till[T]) close(costs []kernel.Costs, span, spent *kernel.Vec[T]) {
	if t.span >= 0 {
		t.row[0] = *span
		t.loops.Charge(kernel.Late, &costs[t.span], t.row, whole)
	}
	if t.setup >= 0 {
		t.row[0] = *spent
		t.loops.Charge(kernel.Late, &costs[t.setup], t.row, whole)
	}
}
