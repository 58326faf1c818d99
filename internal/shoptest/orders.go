package shoptest

import (
	"iter"
	"math/rand/v2"
)

// Order returns a random order of so many jobs.
func Order(r *rand.Rand, jobs int) []int32 {
	order := make([]int32, jobs)
	for i, job := range r.Perm(jobs) {
		order[i] = int32(job)
	}
	return order
}

// Orders yields every order of so many jobs, in one slice that it reuses.
func Orders(jobs int) iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		order := make([]int32, jobs)
		for i := range order {
			order[i] = int32(i)
		}
		var from func(i int) bool
		from = func(i int) bool {
			if i == jobs {
				return yield(order)
			}
			for other := i; other < jobs; other++ {
				order[i], order[other] = order[other], order[i]
				if !from(i + 1) {
					return false
				}
				order[i], order[other] = order[other], order[i]
			}
			return true
		}
		from(0)
	}
}
