package score

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/objective"
)

// A race tries every place on one block, and ever fewer on ever more blocks.
const (
	raceGrowth = 4
	firstKept  = 4 // the places that go on after the first block, besides home
	leastKept  = 2
	// A place, or a duel's rival, is dropped once it trails the leader by so many standard errors.
	raceErrors = 1
)

// racer keeps the memory of one race for the next.
type racer struct {
	candidates []candidate
	spare      []orderCosts
}

// candidate is a place that is still in the race.
type candidate struct {
	place int
	// base is the nominal part of goal.
	base, goal float64
	costs      orderCosts
}

// try runs the move's order with the job at a place, until t has so many blocks.
func (p *part) try(m Move, place int, t orderCosts, blocks int) {
	p.order = withJob(p.order, m.Order, m.Job, place)
	p.engine.load(p.order, place)
	p.extend(t, blocks)
}

// race adds the goal's sampled part to values.
func (p *part) race(m Move, weights, values []float64) {
	r := &p.racer
	candidates := r.candidates[:0]
	for i, base := range values {
		values[i] = math.Inf(1)
		if len(candidates) == len(r.spare) {
			r.spare = append(r.spare, make(orderCosts, len(p.block)))
		}
		t := r.spare[len(candidates)]
		t.reset()
		candidates = append(candidates, candidate{place: m.From + i, base: base, costs: t})
	}
	r.candidates = candidates
	for blocks, most := 1, firstKept; ; {
		for i := range candidates {
			p.try(m, candidates[i].place, candidates[i].costs, blocks)
			candidates[i].goal = candidates[i].base + p.goal(weights, candidates[i].costs)
		}
		if blocks == p.blocks {
			break
		}
		candidates = p.keepBest(candidates, most, m.Home, weights)
		if len(candidates) == 1 {
			break
		}
		blocks, most = min(blocks*raceGrowth, p.blocks), max(most/2, leastKept)
	}
	for _, c := range candidates {
		values[c.place-m.From] = c.goal
	}
}

// keepBest keeps the best few candidates that may still win, in order of place. Home is
// kept while any other is.
func (p *part) keepBest(candidates []candidate, most, home int, weights []float64) []candidate {
	// Only the first most+1 need to be in order.
	for i := range min(most+1, len(candidates)) {
		best := i
		for other := i + 1; other < len(candidates); other++ {
			if candidates[other].goal < candidates[best].goal {
				best = other
			}
		}
		candidates[i], candidates[best] = candidates[best], candidates[i]
	}
	*p.work += float64(most * len(candidates))
	leader, kept := candidates[0], candidates[:1]
	for i := 1; i < len(candidates); i++ {
		c := candidates[i]
		if c.place == home || i <= most && c.goal-leader.goal <= raceErrors*p.standardError(weights, c.costs, leader.costs) {
			kept = append(kept, c)
		}
	}
	slices.SortFunc(kept, func(a, b candidate) int { return cmp.Compare(a.place, b.place) })
	return kept
}

// standardError returns about that of the difference between two goals. For a
// statistic other than the mean it takes that of the mean, widened.
func (p *part) standardError(weights []float64, a, b orderCosts) float64 {
	se := 0.0
	for _, aim := range p.aims {
		weight := weights[aim.index] * p.unit[aim.slot]
		if weight == 0 {
			continue
		}
		xs, ys := kernel.Flat(a[aim.slot]), kernel.Flat(b[aim.slot])
		var sum, squares float32
		for i, x := range xs {
			d := x - ys[i]
			sum, squares = sum+d, squares+d*d
		}
		if aim.Statistic != objective.StatMean {
			weight *= 2
		}
		n := float64(len(xs))
		se = math.Hypot(se, weight*math.Sqrt(max(0, float64(squares)-float64(sum)*float64(sum)/n))/n)
		*p.work += 2 * workMean * float64(len(a[aim.slot]))
	}
	return se
}
