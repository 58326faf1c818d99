package dist

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Above this shape the cube root of a gamma variable is taken as normal (Wilson and
// Hilferty, 1931), which is off by under 1e-8 in probability.
const normalShape = 1e6

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// gammaCDF is the CDF of the gamma law with mean 1.
func gammaCDF(shape, y float64) float64 {
	switch {
	case shape > normalShape:
		v := 1 / (9 * shape)
		return normalCDF((math.Expm1(math.Log(y)/3) + v) / math.Sqrt(v))
	case shape*y > 1e3*normalShape:
		return 1
	case shape*y < 1e-20: // the first term of the series is exact here, and shape·y may underflow
		return min(math.Exp(shape*(math.Log(shape)+math.Log(y))-logGamma(1+shape)), 1)
	case shape < 0.01: // the CDF is near 1, and keeps more digits as a complement
		return 1 - mathext.GammaIncRegComp(shape, shape*y)
	}
	return mathext.GammaIncReg(shape, shape*y)
}

// gammaQuantile is the inverse of gammaCDF.
func gammaQuantile(shape, p float64) float64 {
	switch p {
	case 0:
		return 0
	case 1:
		return math.Inf(1)
	}
	v := 1 / (9 * shape)
	root := mathext.NormalQuantile(p)*math.Sqrt(v) - v
	if shape > normalShape {
		return math.Exp(3 * math.Log1p(root))
	}
	// The unknown is t = ln x at scale 1. As CDF ≤ x^shape / Γ(1 + shape), low is at or below it.
	low := (math.Log(p) + logGamma(1+shape)) / shape
	if low < -40 {
		return math.Exp(low - math.Log(shape))
	}
	t := low
	if root > -1 {
		t = max(t, math.Log(shape)+3*math.Log1p(root))
	}
	// Newton's method on the log of the nearer tail, which is concave in t. High lies beyond every float p below 1.
	high := math.Log(shape + 10*math.Sqrt(shape) + 50)
	tail, target, sign := mathext.GammaIncReg, math.Log(p), 1.0
	if p > 0.5 {
		tail, target, sign = mathext.GammaIncRegComp, math.Log1p(-p), -1
	}
	norm := logGamma(shape)
	for range maxSteps {
		t = min(max(t, low), high)
		x := math.Exp(t)
		logTail := math.Log(tail(shape, x))
		if math.IsInf(logTail, 0) {
			break
		}
		step := sign * (target - logTail) * math.Exp(logTail+norm+x-shape*t)
		t += step
		if math.Abs(step) < 1e-9 {
			break
		}
	}
	return math.Exp(t) / shape
}

// weibullPower finds t = 1/shape from 1 + cv² = Γ(1 + 2t) / Γ(1 + t)².
func weibullPower(cv float64) float64 {
	const zeta2, zeta3, zeta4, zeta5 = math.Pi * math.Pi / 6, 1.2020569031595942, 1.0823232337111381, 1.03692775514337
	// Square roots make the equation nearly linear for narrow laws.
	target := math.Sqrt(math.Log1p(cv * cv))
	return findRoot(target/1.3, target*(1+target), func(t float64) float64 {
		if t < 1e-3 { // the two logarithms cancel, so use their series
			return t*math.Sqrt(zeta2-t*(2*zeta3-t*(3.5*zeta4-t*6*zeta5))) - target
		}
		return math.Sqrt(logGamma(1+2*t)-2*logGamma(1+t)) - target
	})
}
