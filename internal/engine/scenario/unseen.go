package scenario

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// Unseen returns about how much of the expected times of an order lies in outcomes that so
// many runs are unlikely to meet. A mean of the runs lacks that much, and its interval cannot show it.
func (src *Source) Unseen(order []int32, runs int) (unseen float64) {
	m := src.Model
	for _, g := range src.groups {
		share := src.unseenShare(g.law, g.dist, runs*len(g.cells))
		for _, cell := range g.cells {
			unseen += share * src.means[cell]
		}
	}
	for k, law := range src.setupLaws {
		if law.IsFixed() {
			continue
		}
		before := model.NoJob
		for _, job := range order {
			for range m.Visits(job, k) {
				mean := m.Setups[k].Mean(before, job)
				unseen, before = unseen+mean*src.unseenShare(law.String(), at(law, mean), runs*m.Jobs), job
			}
		}
	}
	for k, b := range m.Breakdowns {
		if b == nil {
			continue
		}
		failures := 0.0
		for _, op := range src.atStage[k] {
			failures += src.means[op] / b.Between
		}
		unseen += failures * b.Repair * math.Exp(-failures*float64(runs))
	}
	return unseen
}

// unseenShare returns the share of a mean that lies beyond the largest of so many draws.
func (src *Source) unseenShare(law string, d dist.Distribution, draws int) float64 {
	// Below this cv the share is within the interval, and below the least share within the error of the sum.
	const wideCV, leastShare = 3, 0.05
	if d.SD() <= wideCV*d.Mean() {
		return 0
	}
	s := src.shapes.of(law, d)
	if s.shape == nil {
		return 0
	}
	largest := s.shape.at(mathext.NormalQuantile(1 - 1/float64(draws+1)))
	if largest >= 1 && largest == s.shape[knots-1] {
		// The law has an end, and the draws reach it.
		return 0
	}
	seen := 0.0
	for i, value := range s.shape {
		z := firstKnot + knotStep*float64(i)
		seen += min(value, largest) * math.Exp(-z*z/2) * knotStep / math.Sqrt(2*math.Pi)
	}
	if 1-seen < leastShare {
		return 0
	}
	return (1 - seen) * (1 - s.floor/s.mean)
}
