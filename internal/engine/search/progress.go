package search

import (
	"slices"
	"sync"

	"github.com/flowcast/flowcast/internal/engine/score"
)

// progress is what Problem.Progress was last told, or is to be told next.
type progress struct {
	sync.Mutex
	// done is the share of the budget that is spent. It never falls.
	done float64
	// order is the best order so far.
	order []int32
	// value is the order's first objective.
	value float64
	// found says that the order is the method's own, and does not just stand in until it has one.
	found bool
}

// Offer makes an order the best so far, if its first objective is the least yet. The next Report shows it.
func (r *Run) Offer(order []int32, value float64) {
	if r.Progress == nil {
		return
	}
	p := &r.progress
	p.Lock()
	defer p.Unlock()
	if !p.found || value < p.value {
		p.order, p.value, p.found = slices.Clone(order), value, true
	}
}

// Report calls Problem.Progress. Unless best is nil, it replaces the best order so far.
func (r *Run) Report(done float64, best []int32) {
	const mostBlocks = 32
	if r.Progress == nil {
		return
	}
	p := &r.progress
	p.Lock()
	defer p.Unlock()
	if best != nil {
		p.found = true
	} else if p.order == nil {
		best = append(slices.Clip(r.Known), r.SettledFirst(r.Model.Listed()))[0]
	}
	if best != nil {
		scorer := score.New(r.Banks, r.Objectives[:1], new(float64))
		scorer.Use(0, min(r.Blocks, mostBlocks))
		p.order, p.value = slices.Clone(best), scorer.Value(best)
	}
	p.done = min(max(p.done, done), 1)
	r.Progress(p.done, p.order, p.value)
}
