// Package tabu shortens the makespan at mean times by a tabu search on the graph of a plan's lists.
package tabu

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
)

// Features are those that the graph knows.
const Features = model.ParallelMachines | model.SkippedStages | model.RunningJobs | model.BusyMachines |
	model.Releases | model.SetupTimes | model.LateOrigin

var (
	Reach, Tenure, Spread, Patience, Most = 12, 4, 12, 5000, 40
	Cross, Swap                           = true, true
)

// Improve spends a stream's budget on the makespan of a plan with lists, at the mean times of the run's model, which must be
// within Features. It returns a plan with a strict list for each machine and no planned waits. The frozen jobs keep their machines,
// and come first there. The plan is no worse, unless the given one let another job pass a frozen one.
func Improve(r *search.Run, s search.Stream, plan model.Plan, frozen []bool) model.Plan {
	t := newSearcher(newGraph(r.Model, plan, frozen), s)
	t.run()
	t.load(t.best)
	return t.plan(plan.Order)
}

type choice struct {
	move
	partner  int32
	estimate int64
	ties     int
}

type searcher struct {
	*graph
	search.Stream
	alike    []int
	bound    int64
	best     [][]int32
	shortest int64
	step     int
	until    []int
	choice   choice
	blocks   []block
	undo     [][]int32
}

func newSearcher(g *graph, s search.Stream) *searcher {
	t := &searcher{graph: g, Stream: s, best: copyLists(nil, g.lists), shortest: g.makespan, until: make([]int, len(g.nodes))}
	t.bound = max(g.inTicks(g.ListBoundFrom(0)), g.floor)
	able := make([][]int32, len(g.Machines))
	for op, operation := range g.Operations {
		for _, c := range operation.Machines {
			able[c] = append(able[c], int32(op))
		}
	}
	for _, own := range able {
		t.alike = append(t.alike, slices.IndexFunc(able, func(other []int32) bool { return slices.Equal(own, other) }))
	}
	return t
}

func (t *searcher) run() {
	for idle := 0; t.shortest > t.bound && !t.Over(); idle++ {
		t.advance()
		if t.makespan < t.shortest {
			idle = 0
		}
		if t.makespan <= t.shortest {
			t.best, t.shortest = copyLists(t.best, t.lists), t.makespan
		}
		if idle > Patience {
			t.load(t.best)
			idle = 0
		}
		t.Spend(t.work + 100)
		t.work = 0
	}
}

func (t *searcher) advance() {
	t.step++
	t.choice = choice{estimate: math.MaxInt64}
	t.blocks = t.criticalPath(t.blocks[:0], t.Rand)
	length := 0
	for _, b := range t.blocks {
		length += int(b.last-b.first) + 1
	}
	for _, b := range t.blocks {
		for place := max(int(b.first), t.pinned[b.machine]+1); place <= int(b.last); place++ {
			if length > Most && t.Rand.IntN(length) >= Most {
				continue
			}
			v := t.lists[b.machine][place]
			t.offerShifts(b, place)
			for _, d := range t.Operations[v].Machines {
				if d != b.machine {
					t.offerTransfers(v, d)
				}
			}
		}
	}
	if t.choice.ties > 0 {
		t.apply(t.choice.move)
		t.until[t.choice.operation] = t.step + Tenure + t.Rand.IntN(Spread)
		t.until[t.choice.partner] = t.step + Tenure + t.Rand.IntN(Spread)
	}
}

func (t *searcher) offer(m move, partner int32, estimate int64) {
	c := &t.choice
	if estimate > c.estimate || max(t.until[m.operation], t.until[partner]) >= t.step {
		return
	}
	if estimate < c.estimate {
		c.estimate, c.ties = estimate, 0
	}
	if c.ties++; t.Rand.IntN(c.ties) == 0 {
		c.move, c.partner = m, partner
	}
}
