package pareto

import (
	"cmp"
	"math"
	"slices"
)

// Crowding returns each point's crowding distance (Deb et al. 2002): the gap
// between its two neighbours as a share of the range, summed over the objectives.
// It is +Inf at the ends, and for one or two points. An objective that does not
// vary has no ends and adds nothing.
func Crowding(points [][]float64) []float64 {
	n := len(points)
	if n <= 2 {
		return slices.Repeat([]float64{math.Inf(1)}, n)
	}
	distances := make([]float64, n)
	for k := range points[0] {
		rank := indexes(n)
		slices.SortStableFunc(rank, func(a, b int) int { return cmp.Compare(points[a][k], points[b][k]) })
		low, high := points[rank[0]][k], points[rank[n-1]][k]
		if !worse(high, low) {
			continue
		}
		distances[rank[0]], distances[rank[n-1]] = math.Inf(1), math.Inf(1)
		for i := 1; i < n-1; i++ {
			distances[rank[i]] += (points[rank[i+1]][k] - points[rank[i-1]][k]) / (high - low)
		}
	}
	return distances
}

// Thin returns the indexes of at most size points, in rising order. They are each
// objective's best point, from the first objective on as far as the size allows,
// and then points that lie far apart when each objective is scaled to 0–1.
func Thin(points [][]float64, size int) []int {
	if size <= 0 || len(points) <= size {
		return indexes(min(max(size, 0), len(points)))
	}
	unit := scaled(points)[0]
	var kept []int
	for k := range unit[0] {
		if best := least(unit, k); len(kept) < size && !slices.Contains(kept, best) {
			kept = append(kept, best)
		}
	}
	ends := len(kept)
	kept = addFarthest(unit, kept, size)
	// Adding the farthest point halves one gap at a time, which leaves some gaps
	// twice as wide as others.
	const sweeps = 30
	for range sweeps {
		if !evenOut(unit, kept, ends) {
			break
		}
	}
	slices.Sort(kept)
	return kept
}

// least returns the best point in objective k. The sum of all objectives breaks ties.
func least(unit [][]float64, k int) int {
	return slices.MinFunc(indexes(len(unit)), func(a, b int) int {
		sum := 0.0
		for j := range unit[a] {
			sum += unit[a][j] - unit[b][j]
		}
		return cmp.Or(cmp.Compare(unit[a][k], unit[b][k]), cmp.Compare(sum, 0))
	})
}

// addFarthest grows kept to the size, each time by the point farthest from it.
func addFarthest(unit [][]float64, kept []int, size int) []int {
	gaps := slices.Repeat([]float64{math.Inf(1)}, len(unit))
	for next := range size {
		if next == len(kept) {
			kept = append(kept, slices.Index(gaps, slices.Max(gaps)))
		}
		for i, point := range unit {
			gaps[i] = min(gaps[i], squaredDistance(point, unit[kept[next]]))
		}
		gaps[kept[next]] = -1
	}
	return kept
}

// evenOut moves each kept point, but for the first few, to the point of its own
// neighbourhood that is farthest from the other kept points. It reports whether
// any moved.
func evenOut(unit [][]float64, kept []int, fixed int) bool {
	nearest := func(i, except int) (place int, gap float64) {
		gap = math.Inf(1)
		for p, j := range kept {
			if d := squaredDistance(unit[i], unit[j]); d < gap && p != except {
				place, gap = p, d
			}
		}
		return place, gap
	}
	around := make([][]int, len(kept))
	for i := range unit {
		place, _ := nearest(i, -1)
		around[place] = append(around[place], i)
	}
	moved := false
	for p := fixed; p < len(kept); p++ {
		_, widest := nearest(kept[p], p)
		for _, i := range around[p] {
			if _, gap := nearest(i, p); gap > widest {
				kept[p], widest, moved = i, gap, true
			}
		}
	}
	return moved
}

func squaredDistance(a, b []float64) float64 {
	sum := 0.0
	for k, value := range a {
		sum += (value - b[k]) * (value - b[k])
	}
	return sum
}

func indexes(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
