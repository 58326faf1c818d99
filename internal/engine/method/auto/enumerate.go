package auto

import (
	"context"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
)

// Enumerate tries every order, if the budget allows that at the price of one, and says
// whether it does. Each thread gets a judge of its own, which works in exact times.
func Enumerate(ctx context.Context, p search.Problem, price float64, newJudge func() search.Judge) (search.Outcome, bool, error) {
	if !affordsAll(p.Source.Model.Jobs-len(p.Frozen), price, p.Budget.Estimate(p.Kernels, p.Threads)) {
		return search.Outcome{}, false, nil
	}
	r, err := newRun(ctx, p)
	if err != nil {
		return search.Outcome{}, false, err
	}
	return r.conclude(r.enumerateExactly(price, newJudge)), true, nil
}

// countOrders returns the number of orders of so many jobs, or a vast number.
func countOrders(jobs int) float64 { return math.Gamma(float64(min(jobs, 20) + 1)) }

// affordsAll says whether the work suffices to judge every order of so many jobs at that price. For a few it always does.
func affordsAll(jobs int, price, work float64) bool {
	const few = 24
	orders := countOrders(jobs)
	return orders <= few || orders*price <= work
}

// enumerate tries every order if the budget allows that, and says whether it does.
func (r *run) enumerate() (outcome search.Outcome, ok bool, err error) {
	g := r.all()
	scorer, bookkeeping := r.pricer(g), 100*float64(len(r.Objectives))
	price, _ := scorer.Price(r.Model.Jobs, 1)
	price += bookkeeping
	if r.sampled(g) {
		blocks, ok := r.enumerationBlocks(price)
		if !ok {
			return outcome, false, nil
		}
		if err := r.DrawBank(blocks); err != nil {
			return outcome, false, err
		}
		return r.enumerateOnBank(), true, nil
	}
	// Ticks are faster than the plain timetable, but prove nothing unless they lose nothing.
	exact := r.Unreduced() && scorer.Exact()
	plainPrice := score.PlainPrice(r.truth) + bookkeeping
	switch {
	case !exact && affordsAll(r.Model.Jobs-len(r.Frozen), plainPrice, r.Work):
		return r.enumerateExactly(plainPrice, r.NewJudge), true, nil
	case affordsAll(r.Model.Jobs-len(r.settled), price, r.Work):
		outcome = r.enumerateOnBank()
		outcome.Optimal = outcome.Optimal && exact
		return outcome, true, nil
	}
	return outcome, false, nil
}

// enumerationBlocks returns the blocks on which every order can be tried, at a price for one block.
func (r *run) enumerationBlocks(price float64) (blocks int, ok bool) {
	const leastBlocks, enough = 32, 2e8
	orders := countOrders(r.Model.Jobs - len(r.settled))
	for blocks = maxBlocks; blocks > leastBlocks && orders*price*float64(blocks) > min(enough, r.Work); {
		blocks /= 2
	}
	// A long frozen start may leave few orders, and yet a large bank.
	blocks = search.UsualSizing.Fit(r.Model, blocks, max(r.Work, enough))
	return blocks, orders <= 2 || orders*price*float64(max(blocks, leastBlocks)) <= r.Work
}

func (r *run) enumerateOnBank() search.Outcome {
	outcome := r.tryEvery(r.settled, func(w *worker) search.Judge {
		return func(order []int32) []float64 { return w.scorer.Values(order, max(len(order)-3, 0)) }
	})
	outcome.Optimal = outcome.Optimal && r.Banks.Sampled == nil
	return outcome
}

// enumerateExactly also moves the jobs under way, since their places can settle a tie in a queue.
func (r *run) enumerateExactly(price float64, newJudge func() search.Judge) search.Outcome {
	judged := func(w *worker) search.Judge {
		judge := newJudge()
		return func(order []int32) []float64 {
			w.Pace.Work += price
			return judge(order)
		}
	}
	if len(r.settled) == len(r.Frozen) {
		return r.tryEvery(r.settled, judged)
	}
	// Of equal orders the first is chosen, so one with those jobs first wins a tie.
	done := r.Done
	natural := r.tryEvery(r.settled, judged)
	r.Done = done
	outcome := r.tryEvery(r.Frozen, judged)
	outcome.Finalists = append(natural.Finalists, outcome.Finalists...)
	return outcome
}

// tryEvery judges every order that begins with the given jobs. It keeps the front, or the
// best few for one objective. The outcome is optimal as far as the judge is exact.
func (r *run) tryEvery(begun []int32, newJudge func(*worker) search.Judge) (outcome search.Outcome) {
	frozen := min(len(begun), r.Model.Jobs-1)
	n := r.Model.Jobs - frozen
	best, fronts, whole := make([][]scored, n), make([]archive, n), make([]bool, n)
	r.round(r.all(), r.left(), n, func(first int, w *worker) {
		order, judge := search.WithFirst(begun, r.Model.Listed(), r.Model.Jobs), newJudge(w)
		search.Shift(order, frozen+first, frozen)
		for more := true; more; more = nextOrder(order[frozen+1:]) {
			// The price was within the budget, so only the clock or the context may cut in.
			if w.Over() && (r.Timed() || r.Stopped()) && len(best[first]) > 0 {
				return
			}
			values := judge(order)
			best[first] = keepBest(best[first], order, values[0])
			if len(values) > 1 {
				fronts[first].offer(order, values, &w.Pace.Work)
			}
		}
		whole[first] = true
	})
	all := slices.Concat(best...)
	rank(all)
	r.Report(1, all[0].order)
	for i := range fronts[1:] {
		fronts[0].merge(&fronts[1+i])
	}
	outcome.Enumerated = !slices.Contains(whole, false)
	outcome.Optimal = outcome.Enumerated && len(fronts[0].orders) <= 2*fixedArchive && r.truth.Uses.Within(search.OneOrder)
	fronts[0].thin(2 * r.archiveSize())
	outcome.Finalists = append(ordersOf(all[:min(len(all), enumerationKeeps)]), fronts[0].orders...)
	return outcome
}

// enumerationKeeps is how many of the best orders become finalists.
const enumerationKeeps = 16

func keepBest(kept []scored, order []int32, value float64) []scored {
	if len(kept) == enumerationKeeps && value >= kept[len(kept)-1].value {
		return kept
	}
	kept = append(kept, scored{slices.Clone(order), value})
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
