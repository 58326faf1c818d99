package history

import (
	"math"
	"slices"
)

// A group holds times that share a mean, as ratios to their own average. Those of n
// times have n − 1 degrees of freedom, and do not follow the law itself: the ratio of
// one exponential time to the average of two is uniform. Their exact likelihood under
// a density f, whatever its scale, is
//
//	L = ∫ tⁿ⁻¹ ∏ f(t·xᵢ) dt, over t > 0
//
// and each law is fitted by maximising the product of L over the groups.
type group struct {
	ratios, logs   []float64
	n, least, most float64
	logSum         float64 // Σ ln x
	logSquares     float64 // Σ (ln x − its mean)²
	squares        float64 // Σ (x − 1)²
}

func newGroup(times []float64) group {
	g := group{ratios: toMeanOne(times), logs: make([]float64, len(times)), n: float64(len(times))}
	g.least, g.most = slices.Min(g.ratios), slices.Max(g.ratios)
	for i, x := range g.ratios {
		g.logs[i] = math.Log(x)
		g.logSum += g.logs[i]
		g.squares += (x - 1) * (x - 1)
	}
	for _, l := range g.logs {
		g.logSquares += (l - g.logSum/g.n) * (l - g.logSum/g.n)
	}
	return g
}

func (g *group) lognormal(variance float64) float64 {
	return -g.logSum - ((g.n-1)*math.Log(2*math.Pi*variance)+math.Log(g.n)+g.logSquares/variance)/2
}

// gamma is ln of ∏xᵃ⁻¹ · Γ(na) / (Γ(a)ⁿ nⁿᵃ), with the large terms cancelled.
func (g *group) gamma(shape float64) float64 {
	return (shape-1)*g.logSum + ((g.n-1)*math.Log(shape/(2*math.Pi))-math.Log(g.n))/2 +
		stirlingError(g.n*shape) - g.n*stirlingError(shape)
}

// weibull is ln of kⁿ⁻¹ ∏xᵏ⁻¹ · Γ(n) / (Σxᵏ)ⁿ.
func (g *group) weibull(shape float64) float64 {
	top, sum := math.Log(g.most), 0.0
	for _, l := range g.logs {
		sum += math.Exp(shape * (l - top))
	}
	return (g.n-1)*math.Log(shape) + (shape-1)*g.logSum + logGamma(g.n) - g.n*(shape*top+math.Log(sum))
}

// normal is for a bell with standard deviation 1 around centre, cut off at 0.
func (g *group) normal(centre float64) float64 {
	// The integrand has its peak where n·t(t − centre) + squares·t² = n − 1, and is narrower than the bell.
	a, b := g.n+g.squares, g.n*centre
	peak := (b + math.Sqrt(b*b+4*a*(g.n-1))) / (2 * a)
	return logIntegral(max(peak-6, 0), peak+6, func(t float64) float64 {
		return (g.n-1)*math.Log(t) - (g.n*(t-centre)*(t-centre)+t*t*g.squares)/2
	}) - g.n*math.Log(math.Sqrt(2*math.Pi)*normalCDF(centre))
}

// within gives the scales t at which every t·x lies within half of 1.
func (g *group) within(half float64) (low, high float64) {
	return (1 - half) / g.least, (1 + half) / g.most
}

func (g *group) uniform(half float64) float64 {
	low, high := g.within(half)
	if !(low < high) {
		return math.Inf(-1)
	}
	return g.n*math.Log(high/(2*half)) + math.Log(-math.Expm1(g.n*math.Log(low/high))/g.n)
}

func (g *group) triangular(half float64) float64 {
	low, high := g.within(half)
	return logIntegral(low, high, func(t float64) float64 {
		sum, product := (g.n-1)*math.Log(t), 1.0
		for _, x := range g.ratios {
			// A logarithm for each time would cost ten times as much.
			product *= max(1-math.Abs(t*x-1)/half, 0)
			if product < 1e-200 {
				sum, product = sum+math.Log(product), 1
			}
		}
		return sum + math.Log(product)
	}) - g.n*math.Log(half)
}

// sample is the groups of one stage. Each has two times or more.
type sample []group

func (s sample) sum(term func(*group) float64) (total float64) {
	for i := range s {
		total += term(&s[i])
	}
	return total
}

func (s sample) freedom() float64 { return s.sum(func(g *group) float64 { return g.n - 1 }) }

// logVariance is the pooled variance of the logarithms, which is the lognormal's estimate.
func (s sample) logVariance() float64 {
	return s.sum(func(g *group) float64 { return g.logSquares }) / s.freedom()
}

func (s sample) ratios() (all []float64) {
	for _, g := range s {
		all = append(all, g.ratios...)
	}
	return all
}

// logLikelihood is ln L of a group under one family, as a function of its parameter.
type logLikelihood func(g *group, parameter float64) float64

// best maximises the log-likelihood over the parameters parameter(u), for u from low to high.
func (s sample) best(likelihood logLikelihood, parameter func(float64) float64, low, high float64) (at, peak float64) {
	u, peak := maximise(low, high, 24, func(u float64) float64 {
		p := parameter(u)
		return s.sum(func(g *group) float64 { return likelihood(g, p) })
	})
	return parameter(u), peak
}

// bounded fits the half-width of a law that lies between two limits around 1.
func (s sample) bounded(likelihood logLikelihood) (half, peak float64) {
	least := 0.0
	for _, g := range s {
		least = max(least, (g.most-g.least)/(g.most+g.least))
	}
	return s.best(likelihood, func(u float64) float64 { return least + (1-least)*math.Exp(u) }, -25, 0)
}

// estimate is a family at its greatest likelihood.
type estimate struct {
	family            string
	cv, logLikelihood float64
}

const exponential = "exponential"

// estimates fits every family of package dist that a spread alone describes.
func (s sample) estimates() []estimate {
	variance := s.logVariance()
	logSD := math.Log(variance) / 2 // the searches reach a factor of 50 or more to each side of it
	gammaShape, gamma := s.best((*group).gamma, math.Exp, -2*logSD-8, -2*logSD+8)
	weibullShape, weibull := s.best((*group).weibull, math.Exp, -logSD-4, -logSD+4)
	centre, normal := s.best((*group).normal, math.Sinh, -2.5, max(-logSD, 0)+5)
	flatHalf, uniform := s.bounded((*group).uniform)
	peakedHalf, triangular := s.bounded((*group).triangular)
	hazard := math.Exp(-centre*centre/2) / (math.Sqrt(2*math.Pi) * normalCDF(centre))
	return []estimate{
		{"lognormal", math.Sqrt(math.Expm1(variance)), s.sum(func(g *group) float64 { return g.lognormal(variance) })},
		{"gamma", 1 / math.Sqrt(gammaShape), gamma},
		{"weibull", math.Sqrt(math.Expm1(logGamma(1+2/weibullShape) - 2*logGamma(1+1/weibullShape))), weibull},
		{"normal", math.Sqrt(1-hazard*(hazard+centre)) / (hazard + centre), normal},
		{"triangular", peakedHalf / math.Sqrt(6), triangular},
		{"uniform", flatHalf / math.Sqrt(3), uniform},
		{exponential, 1, s.sum(func(g *group) float64 { return g.gamma(1) })},
	}
}

func normalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// stirlingError is ln Γ(z) less Stirling's formula.
func stirlingError(z float64) float64 {
	if z > 1000 {
		return 1 / (12 * z)
	}
	return logGamma(z) - (z-0.5)*math.Log(z) + z - math.Log(2*math.Pi)/2
}
