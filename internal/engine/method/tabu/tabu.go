// Package tabu shortens the makespan at mean times by a tabu search on the graph of a plan's lists.
//
// Each step takes a longest path and makes the move of one of its operations that heads and tails rate best. The operation
// moves within its block (Nowicki and Smutnicki 1998) or to its best place on another machine (Mastrolilli and
// Gambardella 2000). To even out the machines' loads, it may also change places with another, or take the rest of its list along.
package tabu

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// Features are those that the graph knows.
const Features = model.TextbookShop | model.RealShop&^model.MachineHours

// Improve spends a stream's budget on the makespan of a plan with lists, at the mean times of the run's model, which must be
// within Features. It returns a plan with a strict list for each machine and no planned waits. The frozen jobs keep their machines,
// and come first there. The plan is no worse, unless the given one let another job pass a frozen one.
// Where the frozen jobs cannot come first in strict lists, it returns the given plan.
func Improve(r *search.Run, s search.Stream, plan model.Plan, frozen []bool) model.Plan {
	g := newGraph(r.Model, plan, frozen)
	if g == nil {
		return plan
	}
	t := newSearcher(g, s)
	first := t.plan(plan.Order)
	t.run()
	t.load(t.best)
	// Ticks round the times, so the timetable has the last word.
	found := t.plan(plan.Order)
	if timetable.Before(timetable.NominalPlan(r.Model, first, 0).Makespan(), timetable.NominalPlan(r.Model, found, 0).Makespan()) {
		return first
	}
	return found
}

// searcher is the search of one stream.
type searcher struct {
	*graph
	search.Stream
	tuning
	// alike gives each machine the first that may do just the same operations, in the same times.
	alike []int
	// movable holds the operations that are not frozen.
	movable []int32
	// bound is a makespan that no plan beats.
	bound int64
	// best holds the latest lists that had the shortest makespan.
	best     [][]int32
	shortest int64
	step     int
	// tabuUntil gives the last step at which each operation may not move.
	tabuUntil []int
	choice    choice
	blocks    []block
	// undo holds the two lists of the last move, as they were before it.
	undo [][]int32
}

// tuning holds what differs with the kind of shop.
type tuning struct {
	// sample is about how many operations of a longest path a step tries. Many quick steps gain as much as fewer thorough ones.
	sample int
	// tenure is the least number of steps for which an operation that has moved is tabu.
	tenure int
	// prunes says that a step passes over tabu operations and hopeless machines without rating their moves.
	prunes bool
}

// These were set on generated shops: flow shops with identical machines, and flexible job shops in Brandimarte's (1993) manner.
var (
	textbookTuning = tuning{sample: 12, tenure: 3}
	realTuning     = tuning{sample: 20, tenure: 1, prunes: true}
)

// choice is the best move that a step has been offered so far.
type choice struct {
	move
	// partner is the operation that the move passes or displaces, or else its own.
	partner  int32
	estimate int64
	// ties counts the offers with that estimate.
	ties int
}

func newSearcher(g *graph, s search.Stream) *searcher {
	t := &searcher{graph: g, Stream: s, best: copyLists(nil, g.lists), shortest: g.makespan, tabuUntil: make([]int, len(g.nodes))}
	t.bound = max(g.inTicks(g.ListBoundFrom(0)), g.floor)
	t.tuning = textbookTuning
	if g.Uses.Has(model.RealShop) {
		t.tuning = realTuning
	}
	able := make([][][2]int64, len(g.Machines))
	for _, v := range g.order {
		n := &g.nodes[v]
		if n.machine == noMachine {
			continue
		}
		if int(n.place) <= g.pinned[n.machine] {
			// A frozen operation ends as it does now, unless its job may wait for one that can move.
			if g.After == nil {
				t.bound = max(t.bound, n.end)
			}
			continue
		}
		t.movable = append(t.movable, v)
		for _, c := range g.Operations[v].Machines {
			able[c] = append(able[c], [2]int64{int64(v), g.timeOn(v, c)})
		}
	}
	for _, own := range able {
		t.alike = append(t.alike, slices.IndexFunc(able, func(other [][2]int64) bool { return slices.Equal(own, other) }))
	}
	if len(t.movable) == 0 {
		t.bound = g.makespan
	}
	return t
}

func (t *searcher) run() {
	// patience is the number of steps without a gain, for each operation, after which the search starts again.
	const patience, stepWork = 12, 100
	for idle := 0; t.shortest > t.bound && !t.Over(); idle++ {
		if idle > patience*len(t.movable) {
			t.restart()
			idle = 0
		}
		t.advance()
		if t.makespan < t.shortest {
			idle = 0
		}
		if t.makespan <= t.shortest {
			t.best, t.shortest = copyLists(t.best, t.lists), t.makespan
		}
		t.Spend(t.work + stepWork)
		t.work = 0
	}
}

// restart goes back to the best lists, and puts a few operations anywhere.
func (t *searcher) restart() {
	const mostMoves = 3
	t.load(t.best)
	for range t.Rand.IntN(mostMoves + 1) {
		v := t.movable[t.Rand.IntN(len(t.movable))]
		machines := t.Operations[v].Machines
		c := machines[t.Rand.IntN(len(machines))]
		first := t.pinned[c] + 1
		t.apply(move{insert, v, c, first + t.Rand.IntN(len(t.lists[c])-first)})
		t.forbid(v)
	}
}

// advance makes the best move that is not tabu, among those of some operations on a longest path.
func (t *searcher) advance() {
	t.step++
	t.choice, t.blocks = choice{estimate: math.MaxInt64}, t.criticalPath(t.blocks[:0], t.Rand)
	length := 0
	for _, b := range t.blocks {
		length += max(b.last-t.firstMovable(b)+1, 0)
	}
	for _, b := range t.blocks {
		for place := t.firstMovable(b); place <= b.last; place++ {
			if t.Rand.IntN(length) < t.sample {
				t.offerMoves(b, place)
			}
		}
	}
	if t.choice.ties > 0 {
		t.apply(t.choice.move)
		t.forbid(t.choice.operation)
		t.forbid(t.choice.partner)
	}
}

func (t *searcher) firstMovable(b block) int { return max(b.first, t.pinned[b.machine]+1) }

// forbid keeps an operation where it is for a few steps.
func (t *searcher) forbid(v int32) {
	const spread = 8
	t.tabuUntil[v] = t.step + t.tenure + t.Rand.IntN(spread)
}

// offer makes a move the step's choice if it is not tabu and has the least estimate. Each of those that tie has the same chance.
func (t *searcher) offer(m move, partner int32, estimate int64) {
	c := &t.choice
	if estimate > c.estimate || max(t.tabuUntil[m.operation], t.tabuUntil[partner]) >= t.step {
		return
	}
	if estimate < c.estimate {
		c.estimate, c.ties = estimate, 0
	}
	c.ties++
	if t.Rand.IntN(c.ties) == 0 {
		c.move, c.partner = m, partner
	}
}
