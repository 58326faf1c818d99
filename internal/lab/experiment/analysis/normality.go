package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	shapiroName  = "Shapiro–Wilk"
	andersonName = "Anderson–Darling"
)

// NormalScores returns about where n sorted standard normal values fall (Blom 1958).
func NormalScores(n int) []float64 {
	scores := make([]float64, n)
	for i := range scores {
		scores[i] = distuv.UnitNormal.Quantile((float64(i+1) - 0.375) / (float64(n) + 0.25))
	}
	return scores
}

// polynomial takes the constant first.
func polynomial(x float64, coefficients ...float64) (sum float64) {
	for _, c := range slices.Backward(coefficients) {
		sum = sum*x + c
	}
	return sum
}

// shapiroWilk follows Royston (1992, 1995). The values are not all equal.
func shapiroWilk(xs []float64) Test {
	if len(xs) < 3 || len(xs) > 5000 {
		return Test{Name: shapiroName, Cannot: "it is defined for 3 to 5,000 observations"}
	}
	n := float64(len(xs))
	b := floats.Dot(shapiroWeights(len(xs)), slices.Sorted(slices.Values(xs)))
	t := Test{Name: shapiroName, Statistic: min(1, b*b/sumOfSquares(xs))}
	y := math.Log(1 - t.Statistic)
	var mu, logSigma float64
	switch {
	case n == 3:
		t.P = max(0, 6/math.Pi*(math.Asin(math.Sqrt(t.Statistic))-math.Pi/3))
		return t
	case n <= 11:
		gamma := 0.459*n - 2.273
		if y >= gamma {
			return t
		}
		y = -math.Log(gamma - y)
		mu = polynomial(n, 0.544, -0.39978, 0.025054, -0.0006714)
		logSigma = polynomial(n, 1.3822, -0.77857, 0.062767, -0.0020322)
	default:
		mu = polynomial(math.Log(n), -1.5861, -0.31082, -0.083751, 0.0038915)
		logSigma = polynomial(math.Log(n), -0.4803, -0.082676, 0.0030302)
	}
	t.P = distuv.UnitNormal.CDF((mu - y) / math.Exp(logSigma))
	return t
}

// shapiroWeights are the normal scores, corrected at the ends, with length 1.
func shapiroWeights(n int) []float64 {
	a := NormalScores(n)
	floats.Scale(1/floats.Norm(a, 2), a)
	if n == 3 {
		return a
	}
	u := 1 / math.Sqrt(float64(n))
	ends := []float64{a[n-1] + polynomial(u, 0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056)}
	if n > 5 {
		ends = append(ends, a[n-2]+polynomial(u, 0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633))
	}
	middle := a[len(ends) : n-len(ends)]
	floats.Scale(math.Sqrt(1-2*floats.Dot(ends, ends))/floats.Norm(middle, 2), middle)
	for i, e := range ends {
		a[i], a[n-1-i] = -e, e
	}
	return a
}

// andersonDarling tests for a normal law of unknown mean and variance, with the
// p values of D'Agostino and Stephens (1986). The values are not all equal.
func andersonDarling(xs []float64) Test {
	if len(xs) < 8 {
		return Test{Name: andersonName, Cannot: "it needs 8 observations"}
	}
	n := float64(len(xs))
	m, sd := mean(xs), math.Sqrt(sumOfSquares(xs)/(n-1))
	sorted := slices.Sorted(slices.Values(xs))
	a := -n
	for i, x := range sorted {
		a -= float64(2*i+1) / n * (logNormalCDF((x-m)/sd) + logNormalCDF((m-sorted[len(xs)-1-i])/sd))
	}
	t := Test{Name: andersonName, Statistic: a}
	a *= 1 + 0.75/n + 2.25/(n*n)
	switch {
	case a < 0.2:
		t.P = 1 - math.Exp(polynomial(a, -13.436, 101.14, -223.73))
	case a < 0.34:
		t.P = 1 - math.Exp(polynomial(a, -8.318, 42.796, -59.938))
	case a < 0.6:
		t.P = math.Exp(polynomial(a, 0.9177, -4.279, -1.38))
	default: // far out, the parabola would turn up again
		t.P = math.Exp(polynomial(min(a, 10), 1.2937, -5.709, 0.0186))
	}
	return t
}

// logNormalCDF stays finite for an outlier whose probability underflows.
func logNormalCDF(z float64) float64 {
	if z > -35 {
		return math.Log(distuv.UnitNormal.CDF(z))
	}
	return distuv.UnitNormal.LogProb(z) - math.Log(-z) + math.Log1p(-1/(z*z))
}
