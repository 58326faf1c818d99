package scenario

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// Batch draws the times and releases of several fresh scenarios, one in each lane.
// They are those that Fresh draws. One goroutine may use it at a time.
type Batch struct {
	// Times is indexed by operation, and Releases by job.
	Times, Releases []kernel.Exact
	// Rows is nil until ForLists has been called. Source.Rows says what each holds.
	Rows []kernel.Exact

	fresh *Fresh
	// factors is nil until ForLists has been called.
	factors []float64
	rows    []float64
	cells   []kernel.Exact
}

// NewBatch returns a Batch for the source.
func (src *Source) NewBatch() *Batch {
	size := wholeBlocks(len(src.means))
	b := &Batch{fresh: src.NewFresh(), rows: kernel.MakeFloats(kernel.ExactLanes * size)}
	b.use(kernel.MakeRows[kernel.Exact](size))
	for l := range kernel.ExactLanes {
		copy(b.rows[l*size:], src.means)
	}
	return b
}

func (b *Batch) use(cells []kernel.Exact) {
	operations := len(b.fresh.src.Model.Operations)
	b.cells, b.Times, b.Releases = cells, cells[:operations], cells[operations:len(b.fresh.src.means)]
}

// ForLists makes each later Draw fill Rows too. It returns the setups, if there are any, whose
// factors in block 0 follow the draws. The source's SetupsScale must hold.
func (b *Batch) ForLists() *ListSetups[float64] {
	src := b.fresh.src
	operations, rows := len(src.Model.Operations), src.Rows().Count()
	if rows > len(b.cells) {
		b.use(kernel.MakeRows[kernel.Exact](rows))
	}
	b.Rows = b.cells[:rows]
	if !src.Model.Uses.Has(model.SetupTimes) {
		return nil
	}
	b.factors = slices.Repeat([]float64{1}, operations*kernel.ExactLanes)
	setups := &ListSetups[float64]{Stages: src.exactSetups(), Places: make([]int32, operations), factors: b.factors, cycle: 1}
	for op := range setups.Places {
		setups.Places[op] = int32(op * kernel.ExactLanes)
	}
	return setups
}

// Draw puts the scenario of seed.Child(first+l) in each of so many lanes l.
func (b *Batch) Draw(seed Seed, first, lanes int) {
	size := len(b.rows) / kernel.ExactLanes
	for l := range lanes {
		b.fresh.use(b.rows[l*size:][:size])
		b.fresh.Draw(seed.Child(first + l))
		if b.factors != nil {
			for op, factor := range b.fresh.setupFactors {
				b.factors[op*kernel.ExactLanes+l] = factor
			}
		}
	}
	b.fresh.loops.Transpose(b.cells[:size], b.rows)
	if b.Rows == nil {
		return
	}
	rows := b.fresh.src.Rows()
	for row, scaled := range rows.Scaled {
		for l, time := range &b.Times[scaled.Operation] {
			b.Rows[rows.first+row][l] = time * scaled.Factor
		}
	}
}

// Scenario returns one lane of the last Draw, after ForLists.
func (b *Batch) Scenario(lane int) *model.Scenario {
	src := b.fresh.src
	cells, m := b.rows[lane*len(b.rows)/kernel.ExactLanes:], src.Model
	setup := func(before, op int32) float64 {
		return m.Means.Setup(before, op) * b.factors[int(op)*kernel.ExactLanes+lane]
	}
	return &model.Scenario{Times: cells[:len(m.Operations)], Releases: cells[len(m.Operations):len(src.means)], Setup: setup}
}
