package stats

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPercentilesOfManyRunsEqualThoseBySorting(t *testing.T) {
	const n = 10 * 1024
	r := rand.New(rand.NewPCG(1, 1))
	for name, run := range map[string]func(i int) float64{
		"smooth":              func(int) float64 { return r.ExpFloat64() },
		"tied":                func(int) float64 { return float64(r.IntN(3)) },
		"a misleading sample": func(i int) float64 { return float64(i%10) + r.Float64() },
	} {
		xs := make([]float64, n)
		for i := range xs {
			xs[i] = run(i)
		}
		sorted := slices.Sorted(slices.Values(xs))
		for _, level := range []float64{0, 0.1, 10, 50, 90, 99.9, 100} {
			if got := Percentile(xs, level); got.Value != sorted[Rank(n, level)] || got != Percentile(sorted, level) {
				t.Errorf("%s at %v: got %v, want %v", name, level, got, sorted[Rank(n, level)])
			}
		}
	}
}
