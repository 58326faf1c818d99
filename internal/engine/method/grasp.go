package method

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/maths/pareto"
)

// workRule is the work of one rule on one job, or on one stage of it.
const workRule = 6

// graspPAES is the method of González-Neira and Montoya-Torres (2019).
func graspPAES(r run) (search.Outcome, error) {
	return r.grasp(true, func(w *worker, _ int) []int32 {
		p := newPartial(r.Model)
		return w.construct(p.alternate, workRule*(1+r.Model.Stages), func(job int32) { p.finish(job, true) })
	})
}

// mcSimGRASP is the method of González-Neira, Montoya-Torres and Jiménez (2021).
func mcSimGRASP(r run) (search.Outcome, error) {
	rules := wholeRules(r.Model)
	return r.grasp(false, func(w *worker, turn int) []int32 {
		return w.construct(rules[turn%len(rules)], 2*workRule, func(int32) {})
	})
}

// wholeRules returns the rules that take turns to guide a whole construction.
func wholeRules(m *model.Model) []rule {
	rules := []rule{func(job int32, _ int) float64 { return m.Due[job] }}
	if m.Given.Has(model.CustomerLevels) {
		rules = append(rules, importance(&m.Customers))
	}
	if m.Given.Has(model.ProductLevels) {
		rules = append(rules, importance(&m.Products))
	}
	return rules
}

// grasp builds one order after another and swaps jobs in each, with one archive for
// them all. With screens, only swaps that are promising at mean times are simulated.
func (r run) grasp(screens bool, build func(w *worker, turn int) []int32) (search.Outcome, error) {
	if err := r.drawShortRuns(r.param(maxRuns)); err != nil {
		return search.Outcome{}, err
	}
	found := make([][]member, r.copies())
	r.each(len(found), func(i int, w *worker) {
		s := w.newSwapper(screens)
		for turn := i; turn == i || !w.Over(); turn++ {
			s.improve(build(w, turn))
		}
		found[i] = s.archive.members
	})
	return search.Outcome{Finalists: frontOf(slices.Concat(found...))}, nil
}

// swapper is the local search of both GRASPs.
type swapper struct {
	*worker
	archive archive
	sampler *score.Sequential
	// screen is nil where every swap is simulated.
	screen *score.Scorer
}

func (w *worker) newSwapper(screens bool) *swapper {
	s := &swapper{worker: w, sampler: w.sampler()}
	s.archive = archive{front: front{work: &w.Pace.Work}, size: w.param(archiveSize), depth: w.param(gridDepth), rand: w.Rand}
	if screens {
		s.screen = score.New(w.Banks, search.Nominal(w.Objectives), &w.Pace.Work)
	}
	return s
}

// improve offers an order to the archive, and then tries all swaps of two jobs,
// again and again, until a whole pass has put none in the archive.
func (s *swapper) improve(order []int32) {
	candidate := member{order: order, point: s.sampler.Values(order, 0)}
	if s.screen != nil {
		candidate.nominal = s.screen.Values(order, 0)
	}
	s.archive.judge(candidate, nil)
	s.Offer(order, candidate.point[0])
	current := slices.Clone(candidate.point)
	s.swapPairs(order, func(first int) (keep, again bool) {
		entered, accepted := s.try(order, first, current)
		return accepted, entered
	})
}

// try judges an order whose first keep jobs are those of the current one. If it
// is accepted, its objectives replace current.
func (s *swapper) try(order []int32, keep int, current []float64) (entered, accepted bool) {
	candidate := member{order: order}
	if s.screen != nil {
		candidate.nominal = s.screen.Values(order, keep)
		if s.archive.any(func(m *member) bool { return pareto.Dominates(m.nominal, candidate.nominal) }) {
			return false, false
		}
	}
	candidate.point = s.sampler.Values(order, keep)
	entered, accepted = s.archive.judge(candidate, current)
	if entered {
		s.Offer(order, candidate.point[0])
	}
	if accepted {
		copy(current, candidate.point)
	}
	return entered, accepted
}
