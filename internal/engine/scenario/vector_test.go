package scenario

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
)

// stagesOf returns a line with a stage for each law, and a mean of its own for each job.
func stagesOf(jobs int, laws ...string) *shop.Shop {
	s := &shop.Shop{}
	for _, law := range laws {
		s.Stages = append(s.Stages, shop.Stage{Law: dist.MustParse(law)})
	}
	for j := range jobs {
		s.Jobs = append(s.Jobs, shop.Job{Operations: slices.Repeat([]shop.Operation{{Mean: float64(10 + j)}}, len(laws))})
	}
	return s
}

func TestEachCellKeepsItsLaw(t *testing.T) {
	const runs = 10_000
	s := stagesOf(40, "lognormal:cv=0.25", "fixed", "lognormal:vmr=2", "exponential", "uniform:cv=0.3", "lognormal:sd=4")
	fresh, cells := NewSource(model.New(s)).NewFresh(), make([][]float64, 40*len(s.Stages))
	for run := range runs {
		for op, time := range fresh.Draw(Seed(1).Child(run)).Times {
			cells[op] = append(cells[op], time)
		}
	}
	for op, times := range cells {
		d := at(s.Stages[op%len(s.Stages)].Law, float64(10+op/len(s.Stages)))
		if d.SD() == 0 {
			if slices.Min(times) != d.Mean() || slices.Max(times) != d.Mean() {
				t.Errorf("cell %d is not fixed", op)
			}
			continue
		}
		if mean, sd := stat.MeanStdDev(times, nil); math.Abs(mean-d.Mean()) > 4.5*d.SD()/math.Sqrt(runs) || math.Abs(sd/d.SD()-1) > 0.065 {
			t.Errorf("cell %d has the mean %v and the sd %v, want %v and %v", op, mean, sd, d.Mean(), d.SD())
		}
	}
}

// The counts between quantiles, out to one in a million on each side, are within
// 4.5 standard errors.
func TestFreshDrawsKeepTheirTails(t *testing.T) {
	const jobs, stages = 1, 1000
	runs := long.Or(20_000, 2000)
	levels := []float64{1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 1 - 1e-3, 1 - 1e-4, 1 - 1e-5, 1 - 1e-6, 1}
	for _, law := range []string{"lognormal:cv=0.25", "exponential"} {
		var edges []float64
		for _, level := range levels {
			edges = append(edges, at(dist.MustParse(law), 10).Quantile(level))
		}
		fresh := NewSource(model.New(stagesOf(jobs, slices.Repeat([]string{law}, stages)...))).NewFresh()
		counts := make([]float64, len(levels))
		for run := range runs {
			for _, time := range fresh.Draw(Seed(2).Child(run)).Times {
				bin := 0
				for time > edges[bin] {
					bin++
				}
				counts[bin]++
			}
		}
		before := 0.0
		for i, level := range levels {
			if want := (level - before) * float64(runs*stages); math.Abs(counts[i]-want) > 4.5*math.Sqrt(want) {
				t.Errorf("%s: %v draws from the quantile %v to %v, want %.0f", law, counts[i], before, level, want)
			}
			before = level
		}
	}
}

// Every distance between cells is tried, which covers neighbouring lanes, the two of
// a pair and the next block; so are the same cells in the next run, which is the next
// lane of a batch. Squares show sizes that go together, as between two that share a radius.
func TestFreshDrawsAreIndependent(t *testing.T) {
	const cells, runs = 2 * kernel.DrawBlock, 1000
	for _, law := range []string{"lognormal:cv=0.25", "exponential"} {
		d, fresh := at(dist.MustParse(law), 10), NewSource(model.New(stagesOf(1, slices.Repeat([]string{law}, cells)...))).NewFresh()
		var ranks, squares []float64
		for run := range runs {
			for _, time := range fresh.Draw(Seed(3).Child(run)).Times {
				rank := 2*d.CDF(time) - 1
				ranks, squares = append(ranks, rank*math.Sqrt(3)), append(squares, (rank*rank-1.0/3)*math.Sqrt(45.0/4))
			}
		}
		for lag := 1; lag <= cells+1; lag++ {
			var sums [3]float64
			for i := range len(ranks) - lag {
				sums[0] += ranks[i] * ranks[i+lag]
				sums[1] += squares[i] * squares[i+lag]
				sums[2] += ranks[i] * squares[i+lag]
			}
			for _, sum := range sums {
				if z := sum / math.Sqrt(float64(len(ranks)-lag)); math.Abs(z) > 4.5 {
					t.Errorf("%s: draws %d apart are correlated by %.1f standard errors", law, lag, z)
				}
			}
		}
	}
}
