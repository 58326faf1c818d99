package stats

import "math"

// Mean estimates the expected value, with Student's interval.
func Mean(xs []float64) Interval {
	if len(xs) == 0 {
		return Interval{}
	}
	// The sums are of x·2^−exp − origin. The origin is the first run, so that nothing cancels.
	// The unit 2^exp grows with the runs, so that nothing overflows.
	var origin, sum, squares float64
	exp := 0
	for i := 0; i < len(xs); {
		bound := min(max(2*math.Abs(xs[i]), 0x1p-1000), math.MaxFloat64)
		shift := exp - exponent(bound)
		exp -= shift
		origin, sum, squares = math.Ldexp(origin, shift), math.Ldexp(sum, shift), math.Ldexp(squares, 2*shift)
		scale := math.Ldexp(1, -exp)
		if i == 0 {
			origin = xs[0] * scale
		}
		d := xs[i]*scale - origin
		sum, squares = sum+d, squares+d*d
		// The same again while the runs fit the unit, with no call that would take the sums out of their registers.
		for i++; i < len(xs) && math.Abs(xs[i]) < bound; i++ {
			d := xs[i]*scale - origin
			sum, squares = sum+d, squares+d*d
		}
	}
	n := float64(len(xs))
	variance := max(squares-sum*sum/n, 0) / max(n-1, 1)
	return around(origin+sum/n, t95(len(xs))*math.Sqrt(variance/n)).ldexp(exp)
}
