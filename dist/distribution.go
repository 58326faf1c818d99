package dist

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"
)

// Distribution is the distribution of one time: a [Law] at a mean. It is a small
// value, safe to share between goroutines. The zero Distribution is always 0.
type Distribution struct {
	family   family
	mean, cv float64
	// A time is mean·Y, where Y has mean 1. By family, Y is
	//
	//	lognormal   exp(a·Z + b), Z standard normal
	//	uniform     a + b·U, U uniform on [0, 1]
	//	triangular  a + b·T, T triangular on [0, 1] with its peak at c
	//	pert        a + b·B, B beta with shapes 1 + 4c and 5 − 4c
	//	gamma       G/a, G gamma with shape a and scale 1
	//	weibull     exp(a·ln E + b), E standard exponential
	//	normal      b·(Z − a), given Z > a
	a, b, c float64
	// past holds the times of an empirical law, whose mean is a.
	past *[]float64
}

// withCV makes the distribution of a family that allows the cv.
func withCV(f family, mean, cv float64) Distribution {
	if f == fixed || cv < leastCV {
		return Distribution{mean: mean}
	}
	d := Distribution{family: f, mean: mean, cv: cv}
	switch f {
	case lognormal:
		variance := math.Log1p(cv * cv)
		d.a, d.b = math.Sqrt(variance), -variance/2
	case uniform:
		half := min(sqrt3*cv, 1)
		d.a, d.b = 1-half, 2*half
	case triangular:
		half := min(sqrt6*cv, 1)
		d.a, d.b, d.c = 1-half, 2*half, 0.5
	case gamma:
		d.a = 1 / (cv * cv)
	case weibull:
		d.a = weibullPower(cv)
		d.b = -logGamma(1 + d.a)
	case normal:
		d.a, d.b = fitNormal(cv)
	default: // the exponential has no parameter but its mean
	}
	return d
}

func threePointDistribution(f family, least, likely, most float64) Distribution {
	width := most - least
	weight := 1.0
	if f == pert {
		weight = 4
	}
	mean := (least + weight*likely + most) / (weight + 2)
	if math.IsInf(mean, 0) {
		mean = least/(weight+2) + likely/(weight+2)*weight + most/(weight+2)
	}
	mean = min(max(mean, least), most)
	if width == 0 || mean == 0 {
		return Distribution{mean: mean}
	}
	c := (likely - least) / width
	variance := (1 - c + c*c) / 18
	if f == pert {
		variance = (1 + 4*c) * (5 - 4*c) / (36 * 7)
	}
	return Distribution{family: f, mean: mean, cv: width / mean * math.Sqrt(variance), a: least / mean, b: width / mean, c: c}
}

func empiricalDistribution(s *spec) Distribution {
	n := float64(len(s.times))
	least, most := s.times[0], s.times[len(s.times)-1]
	var sum, shares float64
	for _, t := range s.times {
		sum += t
		shares += t / n
	}
	mean := sum / n
	if math.IsInf(sum, 0) {
		mean = shares
	}
	mean = min(max(mean, least), most)
	if least == most || mean == 0 {
		return Distribution{mean: mean}
	}
	var squares float64
	for _, t := range s.times {
		off := (t - mean) / mean
		squares += off * off
	}
	return Distribution{family: empirical, mean: mean, cv: math.Sqrt(squares / n), a: mean, past: &s.times}
}

// rescale moves a past time to the distribution's mean. At the law's own mean it changes no bit.
func (d Distribution) rescale(t float64) float64 {
	if d.mean == d.a {
		return t
	}
	return t / d.a * d.mean
}

// Mean returns the expected time.
func (d Distribution) Mean() float64 { return d.mean }

// SD returns the standard deviation.
func (d Distribution) SD() float64 { return d.mean * d.cv }

// Quantile returns the least time x with CDF(x) ≥ p. A p outside [0, 1] counts as
// the nearer end. At p = 1 a law with no greatest time gives +Inf.
func (d Distribution) Quantile(p float64) float64 {
	if math.IsNaN(p) {
		return p
	}
	p = min(max(p, 0), 1)
	y := 1.0
	switch d.family {
	case fixed:
	case exponential:
		y = -math.Log1p(-p)
	case lognormal:
		y = math.Exp(d.a*mathext.NormalQuantile(p) + d.b)
	case uniform:
		y = d.a + d.b*p
	case triangular:
		y = d.a + d.b*triangleQuantile(d.c, p)
	case pert:
		y = d.a + d.b*mathext.InvRegIncBeta(1+4*d.c, 5-4*d.c, p)
	case gamma:
		y = gammaQuantile(d.a, p)
	case weibull:
		y = math.Exp(d.a*math.Log(-math.Log1p(-p)) + d.b)
	case normal:
		y = d.b * excessQuantile(d.a, p)
	case empirical:
		times := *d.past
		n := len(times)
		return d.rescale(times[sort.Search(n, func(i int) bool { return float64(i+1)/float64(n) >= p })])
	}
	return d.mean * y
}

// CDF returns the probability of a time of x or less.
func (d Distribution) CDF(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x < 0, d.family == fixed && x < d.mean:
		return 0
	case d.family == fixed:
		return 1
	}
	y := x / d.mean
	if math.IsInf(y, 1) {
		return 1
	}
	switch d.family {
	case exponential:
		return -math.Expm1(-y)
	case lognormal:
		return normalCDF((math.Log(y) - d.b) / d.a)
	case uniform:
		return d.position(y)
	case triangular:
		return triangleCDF(d.c, d.position(y))
	case pert:
		return mathext.RegIncBeta(1+4*d.c, 5-4*d.c, d.position(y))
	case gamma:
		return gammaCDF(d.a, y)
	case weibull:
		return -math.Expm1(-math.Exp((math.Log(y) - d.b) / d.a))
	case normal:
		return excessCDF(d.a, y/d.b)
	default:
		times := *d.past
		atOrBelow := sort.Search(len(times), func(i int) bool { return d.rescale(times[i]) > x })
		return float64(atOrBelow) / float64(len(times))
	}
}

// position maps the range of a bounded law to [0, 1].
func (d Distribution) position(y float64) float64 { return min(max((y-d.a)/d.b, 0), 1) }

func triangleQuantile(peak, p float64) float64 {
	if p < peak {
		return math.Sqrt(p * peak)
	}
	return 1 - math.Sqrt((1-p)*(1-peak))
}

func triangleCDF(peak, t float64) float64 {
	switch {
	case t < peak:
		return t * t / peak
	case t < 1:
		return 1 - (1-t)*(1-t)/(1-peak)
	}
	return 1
}
