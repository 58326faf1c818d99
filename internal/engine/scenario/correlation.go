package scenario

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

// Under a correlation ρ, each processing time is the quantile of its law at the
// normal score √ρ·(its job's factor) + √(1−ρ)·(a score of its own).

// correlate draws a group's cells by the copula.
func (f *Fresh) correlate(g *group, draws []float64) {
	const edge = 0x1p-53
	m := f.src.Model
	common, own := math.Sqrt(m.Correlation), math.Sqrt(1-m.Correlation)
	for i, cell := range g.cells {
		z := f.rand.NormFloat64()
		if f.src.isWork(cell) {
			z = common*f.jobFactors[m.Operations[cell].Job] + own*z
		}
		draws[i] = g.dist.Quantile(min(max(normalCDF(z), edge), 1-edge))
	}
}

var coarseScores = newStrata(kernel.Lanes)

// correlatedStrata returns a cell's coarse strata in a block, ranked by the copula's scores so
// that the block stays a Latin sample (Iman and Conover 1982).
func (b *sampler) correlatedStrata(u *uncertainCell, block int, shuffle *[kernel.Lanes]uint8, flip int) (strata [kernel.Lanes]uint8) {
	factor, factorFlip := b.shuffle(b.spec.Seed.Child(-5).Child(int(b.src.Model.Operations[u.cell].Job)), block)
	own := math.Sqrt(1 - u.loading*u.loading)
	var keys [kernel.Lanes]int32
	for l := range keys {
		z := u.loading*coarseScores[int(factor[l])^factorFlip] + own*coarseScores[int(shuffle[l])^flip]
		keys[l] = int32(z*(1<<20))*kernel.Lanes + int32(l)
	}
	slices.Sort(keys[:])
	for rank, key := range keys {
		strata[key&(kernel.Lanes-1)] = uint8(rank)
	}
	return strata
}
