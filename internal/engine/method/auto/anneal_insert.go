package auto

import (
	"math"
	"slices"
)

const (
	// insertionsPerWindow is how many moves a window serves in a row, while it is in the cache.
	insertionsPerWindow = 8
	// insertionTemperature is the first heat, as a share of the goal for each job.
	insertionTemperature = 0.01
)

// annealByInsertion moves one job after another to its best place, or to one that is nearly as good.
// It suits goals with heads and tails, where all places together cost little more than one.
func (w *worker) annealByInsertion(order []int32, l level) {
	window := w.Rand.IntN(l.windows)
	w.scorer.Use(window*l.blocks, l.blocks)
	perJob := math.Abs(w.scorer.Value(order)) / float64(len(order))
	for moves := 0; w.frozen < len(order); {
		for _, job := range w.shuffle(order) {
			if w.Over() {
				return
			}
			moves++
			if moves%insertionsPerWindow == 0 {
				window = (window + 1) % l.windows
				w.scorer.Use(window*l.blocks, l.blocks)
			}
			move := w.takeOut(order, job)
			place := move.From + w.boltzmann(w.scorer.Insert(move), insertionTemperature*perJob*l.heat(w.Pace.Spent()))
			_ = slices.Insert(move.Order, place, job)
		}
	}
}

// boltzmann picks an index with a chance in proportion to exp(−value/heat).
func (w *worker) boltzmann(values []float64, heat float64) int {
	best := w.lowest(values)
	least, sum, pick := values[best], 1.0, best
	for i, value := range values {
		if value-least < 8*heat && i != best {
			weight := math.Exp((least - value) / heat)
			sum += weight
			if w.Rand.Float64()*sum < weight {
				pick = i
			}
		}
	}
	return pick
}
