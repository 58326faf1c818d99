package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/score"
)

// walker moves jobs within orders, towards one goal.
type walker struct {
	scorer  *score.Scorer
	sweeper *score.Sweeper
	pace    *budget.Pace
	rand    *rand.Rand
	// work is about what the pace allows in all.
	work float64
	// frozen is the number of jobs at the start of an order that stay there.
	frozen int
	// reach is how far from its home a job is tried.
	reach int
	// longSetup is the least setup that dwarfs the other times, as one for a forbidden pair does.
	longSetup float64
	// until is the share of the budget at which to stop.
	until float64

	deck []int32
}

func (w *walker) over() bool { return w.pace.Spent() >= w.until }

// gain is the least relative improvement that is no rounding error.
const gain = 1e-6

func better(a, b float64) bool { return a < b-gain*math.Abs(b) }

// around returns the move of a job to places within reach of one.
func (w *walker) around(order []int32, job int32, place, home int) score.Move {
	return score.Move{Order: order, Job: job, From: max(w.frozen, place-w.reach), To: min(len(order), place+w.reach), Home: home}
}

// someReach returns a random reach, as often short as long: near places are the
// likeliest to be better, and far ones to be much better.
func (w *walker) someReach(jobs int) int {
	return reachAt(jobs, math.Pow(w.rand.Float64(), 0.8))
}

// reachAt grows from a few places, at 0, to the whole order, at 1.
func reachAt(jobs int, x float64) int { return int(3 * math.Pow(float64(jobs)/2, x)) }

// lowest returns the index of the least value, a random one among equals.
func (w *walker) lowest(values []float64) int {
	best, ties := 0, 1
	for i := 1; i < len(values); i++ {
		switch {
		case values[i] < values[best]:
			best, ties = i, 1
		case values[i] == values[best]:
			if ties++; w.rand.IntN(ties) == 0 {
				best = i
			}
		}
	}
	w.pace.Work += 2 * float64(len(values))
	return best
}

// insert puts a job at its best place near the given one.
func (w *walker) insert(order []int32, job int32, near int) []int32 {
	move := w.around(order, job, min(near, len(order)), -1)
	return slices.Insert(order, move.From+w.lowest(w.scorer.Insert(move)), job)
}

// lift takes a job out of an order, in place, and returns the move that puts it back.
func (w *walker) lift(order []int32, job int32) score.Move {
	home := slices.Index(order, job)
	return w.around(slices.Delete(order, home, home+1), job, home, home)
}

// shuffle deals the jobs that may move.
func (w *walker) shuffle(order []int32) []int32 {
	w.deck = append(w.deck[:0], order[w.frozen:]...)
	w.rand.Shuffle(len(w.deck), func(a, b int) { w.deck[a], w.deck[b] = w.deck[b], w.deck[a] })
	return w.deck
}

// descend moves single jobs until none improves the order.
func (w *walker) descend(order []int32) {
	if w.sweeper != nil {
		w.sweep(order)
		return
	}
	jobs := w.shuffle(order)
	for i, stale := 0, 0; stale < len(jobs) && !w.over(); i++ {
		move := w.lift(order, jobs[i%len(jobs)])
		values := w.scorer.Insert(move)
		best := w.lowest(values)
		if stale++; better(values[best], values[move.Home-move.From]) {
			stale = 1
		}
		_ = slices.Insert(move.Order, move.From+best, move.Job)
	}
}

func (w *walker) sweep(order []int32) {
	groups := w.sweeper.Groups
	for group, stale := w.rand.IntN(groups), 0; stale < groups && !w.over(); group = (group + 1) % groups {
		stale++
		if from, to, found := w.sweeper.Sweep(order, w.frozen, group); found {
			shift(order, from, to)
			stale = 0
		}
	}
}

// shift moves the job at one position to another.
func shift(order []int32, from, to int) {
	job := order[from]
	if from < to {
		copy(order[from:to], order[from+1:])
	} else {
		copy(order[to+1:from+1], order[to:])
	}
	order[to] = job
}
