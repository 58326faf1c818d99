package history

import "math"

// maximise finds the peak of a function that has only one between low and high, by
// golden sections. Each step narrows the range to 0.618 of what it was.
func maximise(low, high float64, steps int, f func(float64) float64) (at, peak float64) {
	const shrink = math.Phi - 1
	a, b := high-shrink*(high-low), low+shrink*(high-low)
	fa, fb := f(a), f(b)
	for range steps {
		if fa > fb {
			high, b, fb = b, a, fa
			a = high - shrink*(high-low)
			fa = f(a)
		} else {
			low, a, fa = a, b, fb
			b = low + shrink*(high-low)
			fb = f(b)
		}
	}
	if fa > fb {
		return a, fa
	}
	return b, fb
}

// logIntegral is ln ∫ exp(f) from low to high, for a concave f. With many times
// the mass lies in a sliver of the range, so that is found first.
func logIntegral(low, high float64, f func(float64) float64) float64 {
	const (
		negligible = 14 // e⁻¹⁴ of the peak
		panels     = 32
		halvings   = 30
	)
	if !(low < high) {
		return math.Inf(-1)
	}
	at, peak := maximise(low, high, 28, f)
	if math.IsInf(peak, -1) {
		return peak
	}
	edge := func(far float64) float64 {
		for i := 0; i < halvings && f((at+far)/2) < peak-negligible; i++ {
			far = (at + far) / 2
		}
		return far
	}
	from, to := edge(low), edge(high)
	step, sum := (to-from)/panels, 0.0
	for i := range panels {
		sum += math.Exp(f(from+(float64(i)+0.5)*step) - peak)
	}
	return peak + math.Log(sum*step)
}
