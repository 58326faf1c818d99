package main

import "time"

func tardiness(b *bench) error {
	shops, err := b.corpusShops(lognormalLaw, "due_dates")
	if err != nil {
		return err
	}
	return b.race(contest{lognormalLaw, meanTardiness}, shops, 2*time.Second)
}
