package solver

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// simplify makes a plan as easy to follow as costs nothing. It tries one order for the whole shop and
// then, stage by stage, fewer lists, simpler rules, no planned waits, and the order in which jobs start.
// Where there is an earlier plan, a stage's lists are simplest as they were.
func (j *judge) simplify(ctx context.Context, plan model.Plan, rules []model.Rule, share float64) model.Plan {
	if !plan.HasLists() {
		return plan
	}
	m := j.Whole().Model
	share /= float64(4*m.Stages + 1)
	take := func(simpler model.Plan) bool {
		if !workable(m, simpler) {
			return false
		}
		simpler = timetable.WithSequence(m, simpler)
		if !j.noWorse(ctx, plan, simpler, share) {
			return false
		}
		plan = simpler
		return true
	}
	order := search.WithFirst(m.RunningJobs(), search.WithFirst(j.Frozen, plan.Order, m.Jobs), m.Jobs)
	mayBeOneOrder := rules[0] == model.Arrival && (j.updated == nil || !j.updated.HasLists()) && !m.Uses.Has(model.UnlikeMachines)
	if mayBeOneOrder && take(model.Plan{Order: order}) {
		return plan
	}
	for stage := 0; stage < m.Stages && j.spent < j.work && ctx.Err() == nil; stage++ {
		if j.updated != nil {
			if restored, same := j.asEarlier(plan, stage); same || take(restored) {
				continue
			}
		}
		if unheld, held := withoutHolds(m, plan, stage); held {
			take(unheld)
		}
		for _, lists := range j.simplerLists(plan, stage, rules) {
			if take(withStage(m, plan, stage, lists)) {
				break
			}
		}
	}
	return plan
}

func withoutHolds(m *model.Model, plan model.Plan, stage int) (_ model.Plan, held bool) {
	plan.NotBefore = slices.Clone(plan.NotBefore)
	for op, at := range plan.NotBefore {
		if at > 0 && int(m.Operations[op].Stage) == stage {
			plan.NotBefore[op], held = 0, true
		}
	}
	return tidyHolds(plan), held
}

// withStage returns the plan with other lists at a stage.
func withStage(m *model.Model, plan model.Plan, stage int, lists []model.List) model.Plan {
	from, to := listsAt(m, plan, stage)
	plan.Lists = slices.Concat(plan.Lists[:from], lists, plan.Lists[to:])
	return plan
}

func listsAt(m *model.Model, plan model.Plan, stage int) (from, to int) {
	first := func(stage int) int {
		return sort.Search(len(plan.Lists), func(i int) bool { return m.StageOf(plan.Lists[i]) >= stage })
	}
	return first(stage), first(stage + 1)
}

// simplerLists returns what might replace the lists of a stage, the simplest first. All are in the order of the starts at mean times.
func (j *judge) simplerLists(plan model.Plan, stage int, rules []model.Rule) (choices [][]model.List) {
	m := j.Whole().Model
	from, to := listsAt(m, plan, stage)
	if from == to {
		return nil
	}
	starts, ranks := make([]float64, len(m.Operations)), slices.Repeat([]int{len(j.Frozen)}, m.Jobs)
	for _, slot := range timetable.NominalPlan(m, plan, j.Start).Slots {
		starts[slot.Operation] = slot.Start
	}
	for rank, job := range j.Frozen {
		ranks[job] = rank
	}
	byStart := func(l model.List) model.List {
		l.Operations = slices.Clone(l.Operations)
		slices.SortStableFunc(m.Waiting(l), func(a, b int32) int {
			x, y := m.Operations[a].Job, m.Operations[b].Job
			return cmp.Or(ranks[x]-ranks[y], timetable.Compare(starts[a], starts[b]))
		})
		return l
	}
	all := model.Plan{Lists: m.ListsOf(plan.Order, model.Strict)}
	at, _ := listsAt(m, all, stage)
	own, whole := plan.Lists[from:to], byStart(all.Lists[at])
	for _, rule := range rules {
		// Where all jobs are there at once, the first to come is the first in the list, and strict says that more plainly.
		whole.Rule = rule
		misleads := rule == model.Arrival && stage == 0 && !m.Uses.Has(model.Releases|model.Waits|model.BackFlow)
		// Unlike machines are plainer with lists of their own, which then say who does what.
		sharesUnlike := !m.Alike(whole) && len(own) > 1
		if (len(own) > 1 || rule < own[0].Rule) && !misleads && !sharesUnlike && !m.SetsUpBlindly(whole) && !m.LooksAhead(whole) {
			choices = append(choices, []model.List{whole})
		}
	}
	sorted := make([]model.List, len(own))
	for i, l := range own {
		sorted[i] = byStart(l)
	}
	if !slices.EqualFunc(sorted, own, model.List.Equal) {
		choices = append(choices, sorted)
	}
	return choices
}
