package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Ranking is a Friedman test with what it rests on.
type Ranking struct {
	Test
	MeanRanks  []float64 // of each level; the lowest value has rank 1
	Sets       int       // the sets that were ranked
	Incomplete int       // the sets left out for lack of a level
}

// Friedman ranks a factor's levels within each set of runs that agree in the
// instance and the other factors. Seeds are averaged first, unless there is only
// one instance. The statistic is corrected for ties.
func Friedman(d Data, factor int) Ranking {
	k := len(d.Factors[factor].Levels)
	r := Ranking{Test: Test{Name: d.Factors[factor].Name}}
	rows, _ := d.matched(factor)
	sums, squares := make([]float64, k), 0.0
	for _, row := range rows {
		if slices.ContainsFunc(row, math.IsNaN) {
			r.Incomplete++
			continue
		}
		ranked := ranks(row)
		floats.Add(sums, ranked)
		squares += sumOfSquares(ranked)
		r.Sets++
	}
	switch {
	case r.Sets < 2:
		r.Cannot = "it needs two sets of runs with every level"
	case squares == 0:
		r.Cannot = "the levels tie in every set"
	default:
		r.DF = float64(k - 1)
		r.Statistic = r.DF * sumOfSquares(sums) / squares
		r.P = distuv.ChiSquared{K: r.DF}.Survival(r.Statistic)
		floats.Scale(1/float64(r.Sets), sums)
		r.MeanRanks = sums
	}
	return r
}

// ranks counts from 1, and gives equal values the mean of their ranks.
func ranks(xs []float64) []float64 {
	order := make([]int, len(xs))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(xs[a], xs[b]) })
	out := make([]float64, len(xs))
	for from, to := 0, 0; from < len(xs); from = to {
		for to = from + 1; to < len(xs) && xs[order[to]] == xs[order[from]]; {
			to++
		}
		for _, i := range order[from:to] {
			out[i] = float64(from+to+1) / 2
		}
	}
	return out
}
