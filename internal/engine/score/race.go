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
	firstField = 4 // the places that go on after the first block, besides home
	leastField = 2
	// A place, or a duel's rival, is dropped once it trails the leader by so many standard errors.
	raceErrors = 1
)

type racer struct {
	runners []runner
	trials  []trial
}

type runner struct {
	place int
	// base is the goal's nominal part, and goal the whole.
	base, goal float64
	trial      trial
}

// try runs the move's order with the job at a place, until the trial has so many blocks.
func (p *part) try(m Move, place int, t trial, blocks int) {
	p.order = withJob(p.order, m.Order, m.Job, place)
	p.engine.load(p.order, place)
	p.extend(t, blocks)
}

// race adds the goal's sampled part to values.
func (p *part) race(m Move, weights, values []float64) {
	r := &p.racer
	runners := r.runners[:0]
	for i, base := range values {
		values[i] = math.Inf(1)
		if len(runners) == len(r.trials) {
			r.trials = append(r.trials, make(trial, len(p.block)))
		}
		t := r.trials[len(runners)]
		t.reset()
		runners = append(runners, runner{place: m.From + i, base: base, trial: t})
	}
	r.runners = runners
	for blocks, field := 1, firstField; ; blocks, field = min(blocks*raceGrowth, p.blocks), max(field/2, leastField) {
		for i := range runners {
			p.try(m, runners[i].place, runners[i].trial, blocks)
			runners[i].goal = runners[i].base + p.goal(weights, runners[i].trial)
		}
		if blocks == p.blocks {
			break
		}
		if runners = p.cut(runners, field, m.Home, weights); len(runners) == 1 {
			break
		}
	}
	for _, runner := range runners {
		values[runner.place-m.From] = runner.goal
	}
}

// cut keeps the best few runners that may still win, in order of place. Home is
// kept while any other is.
func (p *part) cut(runners []runner, field, home int, weights []float64) []runner {
	// Only the first field+1 need to be in order.
	for i := range min(field+1, len(runners)) {
		best := i
		for other := i + 1; other < len(runners); other++ {
			if runners[other].goal < runners[best].goal {
				best = other
			}
		}
		runners[i], runners[best] = runners[best], runners[i]
	}
	*p.work += float64(field * len(runners))
	leader, kept := runners[0], runners[:1]
	for i := 1; i < len(runners); i++ {
		r := runners[i]
		if r.place == home || i <= field && r.goal-leader.goal <= raceErrors*p.standardError(weights, r.trial, leader.trial) {
			kept = append(kept, r)
		}
	}
	slices.SortFunc(kept, func(a, b runner) int { return cmp.Compare(a.place, b.place) })
	return kept
}

// standardError returns about that of the difference between two goals. For a
// statistic other than the mean it takes that of the mean, widened.
func (p *part) standardError(weights []float64, a, b trial) float64 {
	se := 0.0
	for _, aim := range p.aims {
		weight := weights[aim.index] * p.tariff.unit[aim.slot]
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
