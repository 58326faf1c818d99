package auto

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/objective"
)

// Under uncertain times, each few moves are scored on a different window of the
// bank. A small window is cheap, and its noise does what heat does in simulated
// annealing, while no order can fit one window's luck. The search goes up in
// levels: the windows double, and the population shrinks to its best members.

const (
	maxBlocks  = 512
	maxWorkers = 32

	leastWindow = 32   // blocks, times the shop's spread squared
	mostWindow  = 400  // blocks, times the spread
	bankWindows = 4    // how many of the largest windows the bank holds
	drawShare   = 0.12 // the most of the budget that drawing the bank may take

	lastPasses = 5 // passes over the jobs that the largest window must leave room for

	// The opening is the share of the budget that is spent at mean times.
	leastOpening, mostOpening = 0.03, 0.25
	openingEffort             = 20 // constructions' worth of work for each of its workers
)

// annealer is a way to anneal an order.
type annealer struct {
	anneal func(w *worker, order []int32, l level)
	// passes is the passes over the jobs that a level must give each worker before it takes more workers.
	passes float64
	// coldLevels is the number of levels at the end with no heat but the noise.
	coldLevels int
}

func (r *run) annealerFor(g goal) annealer {
	if r.hasHeadsAndTails(g) {
		return annealer{(*worker).annealByInsertion, 100, 2}
	}
	return annealer{(*worker).annealBySteps, 40, 1}
}

// level is one stretch of the annealing, with windows of one size.
type level struct {
	// blocks is the size of a window.
	blocks int
	// windows is how many of them the bank holds.
	windows int
	// heat gives the share of the first heat that is left, by the share of the level that is spent.
	heat func(spent float64) float64
	// longSetup is Problem.LongSetup, or +Inf for none.
	longSetup float64
}

// windowSizes gives the smallest and largest window for a goal, in blocks.
func (r *run) windowSizes(g goal, share float64) (least, most int) {
	spread := min(r.Source.Spread(), 1.5)
	least, most = powerBelow(leastWindow*spread*spread), powerBelow(min(mostWindow*spread, maxBlocks))
	if !r.hasHeadsAndTails(g) {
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
	for price := r.passPrice(g); most > 1 && price(most)*lastPasses*float64(r.Streams) > share*r.Work; {
		most /= 2
	}
	if r.Banks.Sampled != nil {
		most = min(most, r.Blocks)
	}
	return max(min(least, most/4), 1), most
}

// powerBelow returns the largest power of two that is not above x, and at least 1.
func powerBelow(x float64) int { return 1 << (bits.Len(uint(max(x, 1))) - 1) }

// hasHeadsAndTails says that the scorer tries all places of a job at once, as Taillard (1990) does.
func (r *run) hasHeadsAndTails(g goal) bool { return r.pricer(g).Joins() }

// passPrice returns about the work of moving each job once, by the blocks in use.
func (r *run) passPrice(g goal) func(blocks int) float64 {
	scorer, n := r.pricer(g), r.Model.Jobs
	return func(blocks int) float64 {
		scorer.Use(0, blocks)
		_, insert := scorer.Price(n, min(n, 24))
		return insert * float64(n)
	}
}

// drawFor draws the search's bank, for goals like g that each get a share of the budget.
func (r *run) drawFor(g goal, share float64) error {
	if !r.sampled(g) {
		return nil
	}
	_, most := r.windowSizes(g, share)
	return r.DrawBank(search.UsualSizing.Fit(r.Model, min(bankWindows*most, maxBlocks), r.Work*drawShare))
}

// anneal minimises a goal that depends on scenarios.
func (r *run) anneal(g goal, starts [][]int32, share float64) []scored {
	// A level hands on its best few orders, and the best few of the finalists before it.
	const newFinalists, oldFinalists = 8, 4
	least, most := r.windowSizes(g, share)
	levels, opening := bits.Len(uint(most/least)), 0.0
	if len(starts) == 0 {
		opening = r.openingShare(g)
	}
	part := share * (1 - opening) / float64(levels)
	price, how := r.passPrice(g), r.annealerFor(g)
	size := func(blocks int) int {
		workers := int(min(part*r.Work/(how.passes*price(blocks)), maxWorkers))
		return max(workers/r.Streams, 1) * r.Streams
	}
	if len(starts) == 0 {
		starts = append(r.earlierStarts(), r.open(g.nominal(), size(least), share*opening)...)
	}
	warm := max(float64(levels-how.coldLevels), float64(levels)/2)
	var finalists []scored
	for k := range levels {
		l := level{blocks: least << k, windows: r.Blocks / (least << k), longSetup: cmp.Or(r.LongSetup, math.Inf(1))}
		l.heat = func(spent float64) float64 { return max(0, 1-(float64(k)+spent)/warm) }
		population := make([]scored, size(l.blocks))
		r.round(g, part, len(population), func(i int, w *worker) {
			order := slices.Clone(starts[i%len(starts)])
			population[i] = scored{order, math.Inf(1)}
			if !r.Stopped() {
				how.anneal(w, order, l)
			}
			// After a stop there is no time to rank the orders, and the selection will judge them.
			if !r.Stopped() {
				w.scorer.Use(0, min(max(8*l.blocks, 32), r.Blocks))
				population[i].value = w.scorer.Value(order)
			}
		})
		rank(population)
		r.Report(r.Done, population[0].order)
		finalists = slices.Concat(population[:min(len(population), newFinalists)], finalists[:min(len(finalists), oldFinalists)])
		starts = ordersOf(population[:(len(population)+1)/2])
		if r.Stopped() {
			break
		}
	}
	return finalists
}

// openingShare is larger where the spread is less, since an order that is good at mean times is worth more there.
func (r *run) openingShare(g goal) float64 {
	opening := leastOpening / r.Source.Spread()
	if !r.hasHeadsAndTails(g) {
		opening /= 3
	}
	return min(max(opening, leastOpening), mostOpening)
}

// open returns so many different orders that are good at mean times, the best first.
func (r *run) open(g goal, workers int, share float64) [][]int32 {
	for workers > r.Streams && r.constructionPrice(g)*openingEffort*float64(workers) > share*r.Work {
		workers -= r.Streams
	}
	population := make([]scored, workers)
	r.round(g, share, workers, func(i int, w *worker) {
		if i == 0 || !r.Stopped() {
			population[i], _ = w.iterate(r.start(g, w, nil, i), g.lowerBound(r.bound))
		}
	})
	population = slices.DeleteFunc(population, func(s scored) bool { return s.order == nil })
	rank(population)
	r.Report(r.Done, population[0].order)
	return ordersOf(population)
}
