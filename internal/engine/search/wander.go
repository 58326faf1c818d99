package search

import (
	"math"
	"slices"
)

const (
	// hold is how many moves a window serves in a row, while it is in the cache.
	hold = 8
	// wanderTemperature is the first heat, as a share of the goal for each job.
	wanderTemperature = 0.01
)

// wander moves one job after another, on ever other windows of so many blocks. heat
// gives the share of the first heat that is left, by the share of the budget spent.
func (w *walker) wander(order []int32, blocks, bank int, heat func(spent float64) float64) {
	window := w.rand.IntN(bank / blocks)
	w.scorer.Use(window*blocks, blocks)
	perJob := math.Abs(w.scorer.Value(order)) / float64(len(order))
	for moves := 0; w.frozen < len(order); {
		for _, job := range w.shuffle(order) {
			if w.over() {
				return
			}
			if moves++; moves%hold == 0 {
				window = (window + 1) % (bank / blocks)
				w.scorer.Use(window*blocks, blocks)
			}
			move := w.lift(order, job)
			place := move.From + w.draw(w.scorer.Insert(move), wanderTemperature*perJob*heat(w.pace.Spent()))
			_ = slices.Insert(move.Order, place, job)
		}
	}
}

// draw picks an index with a chance in proportion to exp(−value/heat).
func (w *walker) draw(values []float64, heat float64) int {
	best := w.lowest(values)
	least, sum, pick := values[best], 1.0, best
	for i, value := range values {
		if value-least < 8*heat && i != best {
			weight := math.Exp((least - value) / heat)
			if sum += weight; w.rand.Float64()*sum < weight {
				pick = i
			}
		}
	}
	return pick
}
