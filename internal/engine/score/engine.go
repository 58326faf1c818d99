package score

import (
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

// engine runs orders through the blocks of one bank, and gives a measure for each
// slot of its tariff and each lane.
type engine interface {
	// load sets the order, which is not empty. Its first keep jobs are likely to
	// begin the next orders too.
	load(order []int32, keep int)
	// run scores the loaded order on a block.
	run(block int, costs []kernel.Costs)
	// spread scores, at fixed times, a different order in each lane: lane l has
	// the job at place first+l. The loaded order has it at place last, as have the
	// lanes that would go beyond.
	spread(first, last int, costs []kernel.Costs)
	// price is the work of running so many jobs through one block.
	price(jobs int) float64
}

func newEngine(set *kernel.Set, bank *scenario.Bank, t *tariff, work *float64) engine {
	switch {
	case !bank.Model.IsLine():
		return newHybrid(set, bank, t, work)
	case bank.Narrow != nil:
		return newLine(set, bank, bank.Narrow, t, work)
	}
	return newLine(set, bank, bank.Wide, t, work)
}

// piece puts a job at a position in some lanes.
type piece struct {
	position, job int32
	mask          uint32
}

// appendPieces lays out the positions from first to last of engine.spread.
func appendPieces(pieces []piece, order []int32, first, last int) []piece {
	for i := first; i <= last; i++ {
		position, own := int32(i), uint32(1)<<(i-first)
		earlier := own - 1
		if i > first {
			pieces = append(pieces, piece{position, order[i-1], earlier})
		}
		if i == last {
			return append(pieces, piece{position, order[last], ^earlier})
		}
		pieces = append(pieces, piece{position, order[last], own}, piece{position, order[i], ^(earlier | own)})
	}
	return pieces
}

// changed returns the range of positions in which order differs from old.
func changed(old, order []int32) (from, to int) {
	shared := min(len(old), len(order))
	for from < shared && old[from] == order[from] {
		from++
	}
	for to = len(order); to > from && to <= shared && old[to-1] == order[to-1]; {
		to--
	}
	return from, to
}

// withJob returns order with the job at a place, in buffer.
func withJob(buffer, order []int32, job int32, place int) []int32 {
	return append(append(append(buffer[:0], order[:place]...), job), order[place:]...)
}
