package scenario

import (
	"math"
	"strings"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"github.com/flowcast/flowcast/dist"
)

// A quantile can take microseconds, so a bank asks for it only at knots, evenly
// spaced in normal scores, and once for all distributions of nearly one shape.
const (
	firstKnot   = -4.5
	knotStep    = 0.125
	knots       = 89
	shapeBucket = 1. / 128 // the most by which two laws of one shape differ in log sd
)

// shape is the quantiles of (X − floor) / (mean − floor), at the knots.
type shape [knots]float64

// variate is one time: floor + (mean − floor) times a draw of the shape. A fixed time has no shape.
type variate struct {
	shape           *shape
	floor, mean, sd float64
}

func (s variate) scaled(factor float64) variate {
	return variate{s.shape, s.floor * factor, s.mean * factor, s.sd * factor}
}

type shapeKey struct {
	family string
	bucket int
}

// shapeCache shares shapes among the times of a source.
type shapeCache struct {
	mu       sync.Mutex
	known    map[shapeKey]*shape
	repaired map[repairKey]*shape
}

// of describes a distribution of the law with that text. It has no shape where
// it has no spread.
func (c *shapeCache) of(law string, d dist.Distribution) variate {
	s := variate{floor: d.Quantile(0), mean: d.Mean(), sd: d.SD()}
	if !(s.sd > 0 && s.mean > s.floor) {
		return variate{floor: s.mean, mean: s.mean}
	}
	// Within a family, the distance from floor to mean in sds settles the shape.
	key := shapeKey{law, int(math.Round(math.Log((s.mean-s.floor)/s.sd) / shapeBucket))}
	if family, _, _ := strings.Cut(law, ":"); family != "empirical" {
		key.family = family
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	s.shape = c.known[key]
	if s.shape == nil {
		s.shape = new(shape)
		for i := range s.shape {
			p := normalCDF(firstKnot + knotStep*float64(i))
			s.shape[i] = max(0, d.Quantile(p)-s.floor) / (s.mean - s.floor)
		}
		c.known[key] = s.shape
	}
	return s
}

func normalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

func (s *shape) at(z float64) float64 {
	x := min(max((z-firstKnot)/knotStep, 0), knots-1)
	i := min(int(x), knots-2)
	return s[i] + (x-float64(i))*(s[i+1]-s[i])
}

// strata cuts the probabilities into equal parts, and holds the normal score of
// the middle of each.
type strata []float64

func newStrata(count int) strata {
	z := make(strata, count)
	for i := range z {
		z[i] = mathext.NormalQuantile((float64(i) + 0.5) / float64(count))
	}
	return z
}

// tailMean returns the shape's mean over the last stratum, where a heavy tail puts
// far more than the middle shows.
func (z strata) tailMean(s *shape) float64 {
	sum, weights := 0.0, 0.0
	for x := (z[len(z)-2] + z[len(z)-1]) / 2; x < firstKnot+knotStep*knots; x += knotStep {
		weight := math.Exp(-x * x / 2)
		sum, weights = sum+weight*s.at(x), weights+weight
	}
	return sum / weights
}

// cumulate fills sums with the running total of the shape over the strata, scaled
// so that the sample's mean is exactly 1.
func (z strata) cumulate(s *shape, sums []float64) {
	total, last := 0.0, len(z)-1
	for i, score := range z[:last] {
		total += s.at(score)
		sums[i] = total
	}
	// The least amount keeps the total above 0 where the whole mean lies beyond the knots.
	total += max(z.tailMean(s), 1e-100)
	sums[last] = total
	for i := range sums {
		sums[i] *= float64(len(z)) / total
	}
}
