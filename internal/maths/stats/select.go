package stats

import (
	"cmp"
	"math/bits"
)

// Select returns the value that sorting would put at xs[k]. It reorders xs so that
// this value is there, with nothing greater before it and nothing less after it.
// It takes linear time on average, also for sorted input or many equal values.
func Select[T cmp.Ordered](xs []T, k int) T {
	const short = 6
	state := uint64(len(xs))
	for len(xs) > short {
		// The pivot is the median of three values at scattered, repeatable places.
		var at [3]uint64
		for i := range at {
			state = state*6364136223846793005 + 1442695040888963407
			at[i], _ = bits.Mul64(state, uint64(len(xs)))
		}
		a, b, c := xs[at[0]], xs[at[1]], xs[at[2]]
		pivot := max(min(a, b), min(max(a, b), c))

		less := gatherLess(xs, pivot)
		if k < less {
			xs = xs[:less]
			continue
		}
		if less <= len(xs)/8 { // little progress, so there may be many values equal to the pivot
			less += gatherAtMost(xs[less:], pivot)
			if k < less {
				return xs[k]
			}
		}
		xs, k = xs[less:], k-less
	}
	for i := 1; i < len(xs); i++ {
		for j := i; j > 0 && xs[j] < xs[j-1]; j-- {
			xs[j], xs[j-1] = xs[j-1], xs[j]
		}
	}
	return xs[k]
}

// gatherLess moves the values below the pivot to the front, and counts them. It swaps
// at every step, because a branch on random values costs more than the swap.
func gatherLess[T cmp.Ordered](xs []T, pivot T) (count int) {
	for i, x := range xs {
		xs[i], xs[count] = xs[count], x
		count += oneIf(x < pivot)
	}
	return count
}

// gatherAtMost is gatherLess for the values that are not above the pivot.
func gatherAtMost[T cmp.Ordered](xs []T, pivot T) (count int) {
	for i, x := range xs {
		xs[i], xs[count] = xs[count], x
		count += 1 - oneIf(x > pivot)
	}
	return count
}

func oneIf(yes bool) int {
	if yes {
		return 1
	}
	return 0
}
