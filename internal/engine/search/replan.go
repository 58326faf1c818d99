package search

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/score"
)

// With an earlier plan, so much of the budget goes to bringing it up to date, and
// as much to undoing the moves that gain nothing.
const replanShare = 0.05

// left returns the share of the budget that the search proper may still spend.
func (r *run) left() float64 {
	if r.updated != nil {
		return 1 - replanShare - r.done
	}
	return 1 - r.done
}

// settledFirst returns the jobs whose places are settled, and then the other jobs of the order.
func (r *run) settledFirst(order []int32) []int32 { return WithFirst(r.settled, order, r.model.Jobs) }

// WithFirst returns the first jobs, and then the other jobs of the order.
func WithFirst(first, order []int32, jobs int) []int32 {
	return append(slices.Clone(first), without(order, first, jobs)...)
}

// earlierStarts returns the orders that a search from scratch should also go on from.
func (r *run) earlierStarts() (orders [][]int32) {
	if len(r.Known) > 0 && len(r.Objectives) == 1 {
		orders = append(orders, r.Known[0])
	}
	if r.updated != nil {
		orders = append(orders, r.updated)
	}
	return orders
}

func without(order, others []int32, jobs int) []int32 {
	out := make([]bool, jobs)
	for _, job := range others {
		out[job] = true
	}
	return slices.DeleteFunc(slices.Clone(order), func(job int32) bool { return out[job] })
}

// updateEarlier puts each new job at its best place in the earlier plan.
func (r *run) updateEarlier() {
	g, begun := r.all().nominal(), r.settledFirst(r.Earlier)
	r.round(g, replanShare, 1, func(_ int, w *walker) {
		r.updated = w.construct(begun, without(priorities(r.model, g), begun, r.model.Jobs))
	})
}

// Moved returns the fewest jobs to take out of an order so that those left, but for
// new ones, stand as they do in the earlier order.
func Moved(earlier, order []int32) (moved []int32) {
	places := make(map[int32]int, len(earlier))
	for i, job := range earlier {
		places[job] = i
	}
	old := slices.DeleteFunc(slices.Clone(order), func(job int32) bool { _, known := places[job]; return !known })
	// ends[k] is the least place that ends a rising run of k+1 jobs.
	var ends []int
	lengths := make([]int, len(old))
	for i, job := range old {
		k, _ := slices.BinarySearch(ends, places[job])
		if lengths[i] = k + 1; k == len(ends) {
			ends = append(ends, 0)
		}
		ends[k] = places[job]
	}
	for i, want := len(old)-1, len(ends); i >= 0; i-- {
		if lengths[i] == want {
			want--
		} else {
			moved = append(moved, old[i])
		}
	}
	slices.Reverse(moved)
	return moved
}

// stayNear returns the updated plan and, for one objective, the best finalists
// with their idle moves undone in place of all the finalists.
func (r *run) stayNear(finalists [][]int32) [][]int32 {
	if len(r.Objectives) == 1 {
		finalists = slices.Clone(finalists[:min(len(finalists), 4)])
		r.round(r.all(), replanShare, len(finalists), func(i int, w *walker) {
			w.scorer.Use(0, r.archiveWindow())
			finalists[i] = w.undo(r.Earlier, slices.Clone(finalists[i]))
		})
	}
	return append([][]int32{r.updated}, finalists...)
}

// undo puts moved jobs back among their earlier neighbours, while the goal stays as good.
func (w *walker) undo(earlier, order []int32) []int32 {
	slack := 1e-9
	if w.scorer.Sampled() {
		// A gain of this share is too small to show in a forecast.
		slack = 2e-4
	}
	limit := w.scorer.Value(order)
	limit += slack * math.Abs(limit)
	for undone := true; undone; {
		undone = false
		for _, job := range Moved(earlier, order) {
			if w.over() {
				return order
			}
			if slices.Index(order, job) < w.frozen {
				continue
			}
			if move, ok := w.homeward(earlier, order, job); ok {
				trial := slices.Insert(move.Order, move.From+w.lowest(w.scorer.Insert(move)), job)
				if w.scorer.Value(trial) <= limit {
					order, undone = trial, true
				}
			}
		}
	}
	return order
}

// homeward returns the move of a job to the places between its nearest earlier
// neighbours that have not moved, if it has moved itself and there are such places.
func (w *walker) homeward(earlier, order []int32, job int32) (score.Move, bool) {
	moved := Moved(earlier, order)
	w.pace.Work += 100 * float64(len(order))
	rest := without(order, []int32{job}, len(order))
	steady := without(earlier, slices.DeleteFunc(slices.Clone(moved), func(other int32) bool { return other == job }), len(order))
	move, at := score.Move{Order: rest, Job: job, From: w.frozen, To: len(rest), Home: -1}, slices.Index(steady, job)
	if at > 0 {
		move.From = max(move.From, slices.Index(rest, steady[at-1])+1)
	}
	if at+1 < len(steady) {
		move.To = slices.Index(rest, steady[at+1])
	}
	return move, move.From <= move.To && slices.Contains(moved, job)
}
