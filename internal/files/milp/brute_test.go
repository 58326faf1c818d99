package milp_test

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/shop"
)

// bruteForce tries every order and every choice of machines at every stage. It
// reads the shop itself, and shares no code with the model.
func bruteForce(s *shop.Shop) float64 {
	b := brute{shop: s, best: math.Inf(1)}
	for _, job := range s.Jobs {
		b.ready = append(b.ready, job.Release)
	}
	b.enter(0)
	return b.best
}

type brute struct {
	shop  *shop.Shop
	ready []float64
	best  float64
}

func (b *brute) tardiness() (sum float64) {
	for j, job := range b.shop.Jobs {
		if job.Due != nil {
			sum += max(0, b.ready[j]-*job.Due)
		}
	}
	return sum
}

func (b *brute) enter(k int) {
	if k == len(b.shop.Stages) {
		b.best = min(b.best, b.tardiness())
		return
	}
	var waiting []int
	for j, job := range b.shop.Jobs {
		if !job.Operations[k].Skip {
			waiting = append(waiting, j)
		}
	}
	b.fill(k, 0, -1, waiting)
}

// fill goes on with machine c of stage k, whose last job is before, or −1.
func (b *brute) fill(k, c, before int, waiting []int) {
	stage := b.shop.Stages[k]
	switch {
	case b.tardiness() >= b.best, c == max(stage.Machines, 1):
		return
	case len(waiting) == 0:
		b.enter(k + 1)
		return
	}
	free := 0.0
	if before >= 0 {
		free = b.ready[before]
	} else if c < len(stage.BusyUntil) {
		free = stage.BusyUntil[c]
	}
	for i, j := range waiting {
		arrival, setup := b.ready[j], b.setup(stage.Setups, before, j)
		start := max(arrival, free+setup)
		if stage.Setups != nil && stage.Setups.NeedJob {
			start = max(arrival, free) + setup
		}
		b.ready[j] = start + b.shop.Jobs[j].Operations[k].Mean
		b.fill(k, c, j, slices.Concat(waiting[:i], waiting[i+1:]))
		b.ready[j] = arrival
	}
	b.fill(k, c+1, -1, waiting)
}

func (b *brute) setup(u *shop.Setups, before, job int) float64 {
	class := func(j int) int {
		if u.Families == nil {
			return j
		}
		return slices.Index(u.Families, b.shop.Jobs[j].Family)
	}
	switch {
	case u == nil, before < 0 && u.First == nil:
		return 0
	case before < 0:
		return u.First[class(job)]
	}
	return u.Times[class(before)][class(job)]
}
