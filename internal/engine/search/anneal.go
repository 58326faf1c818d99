package search

import (
	"math"
	"math/bits"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/objective"
)

// Under uncertain times, each few moves are scored on a different window of the
// bank. A small window is cheap, and its noise does what heat does in simulated
// annealing, while no order can fit one window's luck. The search goes up in
// levels: the windows double, and the population shrinks to its best members.

const (
	maxBlocks    = 512
	maxBankBytes = 1 << 27
	maxWalkers   = 32

	leastWindow = 32  // blocks, times the shop's spread squared
	mostWindow  = 400 // blocks, times the spread
	bankWindows = 4   // how many of the largest windows the bank holds
	drawShare   = 0.12

	lastPasses = 5 // passes over the jobs that the largest window must leave room for

	// The opening is the share of the budget that is spent at mean times.
	leastOpening, mostOpening = 0.03, 0.25
	openingEffort             = 20 // constructions' worth of work for each of its walkers
)

// gait is how orders are annealed.
type gait struct {
	walk func(w *walker, order []int32, blocks, bank int, heat func(spent float64) float64)
	// passes is what a level must give each walker before it takes more walkers.
	passes float64
	// coldLevels are those at the end with no heat but the noise.
	coldLevels int
}

func (r *run) gait(g goal) gait {
	if r.joins(g) {
		return gait{(*walker).wander, 100, 2}
	}
	return gait{(*walker).duel, 40, 1}
}

// ladder gives the smallest and largest window for a goal, in blocks.
func (r *run) ladder(g goal, share float64) (least, most int) {
	spread := min(r.Source.Spread(), 1.5)
	least, most = powerBelow(leastWindow*spread*spread), powerBelow(min(mostWindow*spread, maxBlocks))
	if !r.joins(g) {
		// Without heads and tails, many moves on a small window do more than few on a large one.
		least = max(least/2, 1)
	}
	for _, o := range g.objectives {
		// Only some of the runs speak about a tail, and a spread is noisier than a mean.
		if o.Statistic != objective.StatMean && o.Statistic != objective.StatNominal {
			least, most = max(least, 4), min(max(2*most, 64), maxBlocks)
		}
	}
	most = max(most, 16)
	for price := r.passPrice(g); most > 1 && price(most)*lastPasses*float64(r.streams) > share*r.work; {
		most /= 2
	}
	if bank := r.banks.Sampled; bank != nil {
		most = min(most, bank.Blocks)
	}
	return max(min(least, most/4), 1), most
}

func powerBelow(x float64) int { return 1 << (bits.Len(uint(max(x, 1))) - 1) }

// pricer returns a scorer that can tell prices before the bank is drawn.
func (r *run) pricer(g goal) *score.Scorer {
	banks := r.banks
	if banks.Sampled == nil && r.sampled(g) {
		banks.Sampled = banks.Nominal
	}
	return newScorer(banks, g, new(float64))
}

func (r *run) joins(g goal) bool { return r.pricer(g).Joins() }

// passPrice returns about the work of moving each job once, by the blocks in use.
func (r *run) passPrice(g goal) func(blocks int) float64 {
	scorer, n := r.pricer(g), r.model.Jobs
	return func(blocks int) float64 {
		scorer.Use(0, blocks)
		_, insert := scorer.Price(n, min(n, 24))
		return insert * float64(n)
	}
}

// drawFor draws the search's bank, for goals like g that each get a share of the budget.
func (r *run) drawFor(g goal, share float64) (err error) {
	if !r.sampled(g) {
		return nil
	}
	_, most := r.ladder(g, share)
	blocks := affordable(r.Source, min(bankWindows*most, maxBlocks), r.work*drawShare)
	r.banks.Sampled, err = r.Source.Draw(r.spec(r.ctx, blocks, scenario.Search))
	return err
}

// affordable halves a bank's blocks until it fits the memory, and its drawing the work.
func affordable(src *scenario.Source, blocks int, work float64) int {
	const perValue = 4
	values := float64(src.Model.Jobs * (src.Model.Stages + 1) * kernel.Lanes)
	for blocks > 1 && (4*values*float64(blocks) > maxBankBytes || perValue*values*float64(blocks) > work) {
		blocks /= 2
	}
	return blocks
}

// anneal minimises a goal that depends on scenarios.
func (r *run) anneal(g goal, starts [][]int32, share float64) []found {
	least, most := r.ladder(g, share)
	levels := bits.Len(uint(most / least))
	// The less the spread, the more an order that is good at mean times is worth.
	opening := 0.0
	if len(starts) == 0 {
		opening = leastOpening / r.Source.Spread()
		if !r.joins(g) {
			opening /= 3
		}
		opening = min(max(opening, leastOpening), mostOpening)
	}
	part := share * (1 - opening) / float64(levels)
	price, gait := r.passPrice(g), r.gait(g)
	size := func(blocks int) int {
		walkers := int(min(part*r.work/(gait.passes*price(blocks)), maxWalkers))
		return max(walkers/r.streams, 1) * r.streams
	}
	if len(starts) == 0 {
		starts = append(r.earlierStarts(), r.open(g.nominal(), size(least), share*opening)...)
	}
	warm := max(float64(levels-gait.coldLevels), float64(levels)/2)
	var population, finalists []found
	for _, order := range starts {
		population = append(population, found{order: order})
	}
	for level := range levels {
		blocks, next := least<<level, make([]found, size(least<<level))
		heat := func(spent float64) float64 { return max(0, 1-(float64(level)+spent)/warm) }
		r.round(g, part, len(next), func(i int, w *walker) {
			order := slices.Clone(population[i%len(population)].order)
			next[i] = found{order, math.Inf(1)}
			if r.ctx.Err() == nil {
				gait.walk(w, order, blocks, r.banks.Sampled.Blocks, heat)
			}
			// After a stop there is no time to rank the orders, and the selection will judge them.
			if r.ctx.Err() == nil {
				w.scorer.Use(0, min(max(8*blocks, 32), r.banks.Sampled.Blocks))
				next[i].value = w.scorer.Value(order)
			}
		})
		rank(next)
		r.tell(r.done, next[0].order)
		finalists = slices.Concat(next[:min(len(next), 8)], finalists[:min(len(finalists), 4)])
		if population = next[:(len(next)+1)/2]; r.ctx.Err() != nil {
			break
		}
	}
	return finalists
}

// open returns so many different orders that are good at mean times, the best first.
func (r *run) open(g goal, walkers int, share float64) [][]int32 {
	for walkers > r.streams && r.constructionPrice(g)*openingEffort*float64(walkers) > share*r.work {
		walkers -= r.streams
	}
	population := make([]found, walkers)
	r.round(g, share, walkers, func(i int, w *walker) {
		if i == 0 || r.ctx.Err() == nil {
			population[i], _ = w.iterate(r.start(g, w, nil, i), r.floor(g))
		}
	})
	population = slices.DeleteFunc(population, func(f found) bool { return f.order == nil })
	rank(population)
	r.tell(r.done, population[0].order)
	return ordersOf(population)
}
