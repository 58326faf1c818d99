package method

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/budget"
)

// simGNEH is the simheuristic of Peruyero, Juan and Riera. Its iterations share
// nothing, so cutting them into streams does not change the method.
func simGNEH(r *run) (Outcome, error) {
	streams := r.copies()
	if r.Budget.Time == 0 {
		streams = int(min(max(2*r.Budget.Work/budget.DefaultWork(r.model), 2), 64))
	}
	counted := r.param(iterations) > 0 && r.Budget.Time == 0
	total := max(r.steps(iterations), 1)
	if counted {
		streams = min(streams, total)
		r.liftWork()
	}
	if err := r.prepare(r.param(shortRuns)); err != nil {
		return Outcome{}, err
	}
	longest := longestFirst(r.model)
	deterministic, stochastic := shortlists(streams, 1), shortlists(streams, 1)
	r.each(streams, func(i int, w *worker) {
		tick, done := w.pace.Tick, i
		if counted && tick != nil {
			w.pace.Tick = func(float64) { tick(float64(done) / float64(total)) }
		}
		for ; done == i || !w.over() && (!counted || done < total); done += streams {
			order := w.biasedNEH(longest)
			deterministic[i].offer(order, w.descend(order))
			if value := w.simulator.Value(order); stochastic[i].offer(order, value) {
				r.note(order, value)
			}
		}
	})
	outcome := Outcome{Deterministic: pool(deterministic).orders[0], Stochastic: pool(stochastic).orders[0]}
	best, err := r.pick([][]int32{outcome.Stochastic, outcome.Deterministic})
	outcome.Orders = [][]int32{slices.Clone(best)}
	return outcome, err
}
