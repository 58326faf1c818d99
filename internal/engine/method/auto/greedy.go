package auto

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

// greedy minimises a goal at fixed times. Its streams run apart, and after each
// round the worse half go on from the better half's orders.
func (r *run) greedy(g goal, starts [][]int32, share float64) []scored {
	// The first rounds are short, so that an easy shop is done at once.
	shares := []float64{0.004, 0.016, 0.08, 0.2, 0.2, 0.2, 0.15, 0.15}
	if len(starts) == 0 {
		// The first round must have room for a construction.
		price := r.constructionPrice(g)
		for len(shares) > 1 && price > 0.5*shares[0]*share*r.Work/float64(r.Streams) && shares[0] < 0.4 {
			shares = append([]float64{shares[0] + shares[1]}, shares[2:]...)
		}
	}
	best, current := make([]scored, r.Streams), make([][]int32, r.Streams)
	spent := 0.0
	for _, part := range shares {
		r.round(g, share*part, r.Streams, func(i int, w *worker) {
			if current[i] == nil {
				current[i] = r.start(g, w, starts, i)
			}
			reached, last := w.iterate(current[i], g.lowerBound(r.bound))
			current[i] = last
			if best[i].order == nil || reached.value < best[i].value {
				best[i] = reached
			}
		})
		ranked := slices.Clone(best)
		rank(ranked)
		r.Report(r.Done, ranked[0].order)
		spent += part
		if r.Stopped() || r.meetsBound(g, ranked[0].order) {
			break
		}
		median := ranked[(len(ranked)-1)/2]
		for i := range current {
			if spent >= 0.5 && best[i].value > median.value {
				current[i] = slices.Clone(ranked[i%((len(ranked)+1)/2)].order)
			}
		}
	}
	rank(best)
	return best
}

// constructionPrice returns about the work of one construction that tries every place.
func (r *run) constructionPrice(g goal) float64 {
	half := r.Model.Jobs / 2
	_, insert := newScorer(r.Banks, g, new(float64)).Price(half, half)
	return insert * float64(r.Model.Jobs)
}

// start returns the first order of the i-th worker.
func (r *run) start(g goal, w *worker, starts [][]int32, i int) []int32 {
	if len(starts) > 0 {
		return slices.Clone(starts[i%len(starts)])
	}
	if earlier := r.earlierStarts(); i < len(earlier) {
		return slices.Clone(earlier[i])
	}
	jobs := r.SettledFirst(priorities(r.Model, g))[w.frozen:]
	if i > 0 {
		jobs = w.perturb(jobs)
	}
	return w.construct(r.settled, jobs)
}

// iterate is the iterated greedy search of Ruiz and Stützle (2007): take a few jobs
// out, put each back at its best place, descend, and now and then accept a worse
// order. With a sweeper it also descends while the jobs are out (Dubois-Lacoste,
// Pagnozzi and Stützle 2017). It returns the best order and the last.
func (w *worker) iterate(order []int32, bound float64) (best scored, last []int32) {
	const temperature = 0.05 // times the goal per job
	w.sweeper = w.scorer.NewSweeper(w.Allowed)
	if !w.scorer.Joins() && len(order) > 2*kernel.Lanes {
		w.reach = kernel.Lanes - 1
	}
	w.descend(order)
	current := scored{order, w.scorer.Value(order)}
	best = scored{slices.Clone(order), current.value}
	trial := make([]int32, 0, len(order))
	for !w.Over() && best.value > bound*(1+1e-9) && len(order)-w.frozen > 1 {
		trial = w.rebuild(append(trial[:0], current.order...))
		w.descend(trial)
		value := w.scorer.Value(trial)
		if value < best.value {
			best = scored{append(best.order[:0], trial...), value}
		}
		heat := temperature * math.Abs(current.value) / float64(len(order))
		if value <= current.value || w.Rand.ExpFloat64()*heat > value-current.value {
			current, trial = scored{trial, value}, current.order
		}
	}
	return best, current.order
}

// rebuild takes two to five random jobs out of an order, and puts each back at its best place.
func (w *worker) rebuild(order []int32) []int32 {
	type gap struct {
		job   int32
		place int
	}
	var room [5]gap
	gaps := room[:min(2+w.Rand.IntN(4), len(order)-w.frozen-1)]
	for i := range gaps {
		place := w.frozen + w.Rand.IntN(len(order)-w.frozen)
		gaps[i] = gap{order[place], place}
		order = slices.Delete(order, place, place+1)
	}
	if w.sweeper != nil {
		w.sweep(order)
	}
	for _, g := range gaps {
		order = w.insert(order, g.job, g.place)
	}
	return order
}
