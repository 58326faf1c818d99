package method

import "slices"

// exhaustiveFinalists is how many orders get the long simulation, for one objective.
const exhaustiveFinalists = 16

// exhaustive scores every order, in one stream for each first job.
func exhaustive(r *run) (Outcome, error) {
	r.liftWork()
	if err := r.prepare(r.param(shortRuns)); err != nil {
		return Outcome{}, err
	}
	n, many := r.model.Jobs, len(r.Objectives) > 1
	best, fronts, whole := shortlists(n, exhaustiveFinalists), make([][]member, n), make([]bool, n)
	r.each(n, func(first int, w *worker) {
		order, f := r.model.Listed(), front{work: &w.pace.Work}
		shift(order, first, 0)
		whole[first] = permute(order, 1, func() bool {
			point := w.simulator.Values(order, max(n-4, 0))
			if best[first].offer(order, point[0]) {
				r.note(order, point[0])
			}
			if many && !f.covers(point) {
				f.sweep(point)
				f.members = append(f.members, member{order: order, point: point}.clone())
			}
			return !w.over()
		})
		fronts[first] = f.members
	})
	done := !slices.Contains(whole, false)
	outcome := Outcome{Enumerated: done, Finished: done, Optimal: done && r.newWorker(0, 1).simulator.Exact()}
	if many {
		outcome.Orders = frontOf(slices.Concat(fronts...))
		return outcome, nil
	}
	order, err := r.pick(pool(best).orders)
	outcome.Orders = [][]int32{order}
	return outcome, err
}

// permute calls visit with the jobs from a position on in every order, while it
// returns true, and says whether it always did.
func permute(order []int32, from int, visit func() bool) bool {
	if from >= len(order)-1 {
		return visit()
	}
	for i := from; i < len(order); i++ {
		order[from], order[i] = order[i], order[from]
		more := permute(order, from+1, visit)
		if order[from], order[i] = order[i], order[from]; !more {
			return false
		}
	}
	return true
}
