package auto

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
)

// With an earlier plan, so much of the budget goes to bringing it up to date, and
// as much to undoing the moves that gain nothing.
const replanShare = 0.05

// left returns the share of the budget that the search proper may still spend.
func (r *run) left() float64 {
	if r.updated != nil {
		return 1 - replanShare - r.Done
	}
	return 1 - r.Done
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

// updateEarlier puts each new job at its best place in the earlier plan.
func (r *run) updateEarlier() {
	g, begun := r.all().nominal(), r.SettledFirst(r.Earlier)
	r.round(g, replanShare, 1, func(_ int, w *worker) {
		r.updated = w.construct(begun, search.Without(priorities(r.Model, g), begun, r.Model.Jobs))
	})
}

// nearEarlier returns the updated plan, and then the finalists. For one objective it keeps
// only the best few of those, and undoes their moves that gain nothing.
func (r *run) nearEarlier(finalists [][]int32) [][]int32 {
	if len(r.Objectives) == 1 {
		finalists = slices.Clone(finalists[:min(len(finalists), 4)])
		r.round(r.all(), replanShare, len(finalists), func(i int, w *worker) {
			w.scorer.Use(0, r.archiveWindow())
			finalists[i] = w.undo(r.Earlier, slices.Clone(finalists[i]))
		})
	}
	return append([][]int32{r.updated}, finalists...)
}

// undo puts moved jobs back among their earlier neighbours, while the goal stays as good.
func (w *worker) undo(earlier, order []int32) []int32 {
	slack := 1e-9
	if w.scorer.Sampled() {
		// A gain of this share is too small to show in a forecast.
		slack = 2e-4
	}
	limit := w.scorer.Value(order)
	limit += slack * math.Abs(limit)
	for undone := true; undone; {
		undone = false
		for _, job := range search.Moved(earlier, order) {
			if w.Over() {
				return order
			}
			if slices.Index(order, job) < w.frozen {
				continue
			}
			if move, ok := w.moveBack(earlier, order, job); ok {
				trial := slices.Insert(move.Order, move.From+w.lowest(w.scorer.Insert(move)), job)
				if w.scorer.Value(trial) <= limit {
					order, undone = trial, true
				}
			}
		}
	}
	return order
}

// moveBack returns the move of a job to the places between its nearest earlier
// neighbours that have not moved, if it has moved itself and there are such places.
func (w *worker) moveBack(earlier, order []int32, job int32) (score.Move, bool) {
	moved := search.Moved(earlier, order)
	w.Spend(100 * len(order))
	rest := search.Without(order, []int32{job}, len(order))
	steady := search.Without(earlier, search.Without(moved, []int32{job}, len(order)), len(order))
	move, at := score.Move{Order: rest, Job: job, From: w.frozen, To: len(rest), Home: -1}, slices.Index(steady, job)
	if at > 0 {
		move.From = max(move.From, slices.Index(rest, steady[at-1])+1)
	}
	if at+1 < len(steady) {
		move.To = slices.Index(rest, steady[at+1])
	}
	return move, move.From <= move.To && slices.Contains(moved, job)
}
