package method

import (
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/maths/parallel"
)

// sizing is that of the short simulations' bank. Its memory also bounds the values that the long simulation keeps.
var sizing = search.Sizing{Bytes: 256 << 20, WorkPerTime: 3}

const (
	// batchTimes is about how many times the long simulation draws at once.
	batchTimes = 4 << 20
	// drawShare is the most of a budget that drawing for the short simulations may take.
	drawShare = 0.2
	// The long simulation may add so much to a budget in work, or in time.
	finalWorkShare, finalTimeShare = 0.25, 0.05
	// leastWork is allowed for that drawing, and for the long simulation, under any budget.
	leastWork = 5e6
)

func blocksFor(runs int) int { return (runs + kernel.Lanes - 1) / kernel.Lanes }

// roundUp returns the least power of two that is not below n, which is positive.
func roundUp(n int) int { return 1 << bits.Len(uint(n-1)) }

// allowance returns a share of the budget as work. Under a budget in work it does
// not depend on the threads.
func (r run) allowance(share float64) float64 {
	if r.Stopped() {
		return 0
	}
	return max(share*r.Work, leastWork)
}

// drawShortRuns draws the scenarios of the short simulations: so many runs, or as many as
// the memory and the budget allow.
func (r run) drawShortRuns(runs int) error {
	if !search.Sampled(r.Source, r.Objectives) {
		return nil
	}
	if err := r.DrawBank(sizing.Fit(r.Model, roundUp(blocksFor(runs)), r.allowance(drawShare))); err != nil {
		return err
	}
	r.Blocks = min(r.Blocks, blocksFor(runs))
	// A law's tables cost the same however few runs are drawn. Where they take most
	// of a short time, the method would be left without even its first construction.
	r.KeepTime(0.5)
	return nil
}

// simulateInto gives an order the short simulation, and offers it to a shortlist.
func (w *worker) simulateInto(l *shortlist, order []int32) {
	value := w.simulator.Value(order)
	if l.offer(order, value) {
		w.Offer(order, value)
	}
}

// pickByLongRuns gives the finalists the long simulation, on scenarios of the selection
// stream, and returns the best. Ties, and a context that has ended, favour the first.
func (r run) pickByLongRuns(finalists [][]int32) ([]int32, error) {
	finalists = search.Distinct(finalists)
	if len(finalists) == 1 || !search.Sampled(r.Source, r.Objectives) {
		return finalists[0], nil
	}
	runs, seed := make([][]float64, len(finalists)), scenario.NewSeed(r.Seed, scenario.Select)
	batch := max(roundUp(int(batchTimes/search.TimesPerBlock(r.Model))+1)/2, 1)
	end := time.Now().Add(r.Budget.Share(finalTimeShare).Time)
	for left, i := r.finalBlocks(len(finalists)), 0; left > 0 && !r.Stopped(); left, i = left-batch, i+1 {
		if r.Timed() && i > 0 && time.Now().After(end) {
			break
		}
		blocks := min(left, batch)
		bank, err := r.Draw(roundUp(blocks), seed.Child(i))
		if err != nil {
			return nil, err
		}
		parallel.Each(r.Threads, len(finalists), func(_, f int) {
			scorer := score.New(score.Banks{Kernels: r.Kernels, Sampled: bank}, r.Objectives, new(float64))
			scorer.Use(0, min(blocks, bank.Blocks))
			runs[f] = scorer.AppendRuns(runs[f], finalists[f])
		})
	}
	values := make([]float64, len(finalists))
	for f := range finalists {
		values[f] = score.Estimate(r.Objectives[0], runs[f]).Value
	}
	return finalists[slices.Index(values, slices.Min(values))], nil
}

// finalBlocks returns the blocks of the long simulation: as asked, or as many as
// the budget and the memory allow.
func (r run) finalBlocks(finalists int) int {
	// Keeping a block's values is so much work, and each takes so many bytes.
	const workKeep, runBytes = 10 * kernel.Lanes, 8
	share := finalWorkShare
	if r.Timed() {
		share = finalTimeShare
	}
	scorer := score.New(r.Banks, r.Objectives, new(float64))
	scorer.Use(0, 1)
	price, _ := scorer.Price(r.Model.Jobs, 1)
	afforded := r.allowance(share) / (sizing.WorkPerTime*search.TimesPerBlock(r.Model) + (price+workKeep)*float64(finalists))
	held := sizing.Bytes / float64(runBytes*kernel.Lanes*finalists)
	return int(max(min(float64(blocksFor(r.param(finalRuns))), afforded, held), 1))
}

// sampler returns a scorer that adds runs to an order until its means are known
// well enough (Framinan and Perez-Gonzalez 2015).
func (w *worker) sampler() *score.Sequential {
	least, within := w.param(minRuns), w.Params[precision]
	return w.simulator.Sequential(func(tallies []score.Tally) bool { return precise(tallies, least, within) })
}

// precise says that each mean has the least runs, and a 95 % interval that reaches
// no further than a share of it to either side.
func precise(tallies []score.Tally, least int, within float64) bool {
	runs := tallies[0].Runs
	if runs < least {
		return false
	}
	t := student(runs - 1)
	for _, tally := range tallies {
		if reach := within * tally.Mean; t*t*tally.Variance > reach*reach*float64(runs) {
			return false
		}
	}
	return true
}

// student returns the 97.5 % point of Student's t by Fisher's series in 1/ν, which
// is within 1e-5 from 30 degrees of freedom on. It is asked after every block, and
// an exact quantile would cost more than the block.
func student(freedom int) float64 {
	const z = 1.959963984540054
	const zz = z * z
	const a, b, c = z * (zz + 1) / 4, z * ((5*zz+16)*zz + 3) / 96, z * (((3*zz+19)*zz+17)*zz - 15) / 384
	x := 1 / math.Max(float64(freedom), 1)
	return z + x*(a+x*(b+x*c))
}
