package method

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// simILS is the method of Hatami et al. (2018) for one factory. Its three variants
// walk alike, at mean times; the objective decides only which orders are kept.
func simILS(r *run) (Outcome, error) {
	if err := r.prepare(r.param(shortRuns)); err != nil {
		return Outcome{}, err
	}
	deterministic, stochastic := shortlists(r.copies(), 1), shortlists(r.copies(), r.param(listSize))
	r.each(r.copies(), func(i int, w *worker) {
		w.iterate(func(order []int32, nominal float64) {
			deterministic[i].offer(order, nominal)
			if value := w.simulator.Value(order); stochastic[i].offer(order, value) {
				r.note(order, value)
			}
		})
	})
	best, err := r.pick(slices.Concat(pool(stochastic).orders, pool(deterministic).orders))
	return Outcome{Orders: [][]int32{best}}, err
}

// iterate is the iterated local search. It shows promising the first order, and
// each one that improves on the base.
func (w *worker) iterate(promising func(order []int32, nominal float64)) {
	base := w.biasedNEH(longestFirst(w.model))
	baseValue := w.descend(base)
	promising(base, baseValue)
	for next := slices.Clone(base); !w.over(); copy(next, base) {
		a, b := w.twoPositions()
		w.enhancedSwap(next, min(a, b), max(a, b))
		value := w.descend(next)
		if timetable.Before(value, baseValue) {
			promising(next, value)
		}
		if w.rand.Float64() < acceptance(value, baseValue) {
			copy(base, next)
			baseValue = value
		}
	}
}

// enhancedSwap swaps the jobs at two positions and shifts each to the left. The
// left one goes first, which leaves the other where it is.
func (w *worker) enhancedSwap(order []int32, left, right int) {
	order[left], order[right] = order[right], order[left]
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
