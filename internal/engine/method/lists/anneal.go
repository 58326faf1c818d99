package lists

import (
	"math"
	"math/bits"
	"sort"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/maths/stats"
)

// annealer changes one plan by simulated annealing, on a window of the bank that moves and grows.
type annealer struct {
	*run
	search.Stream
	scorer *score.ListScorer
	// plan is changed in place, and kept is what it was before the move in hand.
	plan, kept model.Plan
	// stages gives the index of each stage's first list, and then the number of lists.
	stages []int
	// listOf gives the index of each machine's list.
	listOf []int
	// meanStarts is by operation, and a little out of date.
	meanStarts []float64
	// only, if set, marks the jobs that may move. All else then stays as it is.
	only []bool
}

func (r *run) newAnnealer(s search.Stream, plan model.Plan) *annealer {
	a := &annealer{
		run: r, Stream: s, scorer: score.NewLists(r.Banks, plan, r.Objectives, r.weights, &s.Pace.Work),
		plan: plan.Clone(), kept: plan.Clone(), meanStarts: make([]float64, len(r.Model.Operations)),
	}
	for stage := range r.Model.Stages + 1 {
		a.stages = append(a.stages, sort.Search(len(plan.Lists), func(i int) bool { return r.Model.StageOf(plan.Lists[i]) >= stage }))
	}
	a.listOf = make([]int, len(r.Model.Machines))
	for i, l := range plan.Lists {
		for _, c := range l.Machines {
			a.listOf[c] = i
		}
	}
	return a
}

// cooling says how an annealing runs.
type cooling struct {
	// heat is the first temperature, as a share of a typical rise of the goal.
	heat float64
	// firstBlocks and lastBlocks are the sizes of the window.
	firstBlocks, lastBlocks float64
}

var (
	trialCooling = cooling{0.02, 4, 8}
	mainCooling  = cooling{0.05, 4, 64}
	// A real shop has more to choose, and each block takes longer. So more moves gain more than larger windows do.
	realTrialCooling = cooling{0.02, 2, 2}
	realMainCooling  = cooling{0.1, 2, 16}
)

// coolings returns those for the trials, and for the rest of the budget.
func (r *run) coolings() (trial, main cooling) {
	if r.Model.Uses.Has(model.RealShop) {
		return realTrialCooling, realMainCooling
	}
	return trialCooling, mainCooling
}

// anneal spends the stream's budget. It returns the best plan at fixed times and otherwise
// the last, with its goal on blocks that are the same for every stream.
func (a *annealer) anneal(c cooling) (model.Plan, float64) {
	const commonBlocks, windowMoves, startsMoves = 32, 400, 50
	// At fixed times no noise of the window adds to the heat.
	const fixedHeat = 3
	sampled := a.Banks.Sampled != nil
	a.moveWindow(int(c.firstBlocks))
	heat, best, least := c.heat*a.typicalRise(), a.plan.Clone(), a.scorer.Goal()
	if !sampled {
		heat *= fixedHeat
	}
	most := a.mostMoves()
	for move := 1; !a.Over() && least > 0 && float64(move) < most; move++ {
		spent := max(a.Pace.Spent(), float64(move)/most)
		if move%windowMoves == 0 {
			a.moveWindow(int(c.firstBlocks * math.Pow(c.lastBlocks/c.firstBlocks, spent*spent)))
			if a.only == nil {
				a.try(a.followStarts(), 0)
			}
		} else if move%startsMoves == 0 && a.Model.Uses.Has(model.RealShop) {
			// shiftWork goes by the starts.
			a.scorer.MeanStarts(a.plan, a.meanStarts)
		}
		a.try(a.move(), heat*(1-spent)*(1-spent)*a.Rand.ExpFloat64())
		if goal := a.scorer.Goal(); !sampled && goal < least {
			least = goal
			copyPlan(&best, a.plan, 0, len(best.Lists))
		}
	}
	if !sampled {
		return best, least
	}
	a.scorer.Use(0, min(a.Blocks, commonBlocks))
	if a.Stopped() {
		a.scorer.Use(0, 1)
	}
	return a.plan, a.scorer.Keep(a.plan)
}

// mostMoves returns how many moves leave nothing to find, by the number of orders of the jobs that are not frozen.
// It binds only for a few jobs under uncertain times, where each move is dear, and never for a budget in time.
func (a *annealer) mostMoves() float64 {
	const perOrderAndMachine, forHolds = 300, 5
	if a.Banks.Sampled == nil || a.Timed() {
		return math.Inf(1)
	}
	moves := perOrderAndMachine * float64(len(a.Model.Machines)) * math.Gamma(float64(max(a.Model.Jobs-len(a.Frozen), 2)+1))
	if a.Model.Uses.Has(model.RealShop) {
		moves *= float64(len(a.Model.Operations)) / float64(a.Model.Jobs)
	}
	if a.holds {
		moves *= forHolds
	}
	return moves
}

// moveWindow scores on about so many blocks, in a new place.
func (a *annealer) moveWindow(blocks int) {
	if a.Banks.Sampled != nil {
		// A power of two, aligned, is a stratified sample of its own.
		blocks = min(1<<(bits.Len(uint(blocks))-1), a.Blocks)
		a.scorer.Use(blocks*a.Rand.IntN(a.Blocks/blocks), blocks)
	}
	a.scorer.Keep(a.plan)
	a.scorer.MeanStarts(a.plan, a.meanStarts)
}

// typicalRise returns the median rise of the goal, over some moves that raise it.
func (a *annealer) typicalRise() float64 {
	const moves = 200
	var rises []float64
	for i := 0; i < moves && a.Pace.Spent() < 0.05; i++ {
		if rise := a.try(a.move(), math.Inf(-1)); rise > 0 {
			rises = append(rises, rise)
		}
	}
	if len(rises) == 0 {
		return 0
	}
	return stats.Select(rises, len(rises)/2)
}

// try keeps the change that has been made to some stages, if the goal rises by no more than is allowed, and otherwise undoes it.
func (a *annealer) try(changed span, allowed float64) (rise float64) {
	if changed.from >= changed.to {
		a.Spend(30)
		return 0
	}
	from, to := a.stages[changed.from], a.stages[changed.to]
	rise, kept := a.scorer.Try(a.plan, changed.from, allowed)
	if kept {
		copyPlan(&a.kept, a.plan, from, to)
	} else {
		copyPlan(&a.plan, a.kept, from, to)
	}
	a.Spend(50 + (changed.to-changed.from)*(20+a.Model.Jobs))
	return rise
}

// copyPlan copies the order, the planned waits and some of the lists.
func copyPlan(dst *model.Plan, src model.Plan, from, to int) {
	copy(dst.Order, src.Order)
	copy(dst.NotBefore, src.NotBefore)
	for i := from; i < to; i++ {
		l := &dst.Lists[i]
		l.Rule, l.Operations = src.Lists[i].Rule, append(l.Operations[:0], src.Lists[i].Operations...)
	}
}
