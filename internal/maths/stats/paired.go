package stats

// pair copies the runs that a and b have in common, in units of 2^exp.
func pair(a, b []float64) (x, y []float64, exp int) {
	n := min(len(a), len(b))
	exp = exponent(max(largest(a[:n]), largest(b[:n])))
	return inUnits(a[:n], exp), inUnits(b[:n], exp), exp
}

// meanDiff is Student's interval for the mean of a − b. It overwrites a.
func meanDiff(a, b []float64) Interval {
	for i := range a {
		a[i] -= b[i]
	}
	return Mean(a)
}

// margin is the half width for a difference of two statistics, from their influences.
func margin(a, b []float64) float64 {
	v := meanDiff(a, b)
	return (v.High - v.Low) / 2
}

// MeanDiff estimates the mean of a less the mean of b.
func MeanDiff(a, b []float64) Interval {
	a, b, exp := pair(a, b)
	return meanDiff(a, b).ldexp(exp)
}

// SDDiff estimates the standard deviation of a less that of b.
func SDDiff(a, b []float64) Interval {
	a, b, exp := pair(a, b)
	diff := sdInfluence(a) - sdInfluence(b)
	return around(diff, margin(a, b)).ldexp(exp)
}

// CVaRDiff estimates the cvar of a less that of b.
func CVaRDiff(a, b []float64, level float64) Interval {
	x, y, exp := pair(a, b)
	percentileA, cvarA := cvarInfluence(x, level)
	percentileB, cvarB := cvarInfluence(y, level)
	if cvarA == percentileA.Value && cvarB == percentileB.Value {
		// No run lies beyond either percentile, so the influences say nothing.
		return PercentileDiff(a, b, level)
	}
	return around(cvarA-cvarB, margin(x, y)).ldexp(exp)
}
