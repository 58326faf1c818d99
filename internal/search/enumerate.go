package search

import (
	"slices"

	"github.com/flowcast/flowcast/internal/scenario"
)

// canEnumerate says whether every order can be tried within the budget, and on how
// many blocks.
func (r *run) canEnumerate() (blocks int, ok bool) {
	const leastBlocks, enough = 32, 2e8
	n, orders := r.model.Jobs-len(r.Frozen), 1.0
	for i := 2; i <= min(n, 20); i++ {
		orders *= float64(i)
	}
	g := r.all()
	price, _ := r.pricer(g).Price(r.model.Jobs, 1)
	work := orders * (price + 100*float64(len(r.Objectives)))
	if !r.sampled(g) {
		return 0, n <= 1 || !r.neverEnumerate && (work <= r.work || n <= 4)
	}
	for blocks = maxBlocks; blocks > leastBlocks && work*float64(blocks) > min(enough, r.work); {
		blocks /= 2
	}
	// A long frozen start may leave few orders, and yet a large bank.
	blocks = affordable(r.Source, blocks, max(r.work, enough))
	return blocks, n <= 1 || !r.neverEnumerate && (work*float64(max(blocks, leastBlocks)) <= r.work || n <= 2)
}

// all returns the plain sum of the problem's objectives.
func (r *run) all() goal {
	return goal{r.Objectives, slices.Repeat([]float64{1}, len(r.Objectives))}
}

// enumerate tries every order. It keeps the front, or the best few for one objective.
func (r *run) enumerate(blocks int) (outcome Outcome, err error) {
	if blocks > 0 {
		if r.banks.Sampled, err = r.Source.Draw(r.spec(blocks, scenario.Search)); err != nil {
			return outcome, err
		}
	}
	frozen := min(len(r.Frozen), r.model.Jobs-1)
	n := r.model.Jobs - frozen
	best, fronts, whole := make([][]found, n), make([]archive, n), make([]bool, n)
	r.round(r.all(), r.left(), n, func(first int, w *walker) {
		order := r.frozenFirst(r.model.Listed())
		shift(order, frozen+first, frozen)
		for more := true; more; more = nextOrder(order[frozen+1:]) {
			// The price was within the budget, so only the clock or the context may cut in.
			if w.over() && (r.Budget.Time > 0 || r.ctx.Err() != nil) && len(best[first]) > 0 {
				return
			}
			values := w.scorer.Values(order, max(len(order)-3, 0))
			if best[first] = keepBest(best[first], order, values[0]); len(values) > 1 {
				fronts[first].offer(order, values, &w.pace.Work)
			}
		}
		whole[first] = true
	})
	all := slices.Concat(best...)
	rank(all)
	r.tell(1, all[0].order)
	for i := range fronts[1:] {
		fronts[0].merge(&fronts[1+i])
	}
	outcome.Enumerated = !slices.Contains(whole, false)
	outcome.Optimal = outcome.Enumerated && blocks == 0 && len(fronts[0].orders) <= 2*fixedArchive
	fronts[0].thin(2 * r.archiveSize())
	outcome.Finalists = append(ordersOf(all[:min(len(all), enumerationKeeps)]), fronts[0].orders...)
	return outcome, nil
}

const enumerationKeeps = 16

func keepBest(kept []found, order []int32, value float64) []found {
	if len(kept) == enumerationKeeps && value >= kept[len(kept)-1].value {
		return kept
	}
	kept = append(kept, found{slices.Clone(order), value})
	rank(kept)
	return kept[:min(len(kept), enumerationKeeps)]
}

// nextOrder steps to the next permutation in dictionary order, and says whether
// there was one.
func nextOrder(order []int32) bool {
	i := len(order) - 2
	for i >= 0 && order[i] > order[i+1] {
		i--
	}
	if i < 0 {
		return false
	}
	j := len(order) - 1
	for order[j] < order[i] {
		j--
	}
	order[i], order[j] = order[j], order[i]
	slices.Reverse(order[i+1:])
	return true
}
