package main

import (
	"fmt"
	"time"
)

// The slack of due dates, as hybridShop takes it.
const tightSlack, looseSlack = 0.3, 0.8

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
	if err := b.race(contest{lognormalLaw, meanTardiness}, shops, 2*time.Second); err != nil {
		return err
	}
	return b.race(contest{lognormalLaw, meanMakespan}, shops, 2*time.Second)
}
