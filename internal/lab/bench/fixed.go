package main

import (
	"fmt"
	"path"
	"slices"
	"time"

	"github.com/flowcast/flowcast/objective"
)

func fixed(b *bench) error {
	shops, err := b.corpusShops(fixedLaw, "setups", "tardiness", "hybrid")
	if err != nil {
		return err
	}
	shops = slices.DeleteFunc(shops, func(in instance) bool { return in.known == nil })
	for i := range shops {
		shops[i].group = path.Dir(shops[i].name)
	}
	budget := b.budget(5 * time.Second)
	t := b.table(fmt.Sprintf("Fixed times; %v, one thread. A miss of a best-known 0 has no gap, and is in no mean of gaps", budget),
		bestKnownColumns...)
	return t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		return besideBest(in, in.measure, in.known[bestKnown], budget, seed)
	})
}

var bestKnownColumns = []column{{"flowcast", 1}, {"best known", 1}, {"gap %", 3}, {"seconds", 2}}

// besideBest solves a shop at fixed times, and returns the figures of bestKnownColumns.
func besideBest(in instance, measure objective.Measure, best float64, budget time.Duration, seed uint64) ([]float64, error) {
	aim := objective.Nominal(measure)
	result, seconds, err := solve(in.shop, budget, seed, aim)
	if err != nil {
		return nil, err
	}
	value := result.Best().Values[aim].Value
	return []float64{value, best, gap(value, best), seconds}, nil
}
