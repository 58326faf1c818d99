// Package stats turns independent runs of a simulation into estimates with 95 % intervals.
//
// Every function takes time in proportion to the number of runs, and none but
// [Select] changes its input. One run, or runs that are all equal, give an interval
// of no width; no runs give the zero Interval. Finite runs give finite figures.
// The Diff functions estimate a − b, where a[i] and b[i] come from the same
// scenario; runs without a partner are left out.
package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Interval is an estimate with its 95 % confidence interval: Low ≤ Value ≤ High.
type Interval struct{ Value, Low, High float64 }

// z95 is the normal quantile that leaves 2.5 % above it.
const z95 = 1.959963984540054

// t95 is Student's quantile that leaves 2.5 % above it, for a mean of n runs.
func t95(n int) float64 {
	df := float64(max(n-1, 1))
	if df < 30 {
		return distuv.StudentsT{Sigma: 1, Nu: df}.Quantile(0.975)
	}
	// Fisher's series in 1/df, good to 1e-5 from here on.
	const z, z2 = z95, z95 * z95
	return z * (1 + ((z2+1)/4+((5*z2*z2+16*z2+3)/96+(3*z2*z2*z2+19*z2*z2+17*z2-15)/384/df)/df)/df)
}

func around(value, half float64) Interval { return Interval{value, value - half, value + half} }

// ldexp multiplies the interval by 2^exp, and stops at the greatest finite number.
func (v Interval) ldexp(exp int) Interval {
	scale := func(x float64) float64 { return min(max(math.Ldexp(x, exp), -math.MaxFloat64), math.MaxFloat64) }
	return Interval{scale(v.Value), scale(v.Low), scale(v.High)}
}

// exponent returns an exp with |x| < 2^exp for which 2^−exp is finite. Working in
// units of 2^exp changes no digit, and keeps the powers of x within a float64.
func exponent(x float64) int {
	_, exp := math.Frexp(max(math.Abs(x), 0x1p-1000))
	return exp
}

func largest(xs []float64) (size float64) {
	for _, x := range xs {
		if math.Abs(x) > size {
			size = math.Abs(x)
		}
	}
	return size
}

// inUnits returns a copy of xs in units of 2^exp.
func inUnits(xs []float64, exp int) []float64 {
	scale, scaled := math.Ldexp(1, -exp), make([]float64, len(xs))
	for i, x := range xs {
		scaled[i] = x * scale
	}
	return scaled
}

// Proportion estimates a probability from hits in n runs, with Wilson's score interval.
// With no runs the interval is all of [0, 1].
func Proportion(hits, n int) Interval {
	if n <= 0 {
		return Interval{High: 1}
	}
	runs := float64(n)
	p, pull := float64(min(max(hits, 0), n))/runs, z95*z95/runs
	centre := (p + pull/2) / (1 + pull)
	half := math.Sqrt(pull*(p*(1-p)+pull/4)) / (1 + pull)
	v := Interval{p, max(centre-half, 0), min(centre+half, 1)}
	if hits <= 0 {
		v.Low = 0
	}
	if hits >= n {
		v.High = 1
	}
	return v
}
