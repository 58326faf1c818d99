package method

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/search"
)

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
