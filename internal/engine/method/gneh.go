package method

import "github.com/flowcast/flowcast/internal/engine/search"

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
