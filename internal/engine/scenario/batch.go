package scenario

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

// Batch draws the times and releases of several fresh scenarios, one in each lane.
// They are those that Fresh draws. One goroutine may use it at a time.
type Batch struct {
	// Times is indexed by operation, and Releases by job.
	Times, Releases []kernel.Exact

	fresh *Fresh
	// factors is nil until Setups has been called.
	factors []float64
	rows    []float64
	cells   []kernel.Exact
}

// NewBatch returns a Batch for the source.
func (src *Source) NewBatch() *Batch {
	m, size := src.Model, wholeBlocks(len(src.means))
	b := &Batch{fresh: src.NewFresh(), rows: kernel.MakeFloats(kernel.ExactLanes * size), cells: kernel.MakeRows[kernel.Exact](size)}
	b.Times, b.Releases = b.cells[:len(m.Operations)], b.cells[len(m.Operations):len(src.means)]
	for l := range kernel.ExactLanes {
		copy(b.rows[l*size:], src.means)
	}
	return b
}

// Setups returns the setups, whose factors in block 0 follow each later Draw. The source's SetupsScale must hold.
func (b *Batch) Setups() *ListSetups[float64] {
	src := b.fresh.src
	operations := len(src.Model.Operations)
	b.factors = slices.Repeat([]float64{1}, operations*kernel.ExactLanes)
	setups := &ListSetups[float64]{Stages: src.exactSetups(), Places: make([]int32, operations), factors: b.factors, cycle: 1}
	for op := range setups.Places {
		setups.Places[op] = int32(op * kernel.ExactLanes)
	}
	return setups
}

// Draw puts the scenario of seed.Child(first+l) in each of so many lanes l.
func (b *Batch) Draw(seed Seed, first, lanes int) {
	size := len(b.cells)
	for l := range lanes {
		b.fresh.use(b.rows[l*size:][:size])
		b.fresh.Draw(seed.Child(first + l))
		if b.factors != nil {
			for op, factor := range b.fresh.setupFactors {
				b.factors[op*kernel.ExactLanes+l] = factor
			}
		}
	}
	b.fresh.loops.Transpose(b.cells, b.rows)
}
