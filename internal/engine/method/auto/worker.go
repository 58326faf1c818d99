package auto

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
)

// worker moves jobs within orders, towards one goal.
type worker struct {
	search.Stream
	scorer *score.Scorer
	// sweeper tries many moves at once. It is nil where the scorer has none.
	sweeper *score.Sweeper
	// frozen is the number of jobs at the start of an order that stay there.
	frozen int
	// reach is how far from its present place a job is tried.
	reach int
	// movable is the buffer of shuffle.
	movable []int32
}

// gain is the least relative improvement that is no rounding error.
const gain = 1e-6

func better(a, b float64) bool { return a < b-gain*math.Abs(b) }

// around returns the move of a job to the places within reach of one place. home is where the job stood, or −1.
func (w *worker) around(order []int32, job int32, place, home int) score.Move {
	return score.Move{Order: order, Job: job, From: max(w.frozen, place-w.reach), To: min(len(order), place+w.reach), Home: home}
}

// someReach returns a random reach, as often short as long: near places are the
// likeliest to be better, and far ones to be much better.
func (w *worker) someReach(jobs int) int {
	return reachAt(jobs, math.Pow(w.Rand.Float64(), 0.8))
}

// reachAt grows from a few places, at 0, to the whole order, at 1.
func reachAt(jobs int, x float64) int { return int(3 * math.Pow(float64(jobs)/2, x)) }

// lowest returns the index of the least value, a random one among equals.
func (w *worker) lowest(values []float64) int {
	best, ties := 0, 1
	for i := 1; i < len(values); i++ {
		switch {
		case values[i] < values[best]:
			best, ties = i, 1
		case values[i] == values[best]:
			ties++
			if w.Rand.IntN(ties) == 0 {
				best = i
			}
		}
	}
	w.Spend(2 * len(values))
	return best
}

// insert puts a job at its best place near the given one.
func (w *worker) insert(order []int32, job int32, near int) []int32 {
	move := w.around(order, job, min(near, len(order)), -1)
	return slices.Insert(order, move.From+w.lowest(w.scorer.Insert(move)), job)
}

// takeOut takes a job out of an order, in place, and returns the move that puts it back.
func (w *worker) takeOut(order []int32, job int32) score.Move {
	home := slices.Index(order, job)
	return w.around(slices.Delete(order, home, home+1), job, home, home)
}

// shuffle returns the jobs that may move, in random order. The result holds until the next call.
func (w *worker) shuffle(order []int32) []int32 {
	w.movable = append(w.movable[:0], order[w.frozen:]...)
	w.Rand.Shuffle(len(w.movable), func(a, b int) { w.movable[a], w.movable[b] = w.movable[b], w.movable[a] })
	return w.movable
}

// descend moves single jobs until none improves the order.
func (w *worker) descend(order []int32) {
	if w.sweeper != nil {
		w.sweep(order)
		return
	}
	jobs := w.shuffle(order)
	for i, stale := 0, 0; stale < len(jobs) && !w.Over(); i++ {
		move := w.takeOut(order, jobs[i%len(jobs)])
		values := w.scorer.Insert(move)
		best := w.lowest(values)
		stale++
		if better(values[best], values[move.Home-move.From]) {
			stale = 1
		}
		_ = slices.Insert(move.Order, move.From+best, move.Job)
	}
}

// sweep is descend by the sweeper, which takes the jobs a group at a time.
func (w *worker) sweep(order []int32) {
	groups := w.sweeper.Groups
	for group, stale := w.Rand.IntN(groups), 0; stale < groups && !w.Over(); group = (group + 1) % groups {
		stale++
		if from, to, found := w.sweeper.Sweep(order, w.frozen, group); found {
			search.Shift(order, from, to)
			stale = 0
		}
	}
}
