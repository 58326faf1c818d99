package method

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// simGNEH is the simheuristic of Peruyero, Juan and Riera. Its iterations share
// nothing, so cutting them into streams does not change the method.
func simGNEH(r run) (search.Outcome, error) {
	streams := r.Streams
	// A count of iterations takes the place of the work.
	counted := r.param(iterations) > 0 && !r.Timed()
	total := max(r.steps(iterations), 1)
	if counted {
		streams = min(streams, total)
		r.RunToTheEnd()
	}
	if err := r.drawShortRuns(r.param(shortRuns)); err != nil {
		return search.Outcome{}, err
	}
	longest := search.LongestFirst(r.Model)
	deterministic, stochastic := shortlists(streams, 1), shortlists(streams, 1)
	r.each(streams, func(i int, w *worker) {
		tick, done := w.Pace.Tick, i
		if counted && tick != nil {
			w.Pace.Tick = func(float64) { tick(float64(done) / float64(total)) }
		}
		// Each stream builds at least one order.
		for ; done == i || !w.Over() && (!counted || done < total); done += streams {
			order := w.biasedNEH(longest)
			deterministic[i].offer(order, w.descend(order))
			w.simulateInto(&stochastic[i], order)
		}
	})
	bestAtMeans, bestSimulated := pool(deterministic).orders[0], pool(stochastic).orders[0]
	best, err := r.pickByLongRuns([][]int32{bestSimulated, bestAtMeans})
	return search.Outcome{Finalists: [][]int32{best}, Bracket: [][]int32{bestAtMeans, bestSimulated}}, err
}

// simILS is the method of Hatami et al. (2018) for one factory. Its three variants
// walk alike, at mean times; the objective decides only which orders are kept.
func simILS(r run) (search.Outcome, error) {
	if err := r.drawShortRuns(r.param(shortRuns)); err != nil {
		return search.Outcome{}, err
	}
	deterministic, stochastic := shortlists(r.copies(), 1), shortlists(r.copies(), r.param(listSize))
	r.each(r.copies(), func(i int, w *worker) {
		w.iterate(func(order []int32, nominal float64) {
			deterministic[i].offer(order, nominal)
			w.simulateInto(&stochastic[i], order)
		})
	})
	best, err := r.pickByLongRuns(slices.Concat(pool(stochastic).orders, pool(deterministic).orders))
	return search.Outcome{Finalists: [][]int32{best}}, err
}

// iterate is the iterated local search. It calls promising with the first order, and
// with each one that improves on the base.
func (w *worker) iterate(promising func(order []int32, nominal float64)) {
	base := w.biasedNEH(search.LongestFirst(w.Model))
	baseValue := w.descend(base)
	promising(base, baseValue)
	for next := slices.Clone(base); !w.Over(); copy(next, base) {
		a, b := w.twoPositions()
		w.enhancedSwap(next, min(a, b), max(a, b))
		value := w.descend(next)
		if timetable.Before(value, baseValue) {
			promising(next, value)
		}
		if w.Rand.Float64() < acceptance(value, baseValue) {
			copy(base, next)
			baseValue = value
		}
	}
}

// enhancedSwap swaps the jobs at two positions and shifts each to the left. The
// left one goes first, which leaves the other where it is.
func (w *worker) enhancedSwap(order []int32, left, right int) {
	search.Swap(order, left, right)
	w.shiftLeft(order, left)
	w.shiftLeft(order, right)
}

// acceptance is the probability that a value replaces the base: exp(−RPD), with
// the relative difference in per cent.
func acceptance(value, base float64) float64 {
	if value <= base {
		return 1
	}
	return math.Exp(-100 * (value - base) / base)
}
