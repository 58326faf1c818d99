package method

import (
	"iter"

	"github.com/flowcast/flowcast/internal/engine/timetable"
)

func single(order []int32, finished bool) (Outcome, error) {
	return Outcome{Orders: [][]int32{order}, Finished: finished}, nil
}

func edd(r *run) (Outcome, error) { return single(sortedBy(r.model, r.model.Due), true) }

func erd(r *run) (Outcome, error) { return single(sortedBy(r.model, r.model.Means.Releases), true) }

func neh(r *run) (Outcome, error) {
	r.liftWork()
	order := longestFirst(r.model)
	return single(order, r.newWorker(0, 1).insertAll(order, firstLeast))
}

func nehEDD(r *run) (Outcome, error) {
	r.liftWork()
	return single(r.newWorker(0, 1).nehEDD())
}

// nehEDD breaks ties towards the last place. While no job is late all places tie,
// and the first would turn the order of due dates round.
func (w *worker) nehEDD() (order []int32, finished bool) {
	order = sortedBy(w.model, w.model.Due)
	return order, w.insertAll(order, lastLeast)
}

// ens2 takes each swap that improves the objective, until a whole round of pairs has none.
func ens2(r *run) (Outcome, error) {
	if err := r.prepare(r.param(shortRuns)); err != nil {
		return Outcome{}, err
	}
	w := r.newWorker(0, 1)
	order, finished := w.nehEDD()
	value := w.simulator.Value(order)
	r.note(order, value)
	for again := finished; again; {
		again = false
		for a, b := range pairs(len(order)) {
			if w.spend(workMove); w.over() {
				return single(order, false)
			}
			order[a], order[b] = order[b], order[a]
			if next := w.simulator.Values(order, a)[0]; timetable.Before(next, value) {
				value, again = next, true
				r.note(order, value)
			} else {
				order[a], order[b] = order[b], order[a]
			}
		}
	}
	return single(order, finished)
}

// pairs yields all positions a < b, in dictionary order.
func pairs(n int) iter.Seq2[int, int] {
	return func(yield func(a, b int) bool) {
		for a := range n {
			for b := a + 1; b < n; b++ {
				if !yield(a, b) {
					return
				}
			}
		}
	}
}
