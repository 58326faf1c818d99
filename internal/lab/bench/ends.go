package main

import (
	"fmt"
	"slices"
	"time"
)

// ends asks what a front gives up at its two ends, beside a search for that end alone.
func ends(b *bench) error {
	shops, err := b.corpusShops(lognormalLaw, "due_dates")
	if err != nil {
		return err
	}
	shops = slices.DeleteFunc(shops, func(in instance) bool { return len(in.shop.Jobs) != 50 })
	whole, single := b.budget(10*time.Second), b.budget(2*time.Second)
	t := b.table(
		fmt.Sprintf("%s and %s, %s; the front %v, each alone %v, one thread; %d fresh runs, ± for 95 %%",
			meanMakespan, meanTardiness, lognormalLaw, whole, single, b.runs),
		column{"makespan", 1}, column{"alone", 1}, column{"span gap %", 3}, column{"± %", 3},
		column{"tardiness", 1}, column{"alone", 1}, column{"tardy gap %", 3}, column{"± %", 3},
		column{"plans", 1}, column{"seconds", 2})
	t.closeWithGaps("span gap %", "the makespan alone")
	t.closeWithGaps("tardy gap %", "the tardiness alone")
	return t.fill(shops, func(in instance, seed uint64) (values []float64, err error) {
		front, seconds, err := solve(in.shop, whole, seed, meanMakespan, meanTardiness)
		if err != nil {
			return nil, err
		}
		for i, end := range frontEnds(front) {
			alone, _, err := solve(in.shop, single, seed, front.Objectives[i])
			if err != nil {
				return nil, err
			}
			c, err := b.compare(in.shop, front.Objectives[i], end, alone.Best().Sequence)
			if err != nil {
				return nil, err
			}
			values = append(values, c.ours, c.rival, c.gap(), c.noise)
		}
		return append(values, float64(len(front.Plans)), seconds), nil
	})
}
