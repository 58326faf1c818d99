package scenario

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// Failures come as a Poisson process in processing time, and each repair is
// exponential. So a time p gains p·Repair/Between on average.

func repairVariance(b *model.Breakdowns, time float64) float64 {
	return 2 * b.Repair * b.Repair * time / b.Between
}

// repairs draws the repairs of a time that has so much left at its first failure.
func repairs(b *model.Breakdowns, left float64, r *rand.Rand) float64 {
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
	for k, b := range f.src.Model.Breakdowns {
		if b == nil {
			continue
		}
		for _, op := range f.src.atStage[k] {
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
func (c *shapeCache) withRepairs(own variate, b *model.Breakdowns) variate {
	stretch := 1 + b.Repair/b.Between
	sd := math.Hypot(own.sd*stretch, math.Sqrt(repairVariance(b, own.mean)))
	whole := variate{floor: own.floor, mean: own.mean * stretch, sd: sd}
	if !(whole.mean > whole.floor) {
		return own
	}
	bucket := func(x float64) int { return int(math.Round(12 * math.Log(max(x, 1e-12)))) }
	key := repairKey{own.shape, bucket(1 - own.floor/own.mean), bucket(own.mean / b.Between), bucket(b.Repair / b.Between)}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.repaired[key] == nil {
		c.repaired[key] = repairedShape(own, whole, b)
	}
	whole.shape = c.repaired[key]
	return whole
}

// repairedShape takes the quantiles of a weighted sample, in which each stratum of
// the time itself stands once without a failure and once with some, however rare.
func repairedShape(own, whole variate, b *model.Breakdowns) *shape {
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
		p := normalCDF(firstKnot+knotStep*float64(i)) * float64(len(z))
		for below < p && at < len(sample)-1 {
			at++
			below += sample[at].weight
		}
		s[i] = (sample[at].time - whole.floor) / (whole.mean - whole.floor)
	}
	return s
}
