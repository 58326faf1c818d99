package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/objective"
)

// tail holds the cost of a move for a percentile or cvar of the makespan against the mean's.
func tail(b *bench) error {
	aims := []objective.Objective{meanMakespan, objective.Percentile(90, objective.Makespan), objective.CVaR(90, objective.Makespan)}
	var cases []instance
	blocks := map[string]int{}
	for _, jobs := range []int{50, 100} {
		for _, count := range []int{32, 128} {
			in := newInstance(fmt.Sprintf("%dx20/%d-blocks", jobs, count), lognormalLaw.over(newGenerator(jobs, 20, 1).shop))
			cases, blocks[in.name] = append(cases, in), count
		}
	}
	budget := b.budget(3 * time.Second)
	t := b.table(
		fmt.Sprintf("Microseconds to try one job at every place, %s, one thread; the least of short turns in %v", lognormalLaw, budget),
		column{"mean", 1}, column{"p90", 1}, column{"cvar90", 1}, column{"p90 ratio", 2}, column{"cvar90 ratio", 2})
	return t.fill(cases, func(in instance, seed uint64) ([]float64, error) {
		bank, err := drawBank(in.shop, blocks[in.name], seed, scenario.Search)
		if err != nil {
			return nil, err
		}
		var turns []func() float64
		for _, aim := range aims {
			turns = append(turns, timedMoves(bank, aim, seed))
		}
		least := slices.Repeat([]float64{math.Inf(1)}, len(aims))
		const leastRounds = 20
		for round, began := 0, time.Now(); round < leastRounds || time.Since(began) < budget; round++ {
			for i, turn := range turns {
				least[i] = min(least[i], turn())
			}
		}
		return append(least, least[1]/least[0], least[2]/least[0]), nil
	})
}

// timedMoves returns a function that moves two jobs to their best places, and gives
// the microseconds for each.
func timedMoves(bank *scenario.Bank, aim objective.Objective, seed uint64) func() float64 {
	// Moves take the blocks forwards and backwards in turn.
	const moves = 2
	scorer, order, random := newScorer(kernel.Best(), bank, aim), bank.Model.Listed(), rand.New(rand.NewPCG(seed, 0))
	return func() float64 {
		began := time.Now()
		for range moves {
			from := random.IntN(len(order))
			job := order[from]
			rest := slices.Delete(order, from, from+1)
			values := scorer.Insert(score.Move{Order: rest, Job: job, To: len(rest), Home: from})
			order = slices.Insert(rest, slices.Index(values, slices.Min(values)), job)
		}
		return time.Since(began).Seconds() * 1e6 / moves
	}
}
