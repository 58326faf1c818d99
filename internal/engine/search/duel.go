package search

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/score"
)

const (
	// duelHold is how many moves a window serves in a row.
	duelHold = 200
	// duelTemperature is the first heat, as a share of what a move of up to nearPlaces
	// changes on average. The goal's own size says little: a small tardiness can be steep.
	duelTemperature, nearPlaces = 0.18, 4
	// With less work than so many runs for each job, there is no time to cool from that heat.
	coolingRuns = 30
	// So many moves begin at one position, and this share of them are swaps.
	movesFromEach, swapShare = 2, 0.35
	// A move that loses by more than restErrors standard errors sits out restTurns turns
	// for each further one, up to mostRest.
	restErrors, restTurns, mostRest = 1.5, 6, 60
)

// step changes an order from position a to position b.
type step struct {
	a, b int
	kind stepKind
}

type stepKind int

const (
	swap stepKind = iota
	later
	sooner
	stepKinds
)

func (s step) apply(order []int32) {
	switch s.kind {
	case later:
		shift(order, s.a, s.b)
	case sooner:
		shift(order, s.b, s.a)
	default:
		order[s.a], order[s.b] = order[s.b], order[s.a]
	}
}

// duel is wander for goals without heads and tails, where each place has its price. It
// tries single moves, and takes those that are better or nearly as good. They begin at
// one position after another, so that the jobs before need not be run again.
func (w *walker) duel(order []int32, blocks, bank int, heat func(spent float64) float64) {
	n, window := len(order), w.rand.IntN(bank/blocks)
	if n-w.frozen < 2 {
		return
	}
	duel, rival, reaches := w.scorer.NewDuel(), slices.Clone(order), reachesFor(n)
	rests := make([]uint8, min(n*n*int(stepKinds), 1<<16))
	w.scorer.Use(0, 1)
	price, _ := w.scorer.Price(n, 1)
	temperature, moves := duelTemperature*min(1, w.work/(price*float64(n)*coolingRuns)), 0
	var nearRises, nearMoves float64
	for turn := w.rand.IntN(n) * movesFromEach; !w.over(); turn++ {
		s := w.someStep(w.frozen+turn/movesFromEach%(n-w.frozen-1), reaches)
		if s.b >= n {
			continue
		}
		rest := &rests[((int(order[s.a])*n+int(order[s.b]))*int(stepKinds)+int(s.kind))%len(rests)]
		if *rest > 0 {
			*rest--
			continue
		}
		if moves++; moves%duelHold == 1 {
			window = (window + 1) % (bank / blocks)
			w.scorer.Use(window*blocks, blocks)
			duel.Hold(order)
		}
		copy(rival, order)
		s.apply(rival)
		slack := temperature * nearRises / max(nearMoves, 1) * heat(w.pace.Spent()) * w.rand.ExpFloat64()
		verdict := duel.Challenge(rival, s.a, slack)
		if verdict.Won {
			copy(order, rival)
		}
		*rest = restAfter(verdict)
		// A move onto a forbidden pair says nothing about the heat that suits the others.
		if s.b-s.a <= nearPlaces && math.Abs(verdict.Rise) < w.longSetup/2 {
			nearRises, nearMoves = nearRises+math.Abs(verdict.Rise), nearMoves+1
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
func (w *walker) someStep(a int, reaches []int) step {
	w.pace.Work += 20
	s := step{a, a + 1 + w.rand.IntN(reaches[w.rand.IntN(len(reaches))]), swap}
	if s.b > a+1 && w.rand.Float64() > swapShare {
		s.kind = later + stepKind(w.rand.IntN(2))
	}
	return s
}

func restAfter(v score.Verdict) uint8 {
	return uint8(min(max(v.Rout-restErrors, 0)*restTurns, mostRest))
}
