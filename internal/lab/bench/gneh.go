package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
)

// gneh holds sim-gneh against its own paper, on the first and sixth shop of each size.
func gneh(b *bench) error {
	const paperColumn = "paper_expected_makespan"
	shops, err := b.referenceShops("exponential_makespan.csv", exponentialLaw, paperColumn)
	if err != nil {
		return err
	}
	shops = slices.DeleteFunc(shops, func(in instance) bool { return !strings.HasSuffix(in.name, "1") && !strings.HasSuffix(in.name, "6") })
	budget := b.budget(time.Second)
	t := b.table(fmt.Sprintf("%s, %s; %v, one thread; %d fresh runs, ± for 95 %%", meanMakespan, exponentialLaw, budget, b.runs),
		column{"sim-gneh", 1}, column{"± %", 3}, column{"paper", 1}, column{"to paper %", 3}, column{"seconds", 2})
	err = t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		result, seconds, err := solveWith(in.shop, flowcast.Options{Method: "sim-gneh", Time: budget, Seed: seed})
		if err != nil {
			return nil, err
		}
		plans, err := b.judge(in.shop, meanMakespan, result.Best().Sequence)
		if err != nil {
			return nil, err
		}
		e, paper := plans[0].Values[meanMakespan], in.known[paperColumn]
		return []float64{e.Value, noise(e, e.Value), paper, gap(e.Value, paper), seconds}, nil
	})
	if err != nil {
		return err
	}
	t.gaps("to paper %", "the paper")
	return nil
}
