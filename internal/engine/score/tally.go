package score

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/objective"
)

// Tally sums up the runs of one measure so far.
type Tally struct {
	Runs           int
	Mean, Variance float64

	// The sums are of costs less the first, so that a small spread is not lost.
	first, sum, squares float64
}

func (t *Tally) add(costs *kernel.Costs, unit, offset float64) {
	if t.Runs == 0 {
		t.first = float64(costs[0])
	}
	var sum, squares float64
	for c := costs[:]; len(c) >= 4; c = c[4:] {
		w, x, y, z := float64(c[0])-t.first, float64(c[1])-t.first, float64(c[2])-t.first, float64(c[3])-t.first
		sum, squares = sum+((w+x)+(y+z)), squares+((w*w+x*x)+(y*y+z*z))
	}
	t.Runs, t.sum, t.squares = t.Runs+kernel.Lanes, t.sum+sum, t.squares+squares
	n := float64(t.Runs)
	t.Mean = (t.first+t.sum/n)*unit + offset
	t.Variance = max(t.squares-t.sum*t.sum/n, 0) / (n - 1) * unit * unit
}

// Sequential scores orders on as many blocks as each one needs.
type Sequential struct {
	scorer  *Scorer
	enough  func([]Tally) bool
	tallies []Tally
}

// Sequential returns a view of the scorer that adds one block after another until
// enough says so or the blocks in use run out. It gets a tally for each sampled measure.
func (s *Scorer) Sequential(enough func([]Tally) bool) *Sequential {
	q := &Sequential{scorer: s, enough: enough}
	if s.sampled != nil {
		q.tallies = make([]Tally, len(s.sampled.own))
	}
	return q
}

// Values is as Scorer.Values.
func (q *Sequential) Values(order []int32, keep int) []float64 {
	values, p := q.scorer.nominalValues(order, keep), q.scorer.sampled
	if p == nil {
		return values
	}
	p.engine.load(order, keep)
	p.own.reset()
	clear(q.tallies)
	for b := 0; b < p.blocks && (b == 0 || !q.enough(q.tallies)); b++ {
		p.extend(p.own, b+1)
		for slot := range q.tallies {
			q.tallies[slot].add(&p.block[slot], p.unit[slot], p.offset[slot])
		}
		*p.work += 3 * workMean * float64(len(q.tallies))
	}
	for _, a := range p.aims {
		switch a.Statistic {
		case objective.StatMean:
			values[a.index] = q.tallies[a.slot].Mean
		case objective.StatSD:
			values[a.index] = math.Sqrt(q.tallies[a.slot].Variance)
		default:
			values[a.index] = p.value(a, p.own)
		}
	}
	return values
}

// AppendRuns appends the order's first sampled measure in each scenario in use.
// The scorer must be Sampled.
func (s *Scorer) AppendRuns(runs []float64, order []int32) []float64 {
	p := s.sampled
	p.engine.load(order, 0)
	p.own.reset()
	p.extend(p.own, p.blocks)
	runs = slices.Grow(runs, p.blocks*kernel.Lanes)
	for _, cost := range kernel.Flat(p.own[0]) {
		runs = append(runs, float64(cost)*p.unit[0]+p.offset[0])
	}
	return runs
}
