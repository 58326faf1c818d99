package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/flowcast/flowcast/internal/shoptest/long"
)

// truth is a law whose figures are known.
type truth interface {
	Mean() float64
	StdDev() float64
	Quantile(p float64) float64
	Survival(x float64) float64
}

type statistic struct {
	name  string
	exact func(truth) float64
	alone func(xs []float64) Interval
	diff  func(a, b []float64) Interval
}

func percentileAt(name string, level float64) statistic {
	return statistic{
		name,
		func(law truth) float64 { return law.Quantile(level / 100) },
		func(xs []float64) Interval { return Percentile(xs, level) },
		func(a, b []float64) Interval { return PercentileDiff(a, b, level) },
	}
}

func cvarAt(name string, level float64) statistic {
	return statistic{
		name,
		func(law truth) float64 {
			q := law.Quantile(level / 100)
			return q + quad.Fixed(law.Survival, q, law.Quantile(1-1e-12), 400, nil, 0)/(1-level/100)
		},
		func(xs []float64) Interval { return CVaR(xs, level) },
		func(a, b []float64) Interval { return CVaRDiff(a, b, level) },
	}
}

var statistics = []statistic{
	{"mean", truth.Mean, Mean, MeanDiff},
	{"sd", truth.StdDev, SD, SDDiff},
	percentileAt("p50", 50),
	percentileAt("p95", 95),
	cvarAt("cvar90", 90),
}

const (
	trials = 1000
	runs   = 1000
)

// checkCoverage allows 95 % ± 3 points: the count of 1,000 trials alone has a standard error of 0.7.
func checkCoverage(t *testing.T, truths []float64, trial func() func(statistic) Interval) {
	t.Helper()
	covered := make([]int, len(statistics))
	for range trials {
		estimate := trial()
		for i, s := range statistics {
			v := estimate(s)
			covered[i] += oneIf(v.Low <= truths[i] && truths[i] <= v.High)
		}
	}
	for i, s := range statistics {
		share := 100 * float64(covered[i]) / trials
		t.Logf("%s: %.1f %%", s.name, share)
		if math.Abs(share-95) > 3 {
			t.Errorf("the interval of %s covers the truth in %.1f %% of trials", s.name, share)
		}
	}
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	for _, c := range []struct {
		name string
		law  truth
		draw func(*rand.Rand) float64
	}{
		{"normal", distuv.Normal{Mu: 1000, Sigma: 10}, func(r *rand.Rand) float64 { return 1000 + 10*r.NormFloat64() }},
		{"exponential", distuv.Exponential{Rate: 1}, (*rand.Rand).ExpFloat64},
		{"sum of three exponentials", distuv.Gamma{Alpha: 3, Beta: 1}, func(r *rand.Rand) float64 {
			return r.ExpFloat64() + r.ExpFloat64() + r.ExpFloat64()
		}},
		{"lognormal", distuv.LogNormal{Sigma: 0.5}, func(r *rand.Rand) float64 { return math.Exp(0.5 * r.NormFloat64()) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.name != "lognormal" {
				long.Test(t)
			}
			var truths []float64
			for _, s := range statistics {
				truths = append(truths, s.exact(c.law))
			}
			r, xs := rand.New(rand.NewPCG(1, 2)), make([]float64, runs)
			checkCoverage(t, truths, func() func(statistic) Interval {
				for i := range xs {
					xs[i] = c.draw(r)
				}
				return func(s statistic) Interval { return s.alone(xs) }
			})
		})
	}
}

func TestDifferencesCoverTheTruth(t *testing.T) {
	for _, c := range []struct {
		name        string
		correlation float64
		lawA, lawB  distuv.LogNormal
	}{
		{"unrelated", 0, distuv.LogNormal{Sigma: 0.5}, distuv.LogNormal{Mu: 0.1, Sigma: 0.3}},
		{"related", 0.9, distuv.LogNormal{Sigma: 0.4}, distuv.LogNormal{Mu: 0.1, Sigma: 0.3}},
		{"nearly the same", 0.999, distuv.LogNormal{Sigma: 0.3}, distuv.LogNormal{Mu: 0.001, Sigma: 0.3}},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.name != "related" {
				long.Test(t)
			}
			var truths []float64
			for _, s := range statistics {
				truths = append(truths, s.exact(c.lawA)-s.exact(c.lawB))
			}
			r, a, b := rand.New(rand.NewPCG(3, 4)), make([]float64, runs), make([]float64, runs)
			own := math.Sqrt(1 - c.correlation*c.correlation)
			checkCoverage(t, truths, func() func(statistic) Interval {
				for i := range a {
					z := r.NormFloat64()
					a[i] = math.Exp(c.lawA.Mu + c.lawA.Sigma*z)
					b[i] = math.Exp(c.lawB.Mu + c.lawB.Sigma*(c.correlation*z+own*r.NormFloat64()))
				}
				return func(s statistic) Interval { return s.diff(a, b) }
			})
		})
	}
}

func TestProportionCoversTheTruth(t *testing.T) {
	for _, p := range []float64{0.02, 0.5, 0.9, 0.99} {
		law, coverage := distuv.Binomial{N: runs, P: p}, 0.0
		for hits := range runs + 1 {
			if v := Proportion(hits, runs); v.Low <= p && p <= v.High {
				coverage += law.Prob(float64(hits))
			}
		}
		if math.Abs(coverage-0.95) > 0.015 {
			t.Errorf("at p = %v the coverage is %.3f", p, coverage)
		}
	}
}

// Whole numbers cannot be covered exactly 95 times in 100, so this asks only for no less.
// The level sits just at a step, where the estimate is wrong most often.
func TestPercentilesOfCountsCoverTheTruth(t *testing.T) {
	step := math.Log(10) * 0.999 // 90 % of exponential draws are below ln 10
	for _, shared := range []float64{0, 0.9} {
		r, a, b := rand.New(rand.NewPCG(5, 6)), make([]float64, runs), make([]float64, runs)
		var alone, diff int
		for range trials {
			for i := range a {
				x, y := r.ExpFloat64(), r.ExpFloat64()
				if r.Float64() < shared {
					y = x
				}
				a[i], b[i] = math.Floor(3*x/step), math.Floor(2.5*y/step)
			}
			v, d := Percentile(a, 90), PercentileDiff(a, b, 90)
			alone += oneIf(v.Low <= 3 && 3 <= v.High)
			diff += oneIf(d.Low <= 1 && 1 <= d.High)
		}
		if min(alone, diff) < trials*93/100 {
			t.Errorf("of %d trials, %d cover the percentile and %d the difference", trials, alone, diff)
		}
	}
}
