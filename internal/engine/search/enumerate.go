package search

import (
	"context"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
)

// Judge gives the objectives of an order in exact times. The result holds until the next call.
type Judge func(order []int32) []float64

// Enumerate tries every order, if the budget allows that at the price of one, and says
// whether it does. Each thread gets a judge of its own.
func Enumerate(ctx context.Context, p Problem, price float64, newJudge func() Judge) (outcome Outcome, ok bool, err error) {
	if !p.affords(len(p.Frozen), price, p.Budget.Estimate(p.Kernels, p.Threads)) {
		return outcome, false, nil
	}
	r, err := newRun(ctx, p)
	if err != nil {
		return outcome, false, err
	}
	return r.conclude(r.enumerateExactly(price, newJudge)), true, nil
}

// EnumerateExactly is Enumerate for the problem's objectives at mean times.
func EnumerateExactly(ctx context.Context, p Problem) (outcome Outcome, ok bool, err error) {
	return Enumerate(ctx, p, score.PlainPrice(p.truthSource().Model), p.newJudge)
}

// orders returns the number of orders of the jobs that are not frozen, or a vast number.
func (p *Problem) orders(frozen int) float64 {
	return math.Gamma(float64(min(p.Source.Model.Jobs-frozen, 20) + 1))
}

// affords says whether the work suffices to judge every order at that price. A few orders always are.
func (p *Problem) affords(frozen int, price, work float64) bool {
	const few = 24
	orders := p.orders(frozen)
	return orders == 1 || !p.neverEnumerate && (orders <= few || orders*price <= work)
}

// enumerate tries every order if the budget allows that, and says whether it does.
func (r *run) enumerate() (outcome Outcome, ok bool, err error) {
	g := r.all()
	scorer, bookkeeping := r.pricer(g), 100*float64(len(r.Objectives))
	price, _ := scorer.Price(r.model.Jobs, 1)
	price += bookkeeping
	if r.sampled(g) {
		blocks, ok := r.enumerationBlocks(price)
		if !ok {
			return outcome, false, nil
		}
		if r.banks.Sampled, err = r.Source.Draw(r.spec(r.ctx, blocks, scenario.Search)); err != nil {
			return outcome, false, err
		}
		return r.enumerateOnBank(), true, nil
	}
	// Ticks are faster than the plain timetable, but prove nothing unless they lose nothing.
	exact, plainPrice := r.truth == r.model && r.Start == 0 && len(r.Ahead) == 0 && scorer.Exact(), score.PlainPrice(r.truth)+bookkeeping
	switch {
	case !exact && r.affords(len(r.Frozen), plainPrice, r.work):
		return r.enumerateExactly(plainPrice, r.newJudge), true, nil
	case r.affords(len(r.settled), price, r.work):
		outcome = r.enumerateOnBank()
		outcome.Optimal = outcome.Optimal && exact
		return outcome, true, nil
	}
	return outcome, false, nil
}

// enumerationBlocks returns the blocks on which every order can be tried, at a price for one block.
func (r *run) enumerationBlocks(price float64) (blocks int, ok bool) {
	const leastBlocks, enough = 32, 2e8
	orders := r.orders(len(r.settled))
	for blocks = maxBlocks; blocks > leastBlocks && orders*price*float64(blocks) > min(enough, r.work); {
		blocks /= 2
	}
	// A long frozen start may leave few orders, and yet a large bank.
	blocks = affordable(r.Source, blocks, max(r.work, enough))
	return blocks, orders == 1 || !r.neverEnumerate && (orders*price*float64(max(blocks, leastBlocks)) <= r.work || orders <= 2)
}

// all returns the plain sum of the problem's objectives.
func (r *run) all() goal {
	return goal{r.Objectives, slices.Repeat([]float64{1}, len(r.Objectives))}
}

func (r *run) enumerateOnBank() Outcome {
	outcome := r.tryEvery(r.settled, func(w *walker) Judge {
		return func(order []int32) []float64 { return w.scorer.Values(order, max(len(order)-3, 0)) }
	})
	outcome.Optimal = outcome.Optimal && r.banks.Sampled == nil
	return outcome
}

// enumerateExactly also moves the jobs under way, since their places can settle a tie in a queue.
func (r *run) enumerateExactly(price float64, newJudge func() Judge) Outcome {
	judged := func(w *walker) Judge {
		judge := newJudge()
		return func(order []int32) []float64 {
			w.pace.Work += price
			return judge(order)
		}
	}
	if len(r.settled) == len(r.Frozen) {
		return r.tryEvery(r.settled, judged)
	}
	// Of equal orders the first is chosen, so one with those jobs first wins a tie.
	done := r.done
	natural := r.tryEvery(r.settled, judged)
	r.done = done
	outcome := r.tryEvery(r.Frozen, judged)
	outcome.Finalists = append(natural.Finalists, outcome.Finalists...)
	return outcome
}

// tryEvery judges every order that begins with the given jobs. It keeps the front, or the
// best few for one objective. The outcome is optimal as far as the judge is exact.
func (r *run) tryEvery(begun []int32, newJudge func(*walker) Judge) (outcome Outcome) {
	frozen := min(len(begun), r.model.Jobs-1)
	n := r.model.Jobs - frozen
	best, fronts, whole := make([][]found, n), make([]archive, n), make([]bool, n)
	r.round(r.all(), r.left(), n, func(first int, w *walker) {
		order, judge := WithFirst(begun, r.model.Listed(), r.model.Jobs), newJudge(w)
		shift(order, frozen+first, frozen)
		for more := true; more; more = nextOrder(order[frozen+1:]) {
			// The price was within the budget, so only the clock or the context may cut in.
			if w.over() && (r.Budget.Time > 0 || r.ctx.Err() != nil) && len(best[first]) > 0 {
				return
			}
			values := judge(order)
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
	outcome.Optimal = outcome.Enumerated && len(fronts[0].orders) <= 2*fixedArchive
	fronts[0].thin(2 * r.archiveSize())
	outcome.Finalists = append(ordersOf(all[:min(len(all), enumerationKeeps)]), fronts[0].orders...)
	return outcome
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
