package main

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/flowcast/flowcast/dist"
)

// quality gives the yardstick ten times flowcast's time. None of its shops is among
// those that the search was tuned on.
func quality(b *bench) error {
	b.rivalTime = cmp.Or(b.rivalTime, 10*time.Second)
	for _, l := range []law{exponentialLaw, lognormalLaw, {dist.MustParse("lognormal:vmr=1"), "vmr", "1"}} {
		shops := []instance{newInstance("uneven-60x10", l.over(unevenShop(60, 10, 1)))}
		shops = append(shops, taillardShops(l, "ta025", "ta055", "ta085", "ta095")...)
		if err := b.besideYardstick(task{l, meanMakespan}, shops, time.Second); err != nil {
			return err
		}
	}
	dated, err := b.corpusShops(lognormalLaw, "due_dates")
	if err != nil {
		return err
	}
	// Every third shop, from the last, spans the sizes.
	slices.Reverse(dated)
	var some, hybrids []instance
	for part := range slices.Chunk(dated, 3) {
		some = append(some, part[0])
	}
	if err := b.besideYardstick(task{lognormalLaw, meanTardiness}, some, time.Second); err != nil {
		return err
	}
	for i, size := range [][2]int{{20, 10}, {50, 5}, {100, 10}} {
		s := hybridShop(size[0], size[1], []float64{tightSlack, looseSlack}[i%2], 3)
		hybrids = append(hybrids, newInstance(fmt.Sprintf("hybrid-%dx%d", size[0], size[1]), lognormalLaw.over(s)))
	}
	return b.besideYardstickForBothAims(hybrids, time.Second)
}

func tardiness(b *bench) error {
	shops, err := b.corpusShops(lognormalLaw, "due_dates")
	if err != nil {
		return err
	}
	return b.besideYardstick(task{lognormalLaw, meanTardiness}, shops, 2*time.Second)
}

func hybrid(b *bench) error {
	var shops []instance
	for _, jobs := range []int{20, 50, 100} {
		for _, stages := range []int{5, 10} {
			name := fmt.Sprintf("hybrid-%dx%d", jobs, stages)
			shops = append(shops,
				newInstance(name+"-tight", lognormalLaw.over(hybridShop(jobs, stages, tightSlack, 1))),
				newInstance(name+"-loose", lognormalLaw.over(hybridShop(jobs, stages, looseSlack, 2))))
		}
	}
	return b.besideYardstickForBothAims(shops, 2*time.Second)
}

func (b *bench) besideYardstickForBothAims(shops []instance, usual time.Duration) error {
	if err := b.besideYardstick(task{lognormalLaw, meanTardiness}, shops, usual); err != nil {
		return err
	}
	return b.besideYardstick(task{lognormalLaw, meanMakespan}, shops, usual)
}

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
