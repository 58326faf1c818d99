package stats

import "math"

// The error of an sd or a cvar is, to first order, that of the mean of one number for
// each run: its influence. The functions that find these work in place, on runs
// that inUnits has copied.

// SD estimates the standard deviation. The interval rests on the spread of the squared
// deviations, that is on the fourth moment, so it does not need normal runs.
func SD(xs []float64) Interval {
	exp := exponent(largest(xs))
	influence := inUnits(xs, exp)
	sd := sdInfluence(influence)
	if sd == 0 {
		return Interval{}
	}
	below, above := skewedMargins(influence)
	// The variance of s² has a second term, 2σ⁴/(n(n − 1)), which matters for few runs.
	n := float64(len(xs))
	least := t95(len(xs)) * sd * math.Sqrt(0.5/(n*(n-1)))
	below, above = math.Hypot(below, least), math.Hypot(above, least)
	// The lower end is taken on the log scale, to stay above 0.
	return Interval{sd, sd * math.Exp(-below/sd), sd + above}.ldexp(exp)
}

// sdInfluence returns the standard deviation, and replaces each run by its influence on that.
func sdInfluence(xs []float64) float64 {
	mean, squares := Mean(xs).Value, 0.0
	for i, x := range xs {
		xs[i] = (x - mean) * (x - mean)
		squares += xs[i]
	}
	if squares == 0 {
		return 0
	}
	sd := math.Sqrt(squares / float64(len(xs)-1))
	for i := range xs {
		xs[i] /= 2 * sd
	}
	return sd
}

// CVaR estimates the mean of the worst (greatest) 100 − level per cent of the runs.
// The run on the boundary counts with the fraction that fills that share.
func CVaR(xs []float64, level float64) Interval {
	exp := exponent(largest(xs))
	influence := inUnits(xs, exp)
	percentile, cvar := cvarInfluence(influence, level)
	below, above := skewedMargins(influence)
	v := Interval{cvar, cvar - below, cvar + above}
	// A cvar is never below its percentile. Where no run lies beyond that, nothing more is known.
	if v.Low < percentile.Low || cvar == percentile.Value {
		v.Low = percentile.Low
	}
	return v.ldexp(exp)
}

// cvarInfluence uses cvar = q + E max(x − q, 0) / tail, with q the percentile (Rockafellar
// and Uryasev, 2000), and replaces each run by its term of that mean.
func cvarInfluence(xs []float64, level float64) (percentile Interval, cvar float64) {
	percentile = Percentile(xs, level)
	// With a tail of less than one run q is the greatest run, and every term is 0.
	tail := max((100-max(level, 0))/100, 0.5/float64(len(xs)))
	for i, x := range xs {
		xs[i] = max(x-percentile.Value, 0) / tail
	}
	return percentile, percentile.Value + Mean(xs).Value
}

// skewedMargins says how far below and above the mean of xs its interval reaches. A sample
// that lacks the rare large values has both too low a mean and too low a spread, so
// Student's interval is moved to the side of the skew by Hall's transformation (1992).
func skewedMargins(xs []float64) (below, above float64) {
	var squares, cubes float64
	mean, size := Mean(xs).Value, largest(xs)
	if size == 0 {
		return 0, 0
	}
	for _, x := range xs {
		d := (x - mean) / size
		squares += d * d
		cubes += d * d * d
	}
	if squares == 0 {
		return 0, 0
	}
	n := float64(len(xs))
	standardError := size * math.Sqrt(squares/(n*(n-1)))
	skew := cubes / (squares * math.Sqrt(squares)) // of the mean, so within ±1
	reach := func(t float64) float64 {
		// This is 3(r − 1)/skew, in a form that holds at a skew of 0.
		u := t - skew/6
		r := math.Cbrt(1 + skew*u)
		return standardError * 3 * u / (r*r + r + 1)
	}
	t := t95(len(xs))
	return reach(t), -reach(-t)
}
