package main

import (
	"fmt"
	"time"
)

// exponential holds flowcast against the figures of Peruyero, Juan and Riera, and
// against those that were recorded for the yardstick.
func exponential(b *bench) error {
	const paperColumn, yardstickColumn = "paper_expected_makespan", "yardstick_2s"
	shops, err := b.referenceShops("exponential_makespan.csv", exponentialLaw, paperColumn, yardstickColumn)
	if err != nil {
		return err
	}
	budget := b.budget(2 * time.Second)
	t := b.table(fmt.Sprintf("%s, %s; %v, one thread; %d fresh runs, ± for 95 %%", meanMakespan, exponentialLaw, budget, b.runs),
		column{"flowcast", 1}, column{"± %", 3}, column{"paper", 1}, column{"to paper %", 3},
		column{"yardstick", 1}, column{"to yard. %", 3}, column{"seconds", 2})
	err = t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		result, seconds, err := solve(in.shop, budget, seed, meanMakespan)
		if err != nil {
			return nil, err
		}
		plans, err := b.judge(in.shop, meanMakespan, result.Best().Sequence)
		if err != nil {
			return nil, err
		}
		e, paper, yardstick := plans[0].Values[meanMakespan], in.known[paperColumn], in.known[yardstickColumn]
		return []float64{e.Value, noise(e, e.Value), paper, gap(e.Value, paper), yardstick, gap(e.Value, yardstick), seconds}, nil
	})
	if err != nil {
		return err
	}
	t.gaps("to paper %", "the paper")
	t.gaps("to yard. %", "the yardstick's recorded figures (2 s, other scenarios)")
	return nil
}
