package method

import (
	"slices"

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
	finished = finished && w.swapPairs(order, func(first int) (keep, again bool) {
		next := w.simulator.Values(order, first)[0]
		if !timetable.Before(next, value) {
			return false, false
		}
		value = next
		r.Offer(order, value)
		return true, true
	})
	return single(order, finished)
}

// swapPairs swaps each pair of jobs in turn and calls try, with the first position that changed. That says
// whether to keep the swap, and whether another pass must follow. swapPairs returns false if the budget ends first.
func (w *worker) swapPairs(order []int32, try func(first int) (keep, again bool)) bool {
	for more := true; more; {
		more = false
		for a := range order {
			for b := a + 1; b < len(order); b++ {
				w.Spend(workMove)
				if w.Over() {
					return false
				}
				search.Swap(order, a, b)
				keep, again := try(a)
				more = more || again
				if !keep {
					search.Swap(order, a, b)
				}
			}
		}
	}
	return true
}

// exhaustiveFinalists is how many orders get the long simulation, for one objective.
const exhaustiveFinalists = 16

// exhaustive scores every order, in one stream for each first job.
func exhaustive(r run) (search.Outcome, error) {
	r.RunToTheEnd()
	if err := r.drawShortRuns(r.param(shortRuns)); err != nil {
		return search.Outcome{}, err
	}
	n, many := r.Model.Jobs, len(r.Objectives) > 1
	best, fronts, whole := shortlists(n, exhaustiveFinalists), make([][]member, n), make([]bool, n)
	r.each(n, func(first int, w *worker) {
		order, f := r.Model.Listed(), front{work: &w.Pace.Work}
		search.Shift(order, first, 0)
		whole[first] = permute(order, 1, func() bool {
			point := w.simulator.Values(order, max(n-4, 0))
			if best[first].offer(order, point[0]) {
				r.Offer(order, point[0])
			}
			if many && !f.covers(point) {
				f.dropCovered(point)
				f.members = append(f.members, member{order: order, point: point}.clone())
			}
			return !w.Over()
		})
		fronts[first] = f.members
	})
	done := !slices.Contains(whole, false)
	outcome := search.Outcome{Enumerated: done, Finished: done, Optimal: done && r.Unreduced() && r.serial().simulator.Exact()}
	if many {
		outcome.Finalists = frontOf(slices.Concat(fronts...))
		return outcome, nil
	}
	order, err := r.pickByLongRuns(pool(best).orders)
	outcome.Finalists = [][]int32{order}
	return outcome, err
}

// permute calls visit with the jobs from a position on in every order, while it
// returns true, and says whether it always did.
func permute(order []int32, from int, visit func() bool) bool {
	if from >= len(order)-1 {
		return visit()
	}
	for i := from; i < len(order); i++ {
		search.Swap(order, from, i)
		more := permute(order, from+1, visit)
		search.Swap(order, from, i)
		if !more {
			return false
		}
	}
	return true
}
