package scenario

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/flowcast/flowcast/shop"
)

// Failures come as a Poisson process in processing time, and each repair is
// exponential. So a time p gains p·Repair/Between on average.

func (src *Source) noteBreakdowns(s *shop.Shop) {
	for k, stage := range s.Stages {
		if b := stage.Breakdowns; b != nil && b.Repair > 0 {
			if src.breakdowns == nil {
				src.breakdowns = make([]*shop.Breakdowns, len(s.Stages))
			}
			src.breakdowns[k] = b
		}
	}
}

func repairVariance(b *shop.Breakdowns, time float64) float64 {
	return 2 * b.Repair * b.Repair * time / b.Between
}

// repairs draws the repairs of a time that has so much left at its first failure.
func repairs(b *shop.Breakdowns, left float64, r *rand.Rand) float64 {
	const few = 4
	expected := left / b.Between
	if expected > few {
		failures := 1 + distuv.Poisson{Lambda: expected, Src: r}.Rand()
		return distuv.Gamma{Alpha: failures, Beta: 1, Src: r}.Rand() * b.Repair
	}
	sum := 0.0
	for ; expected >= 0; expected -= r.ExpFloat64() {
		sum += r.ExpFloat64()
	}
	return sum * b.Repair
}

func (f *Fresh) addRepairs() {
	stages := f.src.Model.Stages
	for k, b := range f.src.breakdowns {
		for op := k; b != nil && op < len(f.scenario.Times); op += stages {
			if left := f.cells[op] - f.rand.ExpFloat64()*b.Between; left > 0 {
				f.cells[op] += repairs(b, left, f.rand)
			}
		}
	}
}

// repairKey holds, in coarse logarithms, all that the shape of a time with repairs depends on.
type repairKey struct {
	shape                    *shape
	floor, failures, lengths int
}

// withRepairs describes a time together with its repairs, so that a bank stratifies both.
func (c *shapeCache) withRepairs(own spread, b *shop.Breakdowns) spread {
	stretch := 1 + b.Repair/b.Between
	whole := spread{floor: own.floor, mean: own.mean * stretch, sd: math.Hypot(own.sd*stretch, math.Sqrt(repairVariance(b, own.mean)))}
	if !(whole.mean > whole.floor) {
		return own
	}
	bucket := func(x float64) int { return int(math.Round(12 * math.Log(max(x, 1e-12)))) }
	key := repairKey{own.shape, bucket(1 - own.floor/own.mean), bucket(own.mean / b.Between), bucket(b.Repair / b.Between)}
	c.mu.Lock()
	defer c.mu.Unlock()
	if whole.shape = c.repaired[key]; whole.shape == nil {
		if c.repaired == nil {
			c.repaired = map[repairKey]*shape{}
		}
		whole.shape = repairedShape(own, whole, b)
		c.repaired[key] = whole.shape
	}
	return whole
}

// repairedShape takes the quantiles of a weighted sample, in which each stratum of
// the time itself stands once without a failure and once with some, however rare.
func repairedShape(own, whole spread, b *shop.Breakdowns) *shape {
	type outcome struct{ time, weight float64 }
	var sample []outcome
	z, r := newStrata(1024), Seed(0).Rand()
	for _, score := range z {
		time := own.mean
		if own.shape != nil {
			time = own.floor + (own.mean-own.floor)*own.shape.at(score)
		}
		fails := -math.Expm1(-time / b.Between)
		first := -b.Between * math.Log1p(-fails*r.Float64())
		sample = append(sample, outcome{time, 1 - fails}, outcome{time + repairs(b, max(time-first, 0), r), fails})
	}
	slices.SortFunc(sample, func(a, b outcome) int { return cmp.Compare(a.time, b.time) })
	s, at, below := new(shape), 0, sample[0].weight
	for i := range s {
		for p := normalCDF(firstKnot+knotStep*float64(i)) * float64(len(z)); below < p && at < len(sample)-1; below += sample[at].weight {
			at++
		}
		s[i] = (sample[at].time - whole.floor) / (whole.mean - whole.floor)
	}
	return s
}
