package scenario

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// ListSetups holds setups as the loops for lists take them. Each lane has its own job before an
// operation, so a setup is the mean for that pair, times a factor that is drawn for the operation.
type ListSetups[T kernel.Time] struct {
	Stages []kernel.Changeovers[T]
	// Places gives, by operation, where its lanes begin among a block's factors.
	Places []int32

	factors []T
	cycle   int
}

// Factors returns those of a block.
func (s *ListSetups[T]) Factors(block int) []T { return s.factors[block*kernel.Lanes%s.cycle:] }

// SetupsScale says that each setup is its mean times a factor whose law is the same for all means.
func (src *Source) SetupsScale() bool {
	return !slices.ContainsFunc(src.setupLaws, func(law dist.Law) bool { return !law.IsFixed() && !law.Scales() })
}

func changeovers[T kernel.Time](m *model.Model, convert func(mean float64) T) []kernel.Changeovers[T] {
	stages := make([]kernel.Changeovers[T], m.Stages)
	for k, setups := range m.Setups {
		if setups == nil {
			continue
		}
		rows := setups.Rows()
		stride := (len(rows) + kernel.Lanes - 1) / kernel.Lanes * kernel.Lanes
		means := make([]T, len(setups.Times)*stride)
		for before, row := range rows {
			for class, mean := range row {
				means[class*stride+before] = convert(mean)
			}
		}
		stages[k] = kernel.Changeovers[T]{Means: means, Stride: stride, Classes: len(rows), NeedJob: setups.NeedJob}
	}
	return stages
}

// tickSetups returns the setups for a bank for lists, or nil if the shop has none. Each stage has one
// cycle of stratified factors, as in the pool. Where a law's shape depends on the mean, it is taken at a typical one.
func (src *Source) tickSetups(b *Bank) *ListSetups[uint16] {
	m := src.Model
	if !m.Uses.Has(model.SetupTimes) {
		return nil
	}
	s := &ListSetups[uint16]{Stages: changeovers(m, b.Tick), Places: make([]int32, len(m.Operations))}
	s.cycle = min(b.Blocks*kernel.Lanes, maxCycle)
	s.factors = slices.Repeat([]uint16{kernel.WholeFactor}, 2*s.cycle)
	r, z, sums := b.seed.Child(-4).Rand(), newStrata(s.cycle), make([]float64, s.cycle+1)
	for k, law := range src.setupLaws {
		if b.AtMeans || law.IsFixed() {
			continue
		}
		typical := src.shapes.of(law.String(), at(law, typicalSetup(m.Setups[k])))
		if typical.shape == nil {
			continue
		}
		z.cumulate(typical.shape, sums[1:])
		first, floor := len(s.factors), typical.floor/typical.mean
		for _, i := range r.Perm(s.cycle) {
			s.factors = append(s.factors, toTick(kernel.WholeFactor*math.FMA(1-floor, sums[i+1]-sums[i], floor)))
		}
		s.factors = append(s.factors, s.factors[first:]...)
		for _, op := range src.atStage[k] {
			s.Places[op] = int32(first + r.IntN(s.cycle))
		}
	}
	return s
}

// typicalSetup returns the median of the first means that are above 0. There is at least one.
func typicalSetup(setups *model.Setups) float64 {
	const enough = 1000
	var means []float64
	for _, row := range setups.Rows() {
		if len(means) < enough {
			means = slices.DeleteFunc(append(means, row...), func(mean float64) bool { return mean == 0 })
		}
	}
	slices.Sort(means)
	return means[len(means)/2]
}
