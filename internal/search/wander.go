package search

import (
	"math"
	"slices"
)

const (
	// hold is how many moves a window serves in a row, while it is in the cache.
	hold = 8
	// The first heat is so much of the goal for each job; sums over jobs need more.
	spanTemperature, sumTemperature = 0.01, 0.02
	// Where each place has its price, a move tries only some, and some moves are swaps.
	raceTries, swapShare = 5, 0.35
)

// wander moves one job after another, on ever other windows of so many blocks. heat
// gives the heat, as a share of the goal for each job, by the share of the budget spent.
func (w *walker) wander(order []int32, blocks, bank int, heat func(spent float64) float64) {
	window := w.rand.IntN(bank / blocks)
	w.scorer.Use(window*blocks, blocks)
	perJob := math.Abs(w.scorer.Value(order)) / float64(len(order))
	joins, races := w.scorer.Joins(), w.scorer.Races()
	if !joins {
		w.tries = raceTries
	}
	for moves := 0; w.frozen < len(order); {
		for _, job := range w.shuffle(order) {
			if w.over() {
				return
			}
			if moves++; moves%hold == 0 {
				window = (window + 1) % (bank / blocks)
				w.scorer.Use(window*blocks, blocks)
			}
			if !joins {
				w.reach = w.someReach(len(order))
			}
			move := w.lift(order, job)
			move.Swap = races && w.rand.Float64() < swapShare
			place := move.From + w.draw(w.scorer.Insert(move), perJob*heat(w.pace.Spent()))
			if move.Swap {
				_ = slices.Insert(move.Order, move.Home, job)
				order[move.Home], order[place] = order[place], job
			} else {
				_ = slices.Insert(move.Order, place, job)
			}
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
