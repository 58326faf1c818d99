package score

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/objective"
)

// ListScorer scores plans with lists by a weighted sum of objectives: its goal. It keeps one
// plan, and tries changes against it. One goroutine may use it at a time.
type ListScorer struct {
	weights []float64
	// nominal and sampled are nil where no objective is of that kind.
	nominal, sampled *listPart
}

// listPart is the objectives that are scored on one bank.
type listPart struct {
	*part
	lists listEngine
	// kept holds the costs of the plan that is kept, and keptGoal its share of the goal.
	kept     orderCosts
	keptGoal float64
	// means says that every objective is a mean.
	means bool
}

// NewLists returns a scorer for banks for lists. It adds what it does to work. If the first plan is InLanes
// and the ticks are fine enough, it runs in vector lanes. Try then refuses every plan that is not InLanes.
func NewLists(banks Banks, first model.Plan, objectives []objective.Objective, weights []float64, work *float64) *ListScorer {
	nominal, sampled := aimsOf(banks, objectives)
	return &ListScorer{
		weights: weights,
		nominal: newListPart(banks.Kernels, banks.Nominal, first, nominal, work),
		sampled: newListPart(banks.Kernels, banks.Sampled, first, sampled, work),
	}
}

func newListPart(set *kernel.Set, bank *scenario.Bank, first model.Plan, aims []aim, work *float64) *listPart {
	p, measures := newPart(bank, aims, work)
	if p == nil {
		return nil
	}
	l := &listPart{part: p, kept: make(orderCosts, len(measures))}
	l.means = !slices.ContainsFunc(aims, func(a aim) bool { return a.Statistic != objective.StatMean })
	if bank.Model.Uses.Within(listFeatures|model.LateOrigin) && allInVectors(measures) && !bank.TooCoarse() && InLanes(bank.Source, first) {
		terms := newCostTerms(bank, measures)
		l.lists, p.units = newVectorLists(set, bank, terms, work), terms.units
	} else {
		e := newPlain(bank, measures, work)
		l.lists, p.units = plainLists{e}, e.units
	}
	return l
}

// Use scores on so many blocks of the sampled bank from first on. A call of Keep must follow.
func (s *ListScorer) Use(first, blocks int) {
	if s.sampled != nil {
		s.sampled.first, s.sampled.blocks = first, blocks
	}
}

// Keep makes a plan the one that changes are tried against, and returns its goal.
// The plan must be the first, or one that Try would not refuse.
func (s *ListScorer) Keep(plan model.Plan) float64 {
	for _, p := range []*listPart{s.nominal, s.sampled} {
		if p != nil {
			p.load(plan, 0)
			p.extendTo(p.blocks)
			p.keep(p.ownGoal(s.weights))
		}
	}
	return s.Goal()
}

// Goal returns that of the plan that is kept.
func (s *ListScorer) Goal() (goal float64) {
	for _, p := range []*listPart{s.nominal, s.sampled} {
		if p != nil {
			goal += p.keptGoal
		}
	}
	return goal
}

// Try scores a plan that is the same as the kept one before that stage, and keeps it in its place if the
// goal rises by no more than is allowed. It gives up on a plan as soon as a few blocks make that
// unlikely, or show no difference at all, and the rise is then an estimate. It refuses lists that wait for each other.
func (s *ListScorer) Try(plan model.Plan, stage int, allowed float64) (rise float64, kept bool) {
	var nominalGoal float64
	if p := s.nominal; p != nil {
		if !p.load(plan, stage) {
			return 0, false
		}
		p.extendTo(1)
		nominalGoal = p.ownGoal(s.weights)
		rise = nominalGoal - p.keptGoal
	}
	if p := s.sampled; p != nil {
		if !p.load(plan, stage) {
			return 0, false
		}
		more, whole := p.race(s.weights, allowed-rise, rise != 0)
		rise += more
		if !whole || rise > allowed {
			return rise, false
		}
		p.keep(p.keptGoal + more)
	}
	if rise <= allowed && s.nominal != nil {
		s.nominal.keep(nominalGoal)
	}
	return rise, rise <= allowed
}

// MeanStarts returns figures in the order of the operations' mean starts, for the plan that is kept.
func (s *ListScorer) MeanStarts(plan model.Plan, starts []float64) {
	const mostBlocks = 2
	p := cmp.Or(s.sampled, s.nominal)
	clear(starts)
	p.load(plan, math.MaxInt)
	for b := range min(p.blocks, mostBlocks) {
		p.lists.meanStarts(p.first+b, starts)
	}
}

func (p *listPart) load(plan model.Plan, stage int) bool {
	p.own.reset()
	return p.lists.load(plan, stage)
}

func (p *listPart) extendTo(blocks int) {
	for b := len(p.own[0]); b < blocks; b++ {
		p.lists.run(p.first+b, p.block)
		for slot := range p.own {
			p.own[slot] = append(p.own[slot], p.block[slot])
		}
	}
}

func (p *listPart) keep(goal float64) {
	p.lists.keep()
	p.kept, p.own, p.keptGoal = p.own, p.kept, goal
}

func (p *listPart) ownGoal(weights []float64) (goal float64) {
	if !p.atMeans {
		return p.goal(weights, p.own)
	}
	for _, a := range p.aims {
		goal += weights[a.index] * p.fixedValue(a, p.own[a.slot][0][0])
	}
	return goal
}

// race runs the loaded plan until it is unlikely to stay within the allowed rise, and says whether it ran every block.
// A plan that the first blocks cannot tell from the kept one is dropped, unless it is known to differ.
func (p *listPart) race(weights []float64, allowed float64, differs bool) (rise float64, whole bool) {
	// So many standard errors of doubt keep a plan in the race. Other statistics are less sure than a mean.
	const doubt, otherStatistics = 0.8, 2
	var sum, squares float64
	for b := 1; ; b++ {
		p.extendTo(b)
		var differences kernel.Costs
		for _, a := range p.aims {
			weight, own, kept := float32(weights[a.index]*p.unit[a.slot]), &p.own[a.slot][b-1], &p.kept[a.slot][b-1]
			for l := range differences {
				differences[l] += float32(weight * (own[l] - kept[l]))
			}
		}
		for _, d := range &differences {
			sum, squares = sum+float64(d), squares+float64(d)*float64(d)
		}
		*p.work += 4 * workMean * float64(len(p.aims))
		if squares == 0 && !differs && 8*b >= p.blocks {
			return 0, false
		}
		runs := float64(b * kernel.Lanes)
		margin := doubt * math.Sqrt(max(squares-sum*sum/runs, 0)/(runs*runs)*(1-float64(b)/float64(p.blocks)))
		switch {
		case p.means:
			rise = sum / runs
		case b&(b-1) == 0 || b == p.blocks:
			rise, margin = p.goal(weights, p.own)-p.goal(weights, p.kept.first(b)), otherStatistics*margin
		default:
			continue
		}
		if b == p.blocks || rise-margin > allowed {
			return rise, b == p.blocks
		}
	}
}

// first returns the costs in so many blocks.
func (t orderCosts) first(blocks int) orderCosts {
	first := make(orderCosts, len(t))
	for slot := range t {
		first[slot] = t[slot][:blocks]
	}
	return first
}

// plainLists is the listEngine for any model and measure.
type plainLists struct{ *plain }

func (e plainLists) load(p model.Plan, _ int) bool {
	e.plan = p
	return e.bank.Model.Circle(p) == nil
}

func (plainLists) keep() {}

func (e plainLists) meanStarts(_ int, starts []float64) {
	m := e.bank.Model
	for _, slot := range timetable.NominalPlan(m, e.plan, 0).Slots {
		starts[slot.Operation] += slot.Start
	}
	*e.work += PlainPrice(m)
}
