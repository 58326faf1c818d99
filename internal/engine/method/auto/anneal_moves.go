package auto

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/search"
)

const (
	// insertionsPerWindow is how many moves a window serves in a row, while it is in the cache.
	insertionsPerWindow = 8
	// insertionTemperature is the first heat, as a share of the goal for each job.
	insertionTemperature = 0.01
)

// annealByInsertion moves one job after another to its best place, or to one that is nearly as good.
// It suits goals with heads and tails, where all places together cost little more than one.
func (w *worker) annealByInsertion(order []int32, l level) {
	window := w.Rand.IntN(l.windows)
	w.scorer.Use(window*l.blocks, l.blocks)
	perJob := math.Abs(w.scorer.Value(order)) / float64(len(order))
	for moves := 0; w.frozen < len(order); {
		for _, job := range w.shuffle(order) {
			if w.Over() {
				return
			}
			moves++
			if moves%insertionsPerWindow == 0 {
				window = (window + 1) % l.windows
				w.scorer.Use(window*l.blocks, l.blocks)
			}
			move := w.takeOut(order, job)
			place := move.From + w.boltzmann(w.scorer.Insert(move), insertionTemperature*perJob*l.heat(w.Pace.Spent()))
			_ = slices.Insert(move.Order, place, job)
		}
	}
}

// boltzmann picks an index with a chance in proportion to exp(−value/heat).
func (w *worker) boltzmann(values []float64, heat float64) int {
	best := w.lowest(values)
	least, sum, pick := values[best], 1.0, best
	for i, value := range values {
		if value-least < 8*heat && i != best {
			weight := math.Exp((least - value) / heat)
			sum += weight
			if w.Rand.Float64()*sum < weight {
				pick = i
			}
		}
	}
	return pick
}

const (
	// stepsPerWindow is how many steps a window serves in a row.
	stepsPerWindow = 200
	// stepTemperature is the first heat, as a share of what a step of up to nearPlaces
	// changes on average. The goal's own size says little: a small tardiness can be steep.
	stepTemperature = 0.18
	nearPlaces      = 4
	// With less work than coolingRuns runs for each job, there is no time to cool from that heat.
	coolingRuns = 30
	// stepsFromEach is how many steps in a row begin at one position.
	stepsFromEach = 2
	// swapShare is the share of the steps that are swaps.
	swapShare = 0.35
	// A step that loses by more than tabuErrors standard errors is left out tabuTurns
	// times for each further one, up to longestTabu.
	tabuErrors, tabuTurns, longestTabu = 1.5, 6, 60
)

// step changes an order from position a to position b.
type step struct {
	a, b int
	kind stepKind
}

type stepKind int

const (
	swap   stepKind = iota // the jobs at a and b change places
	later                  // the job at a goes to b
	sooner                 // the job at b goes to a
	stepKinds
)

func (s step) apply(order []int32) {
	switch s.kind {
	case later:
		search.Shift(order, s.a, s.b)
	case sooner:
		search.Shift(order, s.b, s.a)
	default:
		search.Swap(order, s.a, s.b)
	}
}

// annealBySteps suits goals without heads and tails, where each place has its price. It
// tries single steps, and takes those that are better or nearly as good. They begin at
// one position after another, so that the jobs before need not be run again.
func (w *worker) annealBySteps(order []int32, l level) {
	n, window := len(order), w.Rand.IntN(l.windows)
	if n-w.frozen < 2 {
		return
	}
	duel, rival, reaches := w.scorer.NewDuel(), slices.Clone(order), reachesFor(n)
	// tabus holds, by a hash of a step's two jobs and its kind, how often it is still to be left out.
	tabus := make([]uint8, min(n*n*int(stepKinds), 1<<16))
	w.scorer.Use(0, 1)
	price, _ := w.scorer.Price(n, 1)
	temperature, steps := stepTemperature*min(1, w.Allowed/(price*float64(n)*coolingRuns)), 0
	var nearRises, nearSteps float64
	for turn := w.Rand.IntN(n) * stepsFromEach; !w.Over(); turn++ {
		s := w.someStep(w.frozen+turn/stepsFromEach%(n-w.frozen-1), reaches)
		if s.b >= n {
			continue
		}
		tabu := &tabus[((int(order[s.a])*n+int(order[s.b]))*int(stepKinds)+int(s.kind))%len(tabus)]
		if *tabu > 0 {
			*tabu--
			continue
		}
		if steps%stepsPerWindow == 0 {
			window = (window + 1) % l.windows
			w.scorer.Use(window*l.blocks, l.blocks)
			duel.Hold(order)
		}
		steps++
		copy(rival, order)
		s.apply(rival)
		slack := temperature * nearRises / max(nearSteps, 1) * l.heat(w.Pace.Spent()) * w.Rand.ExpFloat64()
		verdict := duel.Challenge(rival, s.a, slack)
		if verdict.Won {
			copy(order, rival)
		}
		*tabu = uint8(min(max(verdict.Margin-tabuErrors, 0)*tabuTurns, longestTabu))
		// A step onto a forbidden pair says nothing about the heat that suits the others.
		if s.b-s.a <= nearPlaces && math.Abs(verdict.Rise) < l.longSetup/2 {
			nearRises, nearSteps = nearRises+math.Abs(verdict.Rise), nearSteps+1
		}
	}
}

// reachesFor returns the reaches to draw from. A power for each move would cost too much.
func reachesFor(jobs int) []int {
	reaches := make([]int, 64)
	for i := range reaches {
		reaches[i] = reachAt(jobs, math.Sqrt((float64(i)+0.5)/float64(len(reaches))))
	}
	return reaches
}

// someStep returns a random step from position a. It may end beyond the order.
func (w *worker) someStep(a int, reaches []int) step {
	w.Spend(20)
	s := step{a, a + 1 + w.Rand.IntN(reaches[w.Rand.IntN(len(reaches))]), swap}
	if s.b > a+1 && w.Rand.Float64() > swapShare {
		s.kind = later + stepKind(w.Rand.IntN(2))
	}
	return s
}
