package pareto

import (
	"cmp"
	"slices"
)

// Hypervolume returns the exact volume that the points dominate, up to the
// reference point. The points need not be a front, and those beyond the reference
// add nothing. The work grows as the number of points to the power of the
// dimensions less one.
func Hypervolume(points [][]float64, reference []float64) float64 {
	inside := slices.DeleteFunc(slices.Clone(points), func(point []float64) bool {
		return !within(point, reference, len(reference))
	})
	slices.SortFunc(inside, byObjective(len(reference)-1))
	return volume(inside, reference)
}

// Hypervolumes returns each front's hypervolume, with each objective scaled to
// 0–1 over all the fronts and the reference point at 1.1.
func Hypervolumes(fronts ...[][]float64) []float64 {
	volumes := make([]float64, len(fronts))
	for f, front := range scaled(fronts...) {
		if len(front) > 0 {
			volumes[f] = Hypervolume(front, slices.Repeat([]float64{1.1}, len(front[0])))
		}
	}
	return volumes
}

// volume cuts the space into slabs along the reference's last objective, by which
// the points are sorted. A slab's section is the volume of the points below it.
func volume(points [][]float64, reference []float64) float64 {
	last, total := len(reference)-1, 0.0
	var below [][]float64
	for i, point := range points {
		top := reference[last]
		if i+1 < len(points) {
			top = points[i+1][last]
		}
		section := 1.0
		switch {
		case last == 1:
			if len(below) == 0 || point[0] < below[0][0] {
				below = points[i : i+1]
			}
			section = reference[0] - below[0][0]
		case last > 1:
			below = include(below, point, last)
			if top > point[last] {
				section = volume(below, reference[:last])
			}
		}
		total += section * (top - point[last])
	}
	return total
}

// include adds a point to a front in the first few objectives, which it keeps
// sorted by the last of them.
func include(front [][]float64, point []float64, objectives int) [][]float64 {
	if slices.ContainsFunc(front, func(other []float64) bool { return within(other, point, objectives) }) {
		return front
	}
	front = slices.DeleteFunc(front, func(other []float64) bool { return within(point, other, objectives) })
	place, _ := slices.BinarySearchFunc(front, point, byObjective(objectives-1))
	return slices.Insert(front, place, point)
}

// within is Covers on the first few objectives, without the tolerance.
func within(a, b []float64, objectives int) bool {
	for k := range objectives {
		if a[k] > b[k] {
			return false
		}
	}
	return true
}

func byObjective(k int) func(a, b []float64) int {
	return func(a, b []float64) int { return cmp.Compare(a[k], b[k]) }
}
