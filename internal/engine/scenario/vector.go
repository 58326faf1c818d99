package scenario

import (
	"math"
	"runtime"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

// Lognormal and exponential times are drawn by the vector loops, and all others by package dist.

func (g *group) family() string {
	family, _, _ := strings.Cut(g.law, ":")
	return family
}

// sigma returns the standard deviation of the logarithm, and whether the group is
// lognormal and narrow enough for the loops.
func (g *group) sigma() (float64, bool) {
	const widest = 26
	cv := g.dist.SD() / g.dist.Mean()
	sigma := math.Sqrt(math.Log1p(cv * cv))
	return sigma, g.family() == "lognormal" && sigma <= widest
}

// lognormals describes the cells up to the last lognormal one, in whole blocks.
// The other cells among them have a σ of 0, and so come out at their means.
type lognormals struct {
	means, sigmas []float64
	// others holds the groups that are left.
	others []*group
}

func wholeBlocks(count int) int {
	return (count + kernel.DrawBlock - 1) / kernel.DrawBlock * kernel.DrawBlock
}

func (src *Source) findLognormals() (l lognormals) {
	sigmas, count := kernel.MakeFloats(wholeBlocks(len(src.means))), 0
	for i := range src.groups {
		g := &src.groups[i]
		sigma, ok := g.sigma()
		if !ok {
			l.others = append(l.others, g)
			continue
		}
		for _, cell := range g.cells {
			sigmas[cell], count = sigma, max(count, wholeBlocks(int(cell)+1))
		}
	}
	if count > 0 {
		l.means, l.sigmas = kernel.MakeFloats(count), sigmas[:count]
		copy(l.means, src.means)
	}
	return l
}

func (f *Fresh) drawLognormals(l *lognormals) {
	cells := f.cells[:len(l.means)]
	f.loops.Normals(cells, f.pcg.Uint64())
	if m := f.src.Model; m.Correlation > 0 {
		common, own := math.Sqrt(m.Correlation), math.Sqrt(1-m.Correlation)
		for op := range min(len(m.Operations), len(cells)) {
			if !m.Operations[op].Wait {
				cells[op] = common*f.jobFactors[m.Operations[op].Job] + own*cells[op]
			}
		}
	}
	f.loops.Lognormals(cells, l.means, l.sigmas)
}

// inVectors says that a group is exponential, and not too small to pay for a block.
func (g *group) inVectors() bool {
	return len(g.cells) >= kernel.DrawBlock/4 && g.family() == "exponential"
}

// VectorPrice scales the nanoseconds of a step in the float64 loops to this platform.
// Only amd64 has them in vector code; results repeat on one platform.
func VectorPrice(nanoseconds float64) float64 {
	if runtime.GOARCH != "amd64" {
		return 8 * nanoseconds
	}
	return nanoseconds
}
