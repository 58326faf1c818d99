package score

import (
	"math"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/objective"
)

// summary works out statistics of lane costs.
type summary struct {
	// asDefined turns off the smoothing of percentiles and cvars that a search needs.
	asDefined bool
	work      *float64
	scratch   []float32
}

func (s *summary) of(o objective.Objective, costs []kernel.Costs) float64 {
	switch o.Statistic {
	case objective.StatSD:
		*s.work += 3 * workMean * float64(len(costs))
		return deviation(costs)
	case objective.StatPercentile, objective.StatCVaR:
		low, high := s.band(o, len(costs)*kernel.Lanes)
		ranked := s.between(costs, low, high)
		sum := 0.0
		for _, cost := range ranked {
			sum += float64(cost)
		}
		return sum / float64(len(ranked))
	}
	*s.work += workMean * float64(len(costs))
	return mean(costs)
}

// band returns the first and last rank of the runs whose mean stands for a
// percentile or cvar. One run alone would jump from order to order, and favour
// those that happen to suit the bank. So would a tail of a few runs.
func (s *summary) band(o objective.Objective, runs int) (low, high int) {
	const leastTail = 8
	rank := stats.Rank(runs, o.Level)
	if !s.asDefined {
		rank = min(max(rank, leastTail), runs-1-leastTail)
	}
	if o.Statistic == objective.StatCVaR {
		return min(rank+1, runs-1), runs - 1
	}
	// The band reaches so many standard errors of the rank to each side.
	errors := 4.0
	if s.asDefined {
		errors = 1
		if measure.Of(o.Measure).Stepped {
			errors = 0
		}
	}
	below, above := float64(rank), float64(runs-1-rank)
	half := int(min(errors*math.Sqrt(below*above/float64(runs)), below/2, above/2))
	return rank - half, rank + half
}

// between returns the costs of ranks low to high, the least first and the largest last.
func (s *summary) between(costs []kernel.Costs, low, high int) []float32 {
	*s.work += workRank * float64(len(costs))
	s.scratch = append(s.scratch[:0], kernel.Flat(costs)...)
	stats.Select(s.scratch, low)
	if high > low {
		stats.Select(s.scratch[low+1:], high-low-1)
	}
	return s.scratch[low : high+1]
}

func mean(costs []kernel.Costs) float64 {
	sum := 0.0
	for b := range costs {
		// Eight costs at a time lose nothing that matters in float32.
		for c := costs[b][:]; len(c) >= 8; c = c[8:] {
			sum += float64(((c[0] + c[1]) + (c[2] + c[3])) + ((c[4] + c[5]) + (c[6] + c[7])))
		}
	}
	return sum / float64(len(costs)*kernel.Lanes)
}

func deviation(costs []kernel.Costs) float64 {
	centre, even, odd := mean(costs), 0.0, 0.0
	for c := kernel.Flat(costs); len(c) >= 2; c = c[2:] {
		a, b := float64(c[0])-centre, float64(c[1])-centre
		even, odd = even+a*a, odd+b*b
	}
	return math.Sqrt((even + odd) / float64(len(costs)*kernel.Lanes-1))
}
