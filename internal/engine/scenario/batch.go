package scenario

import (
	"github.com/flowcast/flowcast/internal/engine/kernel"
)

// Batch draws the times and releases of several fresh scenarios, one in each lane.
// They are those that Fresh draws. One goroutine may use it at a time.
type Batch struct {
	// Times is indexed by operation, and Releases by job.
	Times, Releases []kernel.Exact

	fresh *Fresh
	rows  []float64
	cells []kernel.Exact
}

// NewBatch returns a Batch for the source.
func (src *Source) NewBatch() *Batch {
	m, size := src.Model, wholeBlocks(len(src.means))
	b := &Batch{fresh: src.NewFresh(), rows: kernel.MakeFloats(kernel.ExactLanes * size), cells: kernel.MakeExact(size)}
	b.Times, b.Releases = b.cells[:len(m.Operations)], b.cells[len(m.Operations):len(src.means)]
	for l := range kernel.ExactLanes {
		copy(b.rows[l*size:], src.means)
	}
	return b
}

// Draw puts the scenario of seed.Child(first+l) in each of so many lanes l.
func (b *Batch) Draw(seed Seed, first, lanes int) {
	size := len(b.cells)
	for l := range lanes {
		b.fresh.use(b.rows[l*size:][:size])
		b.fresh.Draw(seed.Child(first + l))
	}
	b.fresh.loops.Transpose(b.cells, b.rows)
}
