package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/shop"
)

// quality gives the yardstick ten times flowcast's time. None of its shops is among
// those that the search was tuned on.
func quality(b *bench) error {
	b.rivalTime = cmp.Or(b.rivalTime, 10*time.Second)
	for _, l := range []law{exponentialLaw, lognormalLaw, {dist.MustParse("lognormal:vmr=1"), "vmr", "1"}} {
		shops := []instance{newInstance("uneven-60x10", l.over(unevenShop(60, 10, 1)))}
		for _, name := range []string{"ta025", "ta055", "ta085", "ta095"} {
			in, err := taillardShop(name, l)
			if err != nil {
				return err
			}
			shops = append(shops, in)
		}
		if err := b.race(contest{l, meanMakespan}, shops, time.Second); err != nil {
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
	if err := b.race(contest{lognormalLaw, meanTardiness}, some, time.Second); err != nil {
		return err
	}
	for i, size := range [][2]int{{20, 10}, {50, 5}, {100, 10}} {
		s := hybridShop(size[0], size[1], []float64{tightSlack, looseSlack}[i%2], 3)
		hybrids = append(hybrids, newInstance(fmt.Sprintf("hybrid-%dx%d", size[0], size[1]), lognormalLaw.over(s)))
	}
	if err := b.race(contest{lognormalLaw, meanTardiness}, hybrids, time.Second); err != nil {
		return err
	}
	return b.race(contest{lognormalLaw, meanMakespan}, hybrids, time.Second)
}

// unevenShop is a line whose jobs differ up to sixfold in size, and whose middle
// stage is a bottleneck.
func unevenShop(jobs, stages int, seed uint64) *shop.Shop {
	g := newGenerator(jobs, stages, seed)
	for _, job := range g.shop.Jobs {
		size := math.Pow(6, g.Float64()) / 3
		job.Operations[stages/2].Mean *= 1.2
		for k := range job.Operations {
			job.Operations[k].Mean = math.Ceil(size * job.Operations[k].Mean)
		}
	}
	return g.shop
}
