package search

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// Shift moves the job at one position to another.
func Shift(order []int32, from, to int) {
	job := order[from]
	if from < to {
		copy(order[from:to], order[from+1:])
	} else {
		copy(order[to+1:from+1], order[to:])
	}
	order[to] = job
}

// Swap exchanges the jobs at two positions.
func Swap(order []int32, a, b int) { order[a], order[b] = order[b], order[a] }

// SortedBy returns the jobs by rising key, with ties as the shop lists them.
func SortedBy(m *model.Model, keys []float64) []int32 {
	order := m.Listed()
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
	return order
}

// LongestFirst returns the jobs by falling sum of mean times, as NEH takes them (Nawaz, Enscore and Ham 1983).
func LongestFirst(m *model.Model) []int32 {
	keys := make([]float64, m.Jobs)
	for j := range keys {
		keys[j] = -m.Work(j)
	}
	return SortedBy(m, keys)
}

// Without returns a copy of the order without the others. jobs is the number of jobs in the shop.
func Without(order, others []int32, jobs int) []int32 {
	out := make([]bool, jobs)
	for _, job := range others {
		out[job] = true
	}
	return slices.DeleteFunc(slices.Clone(order), func(job int32) bool { return out[job] })
}

// WithFirst returns the first jobs, and then the other jobs of the order.
func WithFirst(first, order []int32, jobs int) []int32 {
	return append(slices.Clone(first), Without(order, first, jobs)...)
}

// SettledFirst returns the jobs that are ahead, then the frozen ones, and then the other jobs of the order.
func (p *Problem) SettledFirst(order []int32) []int32 {
	jobs := p.Source.Model.Jobs
	return WithFirst(p.Ahead, WithFirst(p.Frozen, order, jobs), jobs)
}

// Holds says whether the order is one of the orders.
func Holds(orders [][]int32, order []int32) bool {
	return slices.ContainsFunc(orders, func(other []int32) bool { return slices.Equal(order, other) })
}

// Distinct returns the first of each set of equal orders.
func Distinct(orders [][]int32) (unique [][]int32) {
	for _, order := range orders {
		if !Holds(unique, order) {
			unique = append(unique, order)
		}
	}
	return unique
}

// Moved returns the fewest jobs to take out of an order so that those left, but for
// new ones, stand as they do in the earlier order. Those left are a longest rising subsequence.
func Moved(earlier, order []int32) (moved []int32) {
	places := make(map[int32]int, len(earlier))
	for i, job := range earlier {
		places[job] = i
	}
	old := slices.DeleteFunc(slices.Clone(order), func(job int32) bool { _, known := places[job]; return !known })
	// ends[k] is the least place that ends a rising subsequence of k+1 jobs.
	var ends []int
	lengths := make([]int, len(old))
	for i, job := range old {
		k, _ := slices.BinarySearch(ends, places[job])
		if k == len(ends) {
			ends = append(ends, 0)
		}
		ends[k], lengths[i] = places[job], k+1
	}
	for i, want := len(old)-1, len(ends); i >= 0; i-- {
		if lengths[i] == want {
			want--
		} else {
			moved = append(moved, old[i])
		}
	}
	slices.Reverse(moved)
	return moved
}
