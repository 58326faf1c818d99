package method

import (
	"iter"

	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// single is the outcome of a method that gives one order.
func single(order []int32, finished bool) (search.Outcome, error) {
	return search.Outcome{Finalists: [][]int32{order}, Finished: finished}, nil
}

func edd(r run) (search.Outcome, error) { return single(search.SortedBy(r.Model, r.Model.Due), true) }

func erd(r run) (search.Outcome, error) {
	return single(search.SortedBy(r.Model, r.Model.Means.Releases), true)
}

func neh(r run) (search.Outcome, error) {
	r.RunToTheEnd()
	order := search.LongestFirst(r.Model)
	return single(order, r.serial().insertAll(order, firstLeast))
}

func nehEDD(r run) (search.Outcome, error) {
	r.RunToTheEnd()
	return single(r.serial().nehEDD())
}

// nehEDD breaks ties towards the last place. While no job is late all places tie,
// and the first would turn the order of due dates round.
func (w *worker) nehEDD() (order []int32, finished bool) {
	order = search.SortedBy(w.Model, w.Model.Due)
	return order, w.insertAll(order, lastLeast)
}

// ens2 takes each swap that improves the objective, until a whole round of pairs has none.
func ens2(r run) (search.Outcome, error) {
	if err := r.drawShortRuns(r.param(shortRuns)); err != nil {
		return search.Outcome{}, err
	}
	w := r.serial()
	order, finished := w.nehEDD()
	value := w.simulator.Value(order)
	r.Offer(order, value)
	for again := finished; again; {
		again = false
		for a, b := range pairs(len(order)) {
			w.Spend(workMove)
			if w.Over() {
				return single(order, false)
			}
			search.Swap(order, a, b)
			next := w.simulator.Values(order, a)[0]
			if timetable.Before(next, value) {
				value, again = next, true
				r.Offer(order, value)
			} else {
				search.Swap(order, a, b)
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
