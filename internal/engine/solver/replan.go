package solver

import (
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/method/lists"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// settlingShare is the part of the search for lists that goes to placing new jobs in the earlier ones.
const settlingShare = 0.1

// updateLists brings the earlier lists up to date, for the judge to keep. It takes what it spends from the problem's budget.
func (s *factorySearch) updateLists(ctx context.Context, p *lists.Problem, j *judge) error {
	first, settling := s.goals()[0], *p
	settling.Weights, settling.From = first.weights, first.from
	plan, added := lists.Update(settling, s.EarlierLists)
	plan = tidyHolds(plan)
	if plan.HasLists() {
		if err := s.Model.CheckLists(plan); err != nil {
			return internalError(err)
		}
	}
	j.updated = &plan
	if !slices.Contains(added, true) || ctx.Err() != nil {
		return nil
	}
	settling.Budget, p.Budget = p.Budget.Share(settlingShare), p.Budget.Share(1-settlingShare)
	settled, err := lists.Settle(ctx, settling, plan, added)
	if err != nil {
		return refusal(err)
	}
	if settled, err = s.finished(settled); err == nil && j.gains(ctx, plan, settled, 0.1) {
		j.updated = &settled
	}
	return err
}

// gains says that the runs leave no doubt that the other plan is better on some objective, and show it worse on none.
func (j *judge) gains(ctx context.Context, plan, other model.Plan, share float64) (gain bool) {
	both := j.run(ctx, []model.Plan{plan, other}, share)
	for k, o := range j.Objectives {
		before, after := both[0][k], both[1][k]
		was, is := score.Estimate(o, before).Value, score.Estimate(o, after).Value
		switch {
		case timetable.Before(was, is):
			return false
		case len(before) == 1:
			gain = gain || timetable.Before(is, was)
		default:
			gain = gain || score.Difference(o, after, before).High < -tolerance*was
		}
	}
	return gain
}

// asEarlier returns the plan with the updated plan's lists and planned waits at a stage, and says if it had those already.
func (j *judge) asEarlier(plan model.Plan, stage int) (_ model.Plan, same bool) {
	m, earlier := j.Whole().Model, *j.updated
	earlier = m.WithLists(earlier)
	from, to := listsAt(m, earlier, stage)
	restored, holds := withStage(m, plan, stage, earlier.Lists[from:to]), make([]float64, len(m.Operations))
	copy(holds, plan.NotBefore)
	for _, l := range earlier.Lists[from:to] {
		for _, op := range l.Operations {
			holds[op] = 0
			if earlier.NotBefore != nil {
				holds[op] = earlier.NotBefore[op]
			}
		}
	}
	restored.NotBefore = holds
	restored = tidyHolds(restored)
	return restored, slices.EqualFunc(restored.Lists, plan.Lists, model.List.Equal) && slices.Equal(restored.NotBefore, plan.NotBefore)
}
