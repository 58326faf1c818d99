package auto

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/objective"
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

// priorities returns the jobs in the order in which a construction takes them, for the goal's weightiest
// measure: by due date if it has to do with those, by release if releases are far apart, shortest first
// for the flow time, and otherwise longest first.
func priorities(m *model.Model, g goal) []int32 {
	work, total := make([]float64, m.Jobs), 0.0
	for j := range work {
		work[j] = m.Work(j)
		total += work[j]
	}
	leading := g.objectives[slices.Index(g.weights, slices.Max(g.weights))].Measure
	switch {
	case measure.Of(leading).Needs.Has(model.DueDates):
		return search.SortedBy(m, m.Due)
	case slices.Max(m.Means.Releases) > total/float64(m.Jobs):
		return search.SortedBy(m, m.Means.Releases)
	case leading == objective.Flowtime:
		return search.SortedBy(m, work)
	}
	return search.LongestFirst(m)
}

// construct inserts each job in turn at its best place in a begun order. To end within its part
// of the budget, it tries only the last places when it falls behind.
func (w *worker) construct(begun, jobs []int32) []int32 {
	order, from := append(make([]int32, 0, len(begun)+len(jobs)), begun...), w.Pace.Spent()
	defer func(reach int) { w.reach = reach }(w.reach)
	reach := float64(cap(order))
	for i, job := range jobs {
		spent := w.Pace.Spent()
		if spent >= 1 {
			return append(order, jobs[i:]...)
		}
		if spent-from > (1-from)*0.9*float64(i+1)/float64(len(jobs)) {
			reach = min(reach, float64(len(order))) * 0.9
		} else {
			reach = min(reach*1.1+0.1, float64(cap(order)))
		}
		w.reach = int(reach)
		if w.reach == 0 {
			order = append(order, job)
			continue
		}
		order = w.insert(order, job, len(order))
	}
	return order
}

// perturb swaps neighbours at random, so that constructions differ.
func (w *worker) perturb(jobs []int32) []int32 {
	jobs = slices.Clone(jobs)
	for range 2 * (len(jobs) - 1) {
		i := w.Rand.IntN(len(jobs) - 1)
		jobs[i], jobs[i+1] = jobs[i+1], jobs[i]
	}
	return jobs
}
