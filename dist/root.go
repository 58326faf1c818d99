package dist

import "math"

// maxSteps bounds every iteration, so that rounding cannot make one endless.
const maxSteps = 100

// findRoot finds the zero of a rising f between low and high, by false position
// with the Illinois rule. Where f has one sign throughout it returns the nearer end.
func findRoot(low, high float64, f func(float64) float64) float64 {
	fLow, fHigh := f(low), f(high)
	if fLow >= 0 {
		return low
	}
	if fHigh <= 0 {
		return high
	}
	x, fx := low, 0.0
	for range maxSteps {
		last, fLast := x, fx
		x = low - fLow*((high-low)/(fHigh-fLow))
		fx = f(x)
		if fx == 0 || math.Abs(x-last) <= 1e-13*math.Abs(x) {
			break
		}
		if fx < 0 {
			low, fLow = x, fx
			if fLast < 0 {
				fHigh /= 2
			}
		} else {
			high, fHigh = x, fx
			if fLast > 0 {
				fLow /= 2
			}
		}
	}
	return x
}
