package solver

import (
	"cmp"
	"context"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/method/lists"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/round"
	"github.com/flowcast/flowcast/objective"
)

// judgingShare is the part of the budget for lists that goes to choosing among them and making them simple.
const judgingShare = 0.08

// improveLists goes on from the orders that have been kept, and keeps the best plans with lists in their place.
func (s *factorySearch) improveLists(ctx context.Context, whole budget.Budget, progress func(float64, []int32, float64)) error {
	t, p := s.task, lists.Problem{Problem: s.problem, Rules: s.task.Rules()}
	if !s.end.IsZero() {
		whole.Time = max(time.Until(s.end), 1)
	}
	p.Start, p.Progress = 0, nil
	if s.start != nil {
		p.Start = max(s.start.latest, 0)
	}
	// Each order under each rule comes first, so that it wins a tie.
	var plans []model.Plan
	for _, kept := range s.kept.Plans {
		for _, rule := range p.Rules {
			order := kept[0].Order
			if rule != model.Arrival {
				// In one order the running jobs lead. In lists the frozen ones do.
				order = search.WithFirst(s.Frozen, order, s.Model.Jobs)
			}
			if plan := s.InOrder(s.Model.Possible(order), rule); workable(s.Model, plan) {
				plans = append(plans, plan)
			}
		}
	}
	j := newJudge(p.Problem, whole.Share(judgingShare))
	p.Budget = whole.Share(1 - judgingShare)
	if len(s.Earlier) > 0 && s.EarlierLists.HasLists() {
		if err := s.updateLists(ctx, &p, j); err != nil {
			return err
		}
		p.Plans = []model.Plan{*j.updated}
	}
	if s.start != nil && s.Model.Uses.Has(model.RealShop) {
		latest, err := s.approachStart(ctx, &p)
		if err != nil {
			return err
		}
		plans, j.Start = append(plans, latest...), p.Start
	}
	if len(plans) == 0 || !s.unbeatable(p.Problem, plans[0]) {
		found, err := s.searchLists(ctx, p, progress)
		if err != nil {
			return err
		}
		plans = append(plans, found...)
	}
	stopped := ctx.Err() != nil
	ctx, release := budget.Grace(ctx, 100*time.Millisecond)
	defer release()
	s.kept = j.selectPlans(ctx, t, plans)
	switch {
	case len(t.Objectives) == 1 && s.unbeatable(p.Problem, s.kept.Plans[0][0]):
		s.kept.Stopped = Optimal
	case stopped:
		s.kept.Stopped = Interrupted
	case t.Time > 0:
		s.kept.Stopped = Time
	default:
		s.kept.Stopped = Effort
	}
	return nil
}

// workable says that people could follow a plan. They cannot look ahead, nor set up for whichever job will come
// first. A textbook shop may do both in a plan that is one order, as that is what such a plan means there.
func workable(m *model.Model, p model.Plan) bool {
	if p.HasLists() || !m.Uses.Has(model.RealShop) {
		return !slices.ContainsFunc(p.Lists, m.LooksAhead) && m.Circle(p) == nil
	}
	unworkable := func(l model.List) bool { return m.LooksAhead(l) || m.SetsUpBlindly(l) }
	return !slices.ContainsFunc(m.ListsOf(p.Order, model.Arrival), unworkable)
}

// searchLists shares the problem's budget among the goals. After a stop, only the first is sure of a search.
func (s *factorySearch) searchLists(ctx context.Context, p lists.Problem, progress func(float64, []int32, float64)) ([]model.Plan, error) {
	var plans []model.Plan
	goals, given := s.goals(), p.Plans
	share := 1 / float64(len(goals))
	p.Budget = p.Budget.Share(share)
	for i := 0; i < len(goals) && (i == 0 || ctx.Err() == nil); i++ {
		p.Weights, p.From = goals[i].weights, goals[i].from
		if progress != nil {
			p.Progress = func(done float64, order []int32, value float64) { progress((float64(i)+done)*share, order, value) }
		}
		found, err := lists.Search(ctx, p)
		if err != nil {
			return nil, refusal(err)
		}
		for _, plan := range found {
			if plan, err = s.finished(plan); err != nil {
				return nil, err
			}
			plans = append(plans, plan)
		}
		best := plans[len(plans)-len(found)]
		p.Plans = append(slices.Clip(given), best)
		// Where work flows back the search keeps lists strict, though they may do better by priority.
		if s.Model.Uses.Has(model.BackFlow) && s.sampled() && slices.Contains(p.Rules, model.Priority) {
			best = best.Clone()
			for i := range best.Lists {
				best.Lists[i].Rule = model.Priority
			}
			plans = append(plans, timetable.WithSequence(s.Model, best))
		}
	}
	return plans, nil
}

// finished checks lists that a search has found, and gives them their sequence.
func (s *factorySearch) finished(plan model.Plan) (model.Plan, error) {
	if err := s.Model.CheckLists(plan); err != nil {
		return plan, internalError(err)
	}
	return timetable.WithSequence(s.Model, tidyHolds(plan)), nil
}

// tidyHolds gives the planned waits the digits that a result shows, so that the saved plan is the one forecast.
func tidyHolds(p model.Plan) model.Plan {
	if !slices.ContainsFunc(p.NotBefore, func(at float64) bool { return at > 0 }) {
		p.NotBefore = nil
	}
	p.NotBefore = round.All(slices.Clone(p.NotBefore))
	return p
}

// unbeatable says that no plan with any lists is better on any objective, as each is at its lower bound.
func (s *factorySearch) unbeatable(p search.Problem, plan model.Plan) bool {
	if s.sampled() || s.start != nil {
		return false
	}
	table := timetable.NominalPlan(s.Model, plan, 0)
	return !slices.ContainsFunc(p.Objectives, func(o objective.Objective) bool {
		bound := 0.0
		if o.Measure == objective.Makespan {
			bound = s.Model.ListBoundFrom(0)
		}
		return o.Statistic != objective.StatSD && timetable.Before(bound, measure.Of(o.Measure).Value(table))
	})
}

// goal is a weighted sum of the objectives, and the order that is best for it.
type goal struct {
	weights []float64
	from    []int32
}

// goals returns what to search for: one objective, or the ends of a front and some points between them.
func (s *factorySearch) goals() (goals []goal) {
	// Every objective counts a little, so that an end of the front wastes nothing.
	const least = 0.01
	values, n := s.kept.Values, len(s.problem.Objectives)
	if n == 1 {
		return []goal{{[]float64{1}, s.kept.Plans[0][0].Order}}
	}
	// A goal goes on from the plan of the one before, so they lead from one end to the middle, and from there out to the others.
	var mixes [][]float64
	steps := []float64{0.3, least}
	if n == 2 {
		steps = []float64{0.6, 0.3, 0.1, least}
	}
	for k := range n {
		for _, others := range steps {
			mixes = append(mixes, slices.Repeat([]float64{others}, n))
			mixes[len(mixes)-1][k] = 1
		}
		if k == 0 {
			slices.Reverse(mixes)
			mixes = append(mixes, slices.Repeat([]float64{1}, n))
		}
	}
	for _, weights := range mixes {
		for k := range weights {
			byObjective := func(a, b []float64) int { return cmp.Compare(a[k], b[k]) }
			low, high := slices.MinFunc(values, byObjective)[k], slices.MaxFunc(values, byObjective)[k]
			weights[k] /= cmp.Or(max(high-low, 0.02*high), s.Model.Typical(), 1)
		}
		best := 0
		for i, point := range values {
			if floats.Dot(weights, point) < floats.Dot(weights, values[best]) {
				best = i
			}
		}
		goals = append(goals, goal{weights, s.kept.Plans[best][0].Order})
	}
	return goals
}
