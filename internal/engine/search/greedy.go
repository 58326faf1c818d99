package search

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

// greedy minimises a goal at fixed times. Its streams run apart, and after each
// round the worse half go on from the better half's orders.
func (r *run) greedy(g goal, starts [][]int32, share float64) []found {
	// The first rounds are short, so that an easy shop is done at once.
	shares := []float64{0.004, 0.016, 0.08, 0.2, 0.2, 0.2, 0.15, 0.15}
	if price := r.constructionPrice(g); len(starts) == 0 {
		for len(shares) > 1 && price > 0.5*shares[0]*share*r.work/float64(r.streams) && shares[0] < 0.4 {
			shares = append([]float64{shares[0] + shares[1]}, shares[2:]...)
		}
	}
	best, current := make([]found, r.streams), make([][]int32, r.streams)
	spent := 0.0
	for _, part := range shares {
		r.round(g, share*part, r.streams, func(i int, w *walker) {
			if current[i] == nil {
				current[i] = r.start(g, w, starts, i)
			}
			var reached found
			if reached, current[i] = w.iterate(current[i], r.floor(g)); best[i].order == nil || reached.value < best[i].value {
				best[i] = reached
			}
		})
		ranked := slices.Clone(best)
		rank(ranked)
		r.tell(r.done, ranked[0].order)
		if spent += part; r.ctx.Err() != nil || r.unbeatable(g, ranked[0].order) {
			break
		}
		for i := range current {
			if median := ranked[(len(ranked)-1)/2]; spent >= 0.5 && best[i].value > median.value {
				current[i] = slices.Clone(ranked[i%((len(ranked)+1)/2)].order)
			}
		}
	}
	rank(best)
	return best
}

// constructionPrice returns about the work of one construction that tries every place.
func (r *run) constructionPrice(g goal) float64 {
	half := r.model.Jobs / 2
	_, insert := newScorer(r.banks, g, new(float64)).Price(half, half)
	return insert * float64(r.model.Jobs)
}

// start returns the first order of the i-th walker.
func (r *run) start(g goal, w *walker, starts [][]int32, i int) []int32 {
	if len(starts) > 0 {
		return slices.Clone(starts[i%len(starts)])
	}
	if earlier := r.earlierStarts(); i < len(earlier) {
		return slices.Clone(earlier[i])
	}
	jobs := r.settledFirst(priorities(r.model, g))[w.frozen:]
	if i > 0 {
		jobs = w.jostle(jobs)
	}
	return w.construct(r.settled, jobs)
}

// iterate is the iterated greedy search of Ruiz and Stützle (2007): take a few jobs
// out, put each back at its best place, descend, and now and then accept a worse
// order. With a sweeper it also descends while the jobs are out (Dubois-Lacoste,
// Pagnozzi and Stützle 2017). It returns the best order and the last.
func (w *walker) iterate(order []int32, floor float64) (best found, last []int32) {
	const temperature = 0.05 // times the goal per job
	w.sweeper = w.scorer.NewSweeper(w.work)
	if !w.scorer.Joins() && len(order) > 2*kernel.Lanes {
		w.reach = kernel.Lanes - 1
	}
	w.descend(order)
	current := found{order, w.scorer.Value(order)}
	best = found{slices.Clone(order), current.value}
	trial := make([]int32, 0, len(order))
	for !w.over() && best.value > floor*(1+1e-9) && len(order)-w.frozen > 1 {
		trial = w.rebuild(append(trial[:0], current.order...))
		w.descend(trial)
		value := w.scorer.Value(trial)
		if value < best.value {
			best = found{append(best.order[:0], trial...), value}
		}
		heat := temperature * math.Abs(current.value) / float64(len(order))
		if value <= current.value || w.rand.ExpFloat64()*heat > value-current.value {
			current, trial = found{trial, value}, current.order
		}
	}
	return best, current.order
}

func (w *walker) rebuild(order []int32) []int32 {
	type gap struct {
		job   int32
		place int
	}
	var room [5]gap
	gaps := room[:min(2+w.rand.IntN(4), len(order)-w.frozen-1)]
	for i := range gaps {
		place := w.frozen + w.rand.IntN(len(order)-w.frozen)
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
