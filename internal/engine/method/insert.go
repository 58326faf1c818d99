package method

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// workMove is the work of a move besides its scoring, with one more for each job.
const workMove = 40

// firstLeast and lastLeast return the index of the least value, by two rules for ties.
func firstLeast(values []float64) int { return slices.Index(values, slices.Min(values)) }

func lastLeast(values []float64) (best int) {
	for i, value := range values {
		if value <= values[best] {
			best = i
		}
	}
	return best
}

// insertAll is the second step of NEH: each job in turn goes to the best place
// among those before it, at mean times. It works in place. Where the budget ends
// first, the other jobs stay as they are and it returns false.
func (w *worker) insertAll(jobs []int32, least func([]float64) int) bool {
	for i := 1; i < len(jobs); i++ {
		w.Spend(workMove + i)
		if w.Over() {
			return false
		}
		search.Shift(jobs, i, least(w.atMeans.Insert(score.Move{Order: jobs[:i], Job: jobs[i], To: i, Home: -1})))
	}
	return true
}

// triangular maps a ticket from 0 to n(n+1)/2 − 1 to one of n ranks, so that rank
// i has n − i tickets: the discrete decreasing triangular law.
func triangular(n, ticket int) int {
	return n - 1 - int((math.Sqrt(8*float64(ticket)+1)-1)/2)
}

// biasedNEH is NEH with each next job drawn from those left, the longer the likelier.
func (w *worker) biasedNEH(longest []int32) []int32 {
	order := slices.Clone(longest)
	for i := range order {
		left := len(order) - i
		search.Shift(order, i+triangular(left, w.Rand.IntN(left*(left+1)/2)), i)
	}
	w.Spend(workMove * len(order))
	w.insertAll(order, firstLeast)
	return order
}

// shiftLeft moves the job at a position to the best place on its left, if that is
// better than where it stands, and says whether it was.
func (w *worker) shiftLeft(order []int32, position int) bool {
	w.Spend(workMove + len(order))
	if position == 0 {
		return false
	}
	w.rest = append(append(w.rest[:0], order[:position]...), order[position+1:]...)
	values := w.atMeans.Insert(score.Move{Order: w.rest, Job: order[position], To: position, Home: position})
	best := firstLeast(values)
	if !timetable.Before(values[best], values[position]) {
		return false
	}
	search.Shift(order, position, best)
	return true
}

// descend shifts the jobs of random positions to the left, and starts afresh after
// each gain, until no position gives one. It returns the order's value at mean times.
func (w *worker) descend(order []int32) float64 {
	positions := w.Model.Listed()
	for tried := 0; tried < len(order) && !w.Over(); {
		next := tried + w.Rand.IntN(len(order)-tried)
		search.Swap(positions, tried, next)
		tried++
		if w.shiftLeft(order, int(positions[tried-1])) {
			tried = 0
		}
	}
	return w.atMeans.Value(order)
}
