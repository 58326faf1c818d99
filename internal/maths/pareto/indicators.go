package pareto

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// NPS is the number of Pareto solutions.
func NPS(front [][]float64) int { return len(front) }

// MID is the mean ideal distance: the points' mean distance from the origin.
func MID(front [][]float64) float64 {
	if len(front) == 0 {
		return 0
	}
	return stat.Mean(norms(front), nil)
}

// SNS is the spread of non-dominated solutions: the sample standard deviation of
// the points' distances from the origin, and 0 for one point.
func SNS(front [][]float64) float64 {
	if len(front) < 2 {
		return 0
	}
	return stat.StdDev(norms(front), nil)
}

// RAS is the rate of achievement of two objectives simultaneously: the mean of
// (f₁ − F)/F + (f₂ − F)/F with F = min(f₁, f₂). It is defined only for two
// objectives, and where every F is above 0.
func RAS(front [][]float64) (rate float64, defined bool) {
	for _, point := range front {
		if len(point) != 2 || min(point[0], point[1]) <= 0 {
			return 0, false
		}
		rate += math.Abs(point[0]-point[1]) / min(point[0], point[1]) / float64(len(front))
	}
	return rate, len(front) > 0
}

func norms(front [][]float64) []float64 {
	distances := make([]float64, len(front))
	for i, point := range front {
		distances[i] = floats.Norm(point, 2)
	}
	return distances
}
