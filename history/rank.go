package history

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/flowcast/flowcast/dist"
)

// Candidate is one law, fitted to a stage.
type Candidate struct {
	Law dist.Law `json:"law"`
	// CV is the law's standard deviation over its mean.
	CV float64 `json:"cv"`
	// AIC is 2·(parameters) − 2·ln(likelihood). Only its differences within a stage have a meaning.
	AIC float64 `json:"aic"`
	// KS is the Kolmogorov–Smirnov distance between the ratios and what the law gives, from 0 to 1.
	KS float64 `json:"ks"`

	family string
}

// rank returns the laws that can have given the sample, least AIC first.
func (s sample) rank() (ranked []Candidate) {
	ratios := s.ratios()
	slices.Sort(ratios)
	for _, e := range s.estimates() {
		text, parameters := e.family, 0.0
		if e.family != exponential {
			text, parameters = text+":cv="+strconv.FormatFloat(e.cv, 'g', 3, 64), 1
		}
		law, err := dist.Parse(text)
		aic := 2*parameters - 2*e.logLikelihood
		// Times that are many powers of ten apart put some laws beyond a float's range.
		if err != nil || math.IsNaN(aic) || math.IsInf(aic, 0) {
			continue
		}
		d, _ := law.At(1) // a cv that parses suits every mean
		ranked = append(ranked, Candidate{Law: law, CV: d.SD(), AIC: aic, KS: s.distance(ratios, d), family: e.family})
	}
	slices.SortStableFunc(ranked, func(a, b Candidate) int { return cmp.Compare(a.AIC, b.AIC) })
	return ranked
}

// choose takes the least AIC, but for one case. The gamma, Weibull and normal laws turn
// into the exponential at cv 1, and so pass it by chance in some of its own samples.
func choose(ranked []Candidate) Candidate {
	const nearOne, decisive = 0.1, 10
	best := ranked[0]
	if slices.Contains([]string{"gamma", "weibull", "normal"}, best.family) && math.Abs(best.CV-1) < nearOne {
		for _, c := range ranked {
			if c.family == exponential && c.AIC < best.AIC+decisive {
				return c
			}
		}
	}
	return best
}

// distance compares the sorted ratios with the law. Ratios within several groups are
// narrower than the law, so they are compared with draws that are grouped alike.
func (s sample) distance(ratios []float64, d dist.Distribution) (largest float64) {
	if len(s) == 1 {
		n := float64(len(ratios))
		for i, x := range ratios {
			p := d.CDF(x)
			largest = max(largest, p-float64(i)/n, float64(i+1)/n-p)
		}
		return largest
	}
	const fewestDraws = 20000
	random := rand.New(rand.NewPCG(1, 1))
	var drawn []float64
	for len(drawn) < fewestDraws {
		for _, g := range s {
			times := make([]float64, len(g.ratios))
			for i := range times {
				times[i] = max(d.Quantile(random.Float64()), 1e-300)
			}
			drawn = append(drawn, toMeanOne(times)...)
		}
	}
	slices.Sort(drawn)
	return stat.KolmogorovSmirnov(ratios, nil, drawn, nil)
}

// empirical is the law that draws the ratios themselves. Ratios within several
// groups are first raised to the power that widens them to the fitted cv.
func (s sample) empirical(cv float64) (dist.Law, error) {
	ratios := s.ratios()
	if len(s) > 1 {
		raised := func(power float64) []float64 {
			all := make([]float64, len(ratios))
			for i, x := range ratios {
				all[i] = math.Pow(x, power)
			}
			return toMeanOne(all)
		}
		power, _ := maximise(1, 4, 20, func(power float64) float64 { return -math.Abs(stat.PopStdDev(raised(power), nil) - cv) })
		ratios = raised(power)
	}
	for i, x := range ratios {
		ratios[i] = rounded(x, 5)
	}
	return dist.Empirical(ratios)
}

func toMeanOne(times []float64) []float64 {
	mean, ratios := stat.Mean(times, nil), make([]float64, len(times))
	for i, t := range times {
		ratios[i] = t / mean
	}
	return ratios
}

func rounded(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}
