package lists

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// Update makes a whole plan of what is left of earlier lists, with as little change as the problem's rules and frozen
// jobs allow. Work that they lack goes in near its place in the order From. added marks the jobs that have such work.
func Update(p Problem, earlier model.Plan) (plan model.Plan, added []bool) {
	m := p.Whole().Model
	ranks := make([]int, m.Jobs)
	for rank, job := range p.From {
		ranks[job] = rank
	}
	plan = model.Plan{Order: slices.Clone(earlier.Order), Lists: onAllMachines(m, earlier.Lists), NotBefore: earlier.NotBefore}
	for _, job := range search.Without(p.From, earlier.Order, m.Jobs) {
		place := nearestPlace(plan.Order, func(other int32) bool { return ranks[other] < ranks[job] })
		plan.Order = slices.Insert(plan.Order, place, job)
	}
	added = addWork(m, plan, p.From, ranks)
	// In one order the running jobs come before the frozen ones.
	settled := search.WithFirst(m.RunningJobs(), search.WithFirst(p.Frozen, plan.Order, m.Jobs), m.Jobs)
	if !slices.Equal(plan.Order, settled) || !p.isOneOrder(plan) {
		plan.Order = search.WithFirst(p.Frozen, plan.Order, m.Jobs)
		p.putFrozenFirst(plan)
	}
	if p.isOneOrder(plan) {
		return model.Plan{Order: plan.Order}, added
	}
	return timetable.WithSequence(m, p.underRules(plan)), added
}

// onAllMachines returns a copy of the lists that still have machines, with the operations that those may do and those under way.
// A machine that has no list joins the only one of its stage, or else gets one of its own.
func onAllMachines(m *model.Model, earlier []model.List) (lists []model.List) {
	for _, whole := range m.ListsOf(nil, model.Arrival) {
		first, spare := len(lists), whole.Machines
		for _, l := range earlier {
			if len(l.Machines) > 0 && m.StageOf(l) == m.StageOf(whole) {
				l.Operations = slices.DeleteFunc(slices.Clone(l.Operations), func(op int32) bool { return !m.MayDo(&l, op) })
				lists, spare = append(lists, l), search.Without(spare, l.Machines, len(m.Machines))
			}
		}
		switch len(lists) - first {
		case 0:
			lists = append(lists, model.List{Rule: whole.Rule, Machines: spare})
		case 1:
			lists[first].Machines = slices.Sorted(slices.Values(slices.Concat(lists[first].Machines, spare)))
		default:
			for _, c := range spare {
				lists = append(lists, model.List{Rule: lists[first].Rule, Machines: []int32{c}})
			}
		}
	}
	slices.SortFunc(lists, func(a, b model.List) int { return cmp.Compare(a.Machines[0], b.Machines[0]) })
	for _, running := range slices.Backward(m.Running) {
		l := &lists[slices.IndexFunc(lists, func(l model.List) bool { return slices.Contains(l.Machines, running.Machine) })]
		l.Operations = slices.Insert(l.Operations, 0, running.Operation)
	}
	return lists
}

// addWork puts each operation that no list holds into the one with the least work for each machine, and marks its job.
func addWork(m *model.Model, plan model.Plan, order []int32, ranks []int) (added []bool) {
	added = make([]bool, m.Jobs)
	listed, loads := make([]bool, len(m.Operations)), make([]float64, len(plan.Lists))
	note := func(i int, op int32) {
		listed[op] = true
		loads[i] += m.Means.Times[op] / float64(len(plan.Lists[i].Machines))
	}
	for i, l := range plan.Lists {
		for _, op := range l.Operations {
			note(i, op)
		}
	}
	for _, job := range order {
		for _, op := range m.Ahead(job) {
			if listed[op] {
				continue
			}
			lightest, least := 0, math.Inf(1)
			for i, l := range plan.Lists {
				if loads[i] < least && m.StageOf(l) == int(m.Operations[op].Stage) && m.MayDo(&l, op) {
					lightest, least = i, loads[i]
				}
			}
			l := &plan.Lists[lightest]
			waiting := m.Waiting(*l)
			place := nearestPlace(waiting, func(other int32) bool { return ranks[m.Operations[other].Job] <= ranks[job] })
			l.Operations, added[job] = slices.Insert(l.Operations, len(l.Operations)-len(waiting)+place, op), true
			note(lightest, op)
		}
	}
	return added
}

// nearestPlace returns the first place that leaves the fewest items on the wrong side, given which should go before it.
func nearestPlace(items []int32, goesBefore func(int32) bool) (place int) {
	right, most := 0, 0
	for i, item := range items {
		if !goesBefore(item) {
			right--
		} else if right++; right > most {
			place, most = i+1, right
		}
	}
	return place
}

func (p *Problem) isOneOrder(plan model.Plan) bool {
	return slices.Contains(p.Rules, model.Arrival) && plan.NotBefore == nil &&
		slices.EqualFunc(plan.Lists, p.Whole().Model.ListsOf(plan.Order, model.Arrival), model.List.Equal)
}

func (p *Problem) putFrozenFirst(plan model.Plan) {
	m := p.Whole().Model
	ranks := slices.Repeat([]int{len(p.Frozen)}, m.Jobs)
	for rank, job := range p.Frozen {
		ranks[job] = rank
	}
	for _, l := range plan.Lists {
		slices.SortStableFunc(m.Waiting(l), func(a, b int32) int { return ranks[m.Operations[a].Job] - ranks[m.Operations[b].Job] })
	}
}

// underRules replaces each list that the problem does not allow by lists that follow its timetable at mean times.
// If the lists could then wait for each other, all follow it. Those that could already have their timetable under priority.
func (p *Problem) underRules(plan model.Plan) model.Plan {
	m := p.Whole().Model
	p.putFrozenFirst(plan)
	runnable := plan
	if m.Circle(plan) != nil {
		runnable = plan.Clone()
		for i := range runnable.Lists {
			runnable.Lists[i].Rule = model.Priority
		}
	}
	table, given := placesIn(m, runnable), plan.Lists
	follow := func(l model.List) {
		slices.SortStableFunc(m.Waiting(l), func(a, b int32) int { return cmp.Compare(table.starts[a], table.starts[b]) })
	}
	plan.Lists = nil
	for _, l := range given {
		if !slices.Contains(p.Rules, l.Rule) {
			l.Rule = p.Rules[0]
			follow(l)
		}
		plan.Lists = append(plan.Lists, table.workable(m, l)...)
	}
	slices.SortFunc(plan.Lists, func(a, b model.List) int { return cmp.Compare(a.Machines[0], b.Machines[0]) })
	if p.putFrozenFirst(plan); m.Circle(plan) != nil {
		for _, l := range plan.Lists {
			follow(l)
		}
		p.putFrozenFirst(plan)
	}
	return plan
}

// Settle looks for better places for the added jobs in a plan from Update, and moves no other job.
func Settle(ctx context.Context, p Problem, updated model.Plan, added []bool) (model.Plan, error) {
	p.Plans = []model.Plan{updated}
	r, err := newRun(ctx, p)
	if err != nil {
		return model.Plan{}, err
	}
	var plan model.Plan
	r.Round(r.Moves().Child(settlingRound), 1, 1, func(_ int, s search.Stream) {
		a := r.newAnnealer(s, r.given[0])
		a.only = added
		plan, _ = a.anneal(trialCooling)
	})
	plan.NotBefore = updated.NotBefore
	return plan, nil
}
