package main

import (
	"fmt"
	"time"

	"github.com/flowcast/flowcast/objective"
)

const bestMakespan = "best_makespan"

func (b *bench) taillardShops() ([]instance, error) {
	return b.referenceShops("taillard.csv", fixedLaw, bestMakespan)
}

func taillard(b *bench) error {
	shops, err := b.taillardShops()
	if err != nil {
		return err
	}
	each := b.budget(5 * time.Millisecond)
	t := b.table(fmt.Sprintf("Makespan at fixed times; jobs × stages × %v, one thread", each), bestKnownColumns...)
	err = t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		budget := each * time.Duration(len(in.shop.Jobs)*len(in.shop.Stages))
		return besideBest(in, objective.Makespan, in.known[bestMakespan], budget, seed)
	})
	if err != nil {
		return err
	}
	t.gaps("gap %", "the best known")
	return nil
}
