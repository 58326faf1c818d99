package dist

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// The truncated normal is built on the excess Z − cut of a standard normal Z, given Z > cut.

// farCut is where the usual formulas begin to lose digits, and the continued fraction is quick.
const farCut = 4

func normalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// excessMoments returns the mean and cv of the excess.
func excessMoments(cut float64) (mean, cv float64) {
	if cut < farCut {
		hazard := math.Exp(-cut*cut/2) / (math.Sqrt2 * math.SqrtPi * normalCDF(-cut))
		mean = hazard - cut
		return mean, math.Sqrt(1-hazard*mean) / mean
	}
	// Laplace's fraction: mean = 1/(cut + t) with t = 2/(cut + 3/(cut + …)), and the second moment is mean·t.
	t := 0.0
	for k := 40.0; k >= 2; k-- {
		t = k / (cut + t)
	}
	return 1 / (cut + t), math.Sqrt(t*(cut+t) - 1)
}

// fitNormal finds the cut and scale that give mean 1 and the cv after truncation.
func fitNormal(cv float64) (cut, scale float64) {
	if cv < 1.0/9 { // the mass below 0 is under 1e-18
		return -1 / cv, cv
	}
	cut = findRoot(-1/cv, math.Sqrt(2/(1-cv*cv)), func(cut float64) float64 {
		_, got := excessMoments(cut)
		return got - cv
	})
	mean, _ := excessMoments(cut)
	return cut, 1 / mean
}

// normalHazard is the density at z over the mass above z.
func normalHazard(z float64) float64 {
	mean, _ := excessMoments(z)
	return z + mean
}

// excessLogSurvival is ln P(excess > w), for a cut so far out that the masses themselves may underflow.
func excessLogSurvival(cut, w float64) float64 {
	return -w*(cut+w/2) + math.Log(normalHazard(cut)/normalHazard(cut+w))
}

func excessCDF(cut, w float64) float64 {
	switch {
	case math.IsInf(w, 1):
		return 1
	case cut >= farCut:
		return max(-math.Expm1(excessLogSurvival(cut, w)), 0)
	case cut+w < 0:
		return (normalCDF(cut+w) - normalCDF(cut)) / normalCDF(-cut)
	}
	return 1 - normalCDF(-cut-w)/normalCDF(-cut)
}

func excessQuantile(cut, p float64) float64 {
	switch p {
	case 0:
		return 0
	case 1:
		return math.Inf(1)
	}
	if cut < farCut {
		kept := normalCDF(-cut)
		if below := normalCDF(cut) + p*kept; below < 0.5 {
			return max(mathext.NormalQuantile(below)-cut, 0)
		}
		return max(-mathext.NormalQuantile((1-p)*kept)-cut, 0)
	}
	// The log survival is concave with slope −hazard, so Newton's method closes in from one side.
	target, w := math.Log1p(-p), 0.0
	for range maxSteps {
		step := (excessLogSurvival(cut, w) - target) / normalHazard(cut+w)
		w += step
		if math.Abs(step) <= 1e-9*w {
			break
		}
	}
	return max(w, 0)
}
