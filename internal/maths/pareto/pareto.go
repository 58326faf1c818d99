// Package pareto compares points whose every coordinate is to be minimised. It
// finds their front, thins it and measures it. All the points of one call have
// the same length and are finite, and no function changes them.
package pareto

import (
	"math"
	"slices"
)

// tolerance keeps the rounding errors of a sum from telling two values apart.
const tolerance = 1e-9

func worse(a, b float64) bool {
	return a > b && (a-b > tolerance*max(math.Abs(a), math.Abs(b)) || math.IsInf(a-b, 1))
}

// Covers reports whether a is no worse than b in any objective. Values within a
// relative 1e-9 count as equal.
func Covers(a, b []float64) bool {
	for k, value := range a {
		if worse(value, b[k]) {
			return false
		}
	}
	return true
}

// Dominates reports whether a covers b and is better in some objective.
func Dominates(a, b []float64) bool { return Covers(a, b) && !Covers(b, a) }

// Front returns the indexes of the points that no other dominates, in rising
// order. Of equal points it keeps the first.
func Front(points [][]float64) []int {
	var front []int
	for i, point := range points {
		if slices.ContainsFunc(front, func(j int) bool { return Covers(points[j], point) }) {
			continue
		}
		front = append(slices.DeleteFunc(front, func(j int) bool { return Covers(point, points[j]) }), i)
	}
	return front
}

// At returns the items at the indexes, such as those from Front or Thin.
func At[T any](items []T, indexes []int) []T {
	taken := make([]T, len(indexes))
	for i, index := range indexes {
		taken[i] = items[index]
	}
	return taken
}

// scaled maps each objective to 0–1 over all the fronts, and one that does not
// vary to 0.
func scaled(fronts ...[][]float64) [][][]float64 {
	all, result := slices.Concat(fronts...), make([][][]float64, len(fronts))
	if len(all) == 0 {
		return result
	}
	low, high := slices.Clone(all[0]), slices.Clone(all[0])
	for _, point := range all {
		for k, value := range point {
			low[k], high[k] = min(low[k], value), max(high[k], value)
		}
	}
	for f, front := range fronts {
		for _, point := range front {
			unit := make([]float64, len(point))
			for k, value := range point {
				if worse(high[k], low[k]) {
					unit[k] = (value - low[k]) / (high[k] - low[k])
				}
			}
			result[f] = append(result[f], unit)
		}
	}
	return result
}
