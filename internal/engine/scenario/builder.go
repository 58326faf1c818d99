package scenario

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// sampler holds what goes into the uncertain cells of any bank.
type sampler struct {
	src  *Source
	spec Spec
	// strata has a stratum for each scenario of the bank.
	strata strata
	// shuffles holds random orders of the lanes, to pick from.
	shuffles [][kernel.Lanes]uint8

	// sampled says that some time or setup of the bank is uncertain.
	sampled bool
	// uncertain lists the uncertain cells, and isUncertain marks them.
	uncertain   []uncertainCell
	isUncertain []bool
}

// builder holds all that goes into one bank for orders, whatever its scale and the width of its lanes.
type builder struct {
	*model.Grid
	*sampler
	// line says that no job overtakes.
	line bool
	// bits is the bank's Bits.
	bits int
	// tailMeans keeps each shape's mean over the last stratum.
	tailMeans map[*shape]float64

	// levels lists the distinct setups, and levelVariates describes each. Both are nil without setups.
	levels        *levels
	levelVariates []variate
	links         *Links

	// unit divides all fixed times. It is 0 where nothing does.
	unit float64
	// anyFixed says that some time above 0 is fixed.
	anyFixed bool
	// guess is about the latest time that any order reaches.
	guess float64
}

const shuffleCount = 1024

type uncertainCell struct {
	cell int32
	variate
	// loading is the weight of the job's common factor in the cell's normal score.
	loading float64
}

func (src *Source) newSampler(spec Spec) *sampler {
	b := &sampler{src: src, spec: spec, isUncertain: make([]bool, len(src.means))}
	b.spec.Threads = max(spec.Threads, 1)
	if spec.Blocks > 0 {
		b.listUncertain()
	}
	return b
}

func (src *Source) newBuilder(grid *model.Grid, spec Spec) (*builder, error) {
	b := &builder{Grid: grid, sampler: src.newSampler(spec), line: grid.Uses.Within(lineFeatures), tailMeans: map[*shape]float64{}}
	if err := b.linkSetups(); err != nil {
		return nil, err
	}
	var fixed []float64
	for cell, mean := range src.means {
		if !b.isUncertain[cell] {
			fixed = append(fixed, mean)
		}
	}
	for _, s := range b.levelVariates {
		if s.shape == nil {
			fixed = append(fixed, s.mean)
		}
		b.sampled = b.sampled || s.shape != nil
	}
	fixed = slices.DeleteFunc(append(fixed, slices.Concat(grid.Free...)...), func(t float64) bool { return t == 0 })
	b.unit, b.anyFixed, b.guess = commonUnit(fixed), len(fixed) > 0, b.guessHorizon()
	return b, nil
}

func (b *sampler) listUncertain() {
	b.strata = newStrata(b.spec.Blocks * kernel.Lanes)
	for _, g := range b.src.groups {
		s := b.src.shapes.of(g.law, g.dist)
		for _, cell := range g.cells {
			b.addIfUncertain(cell, s.scaled(b.src.means[cell]/s.mean))
		}
	}
	if b.src.failing {
		for cell, mean := range b.src.Model.Means.Times {
			if !b.isUncertain[cell] {
				b.addIfUncertain(int32(cell), variate{floor: mean, mean: mean})
			}
		}
	}
	r := b.spec.Seed.Child(-1).Rand()
	b.shuffles = make([][kernel.Lanes]uint8, shuffleCount)
	for i := range b.shuffles {
		for l, stratum := range r.Perm(kernel.Lanes) {
			b.shuffles[i][l] = uint8(stratum)
		}
	}
}

// addIfUncertain lists a cell if its time, repairs included, is uncertain.
func (b *sampler) addIfUncertain(cell int32, own variate) {
	u := uncertainCell{cell: cell, variate: own}
	if m := b.src.Model; b.src.isWork(cell) {
		if failures := m.Breakdowns[m.Operations[cell].Stage]; failures != nil && own.mean > 0 {
			u.variate = b.src.shapes.withRepairs(own, failures)
		}
		if own.shape != nil {
			// Repairs are no part of what a job's times have in common.
			u.loading = min(math.Sqrt(m.Correlation)*(own.sd/own.mean)/(u.sd/u.mean), 1)
		}
	}
	if u.shape != nil {
		b.uncertain, b.isUncertain[cell], b.sampled = append(b.uncertain, u), true, true
	}
}

// largest is about the largest value that the bank holds for a time.
func (b *builder) largest(s variate) float64 {
	if s.shape == nil {
		return s.mean
	}
	if _, known := b.tailMeans[s.shape]; !known {
		b.tailMeans[s.shape] = max(b.strata.tailMean(s.shape), 1)
	}
	return s.floor + (s.mean-s.floor)*b.tailMeans[s.shape]
}

func newTicks[T kernel.Tick](b *builder) *Ticks[T] {
	return &Ticks[T]{
		cells: kernel.Make[T](max(b.spec.Blocks, 1) * len(b.src.means)),
		width: len(b.src.means), operations: len(b.Operations), jobs: b.Jobs, released: b.Uses.Has(model.Releases | model.RunningJobs),
	}
}
