package lists

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// starts returns a plan of each kind that the rules allow, all near the timetable of the order.
func (r *run) starts() (plans []model.Plan) {
	m := r.Model
	allows := func(rule model.Rule) bool { return slices.Contains(r.rules, rule) }
	if allows(model.Strict) {
		plans = append(plans, r.bestStart(model.Strict))
	}
	if allows(model.Priority) && !r.strictSuffices {
		plans = append(plans, r.bestStart(model.Priority))
	}
	// Only under arrival can a setup be done ahead by whichever machine turns out to be free.
	if allows(model.Arrival) && !r.strictSuffices && m.Uses.Has(model.SetupTimes) && !m.Uses.Has(model.RealShop) {
		plans = append(plans, model.Plan{Order: r.from, Lists: m.ListsOf(r.from, model.Arrival)})
	}
	for i := range plans {
		if r.holds {
			plans[i].NotBefore = make([]float64, len(m.Operations))
		}
	}
	return slices.Concat(r.given, plans)
}

// bestStart returns a plan under one rule that follows the order. In a real shop the
// search for that order is slow and gets little time, so some simple orders compete with it.
func (r *run) bestStart(rule model.Rule) model.Plan {
	m := r.Model
	best := r.following(model.Plan{Order: r.from}, rule)
	if !m.Uses.Has(model.RealShop) || r.Stopped() {
		return best
	}
	const blocks = 2
	scorer := score.NewLists(r.Banks, best, r.Objectives, r.weights, new(float64))
	scorer.Use(0, min(blocks, r.Blocks))
	least := scorer.Keep(best)
	for _, key := range []func(job int32) float64{
		func(int32) float64 { return 0 },
		func(job int32) float64 { return m.Due[job] },
		func(job int32) float64 { return m.Due[job] - m.Work(int(job)) },
		func(job int32) float64 { return m.Work(int(job)) / m.Weight[job] },
		func(job int32) float64 { return -m.Work(int(job)) },
	} {
		order := slices.Clone(r.from)
		slices.SortStableFunc(order[len(r.Frozen):], func(a, b int32) int { return cmp.Compare(key(a), key(b)) })
		order = m.Possible(order)
		plan := r.following(model.Plan{Order: order, Lists: m.ListsOf(order, model.Priority)}, rule)
		if _, kept := scorer.Try(plan, 0, 0); kept && scorer.Goal() < least {
			best, least = plan, scorer.Goal()
		}
	}
	return best
}

// startFrom gives a plan of the shop its lists, and its planned waits in the run's times if they can pay.
func (r *run) startFrom(plan model.Plan, place func(float64) float64) model.Plan {
	holds := plan.NotBefore
	plan.NotBefore = nil
	plan = r.Model.WithLists(plan)
	if r.holds {
		plan.NotBefore = make([]float64, len(r.Model.Operations))
		for op, hold := range holds {
			plan.NotBefore[op] = max(place(hold), 0)
		}
	}
	return plan
}

// following returns a plan under one rule whose lists are in the order of another plan's starts. Where the
// rules allow, a list stays strict if the lanes could not run it otherwise.
func (r *run) following(other model.Plan, rule model.Rule) model.Plan {
	m := r.Model
	plan, table := model.Plan{Order: other.Order}, placesIn(m, other)
	mayBeStrict := m.Uses.Has(model.BackFlow) && slices.Contains(r.rules, model.Strict)
	for _, l := range m.ListsOf(other.Order, rule) {
		r.sortByStart(l, table.starts)
		if mayBeStrict {
			l.Rule = model.Strict
		}
		for _, own := range table.byKind(m, l) {
			plan.Lists = append(plan.Lists, table.workable(m, own)...)
		}
	}
	slices.SortFunc(plan.Lists, func(a, b model.List) int { return cmp.Compare(a.Machines[0], b.Machines[0]) })
	for i := 0; mayBeStrict && rule != model.Strict && i < len(plan.Lists); i++ {
		if plan.Lists[i].Rule = rule; !score.InLanes(r.Source, plan) {
			plan.Lists[i].Rule = model.Strict
		}
	}
	return plan
}

// places gives, by operation, when a timetable begins it, and the number of its machine.
type places struct {
	// starts is when the setup begins. Where work flows back it is a rank, by which no strict lists wait for each other.
	starts   []float64
	machines []int
}

func placesIn(m *model.Model, plan model.Plan) places {
	p, slots := places{make([]float64, len(m.Operations)), make([]int, len(m.Operations))}, timetable.NominalPlan(m, plan, 0).Slots
	if m.Uses.Has(model.BackFlow) {
		ranks := make([]int, m.Jobs)
		for rank, job := range m.Possible(plan.Order) {
			ranks[job] = rank
		}
		slices.SortFunc(slots, func(a, b timetable.Slot) int {
			return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End), ranks[a.Job]-ranks[b.Job], int(a.Operation-b.Operation))
		})
	}
	for i, slot := range slots {
		p.starts[slot.Operation], p.machines[slot.Operation] = slot.Start-slot.Setup, slot.Machine
		if m.Uses.Has(model.BackFlow) {
			p.starts[slot.Operation] = float64(i)
		}
	}
	return p
}

// workable returns the list itself or, where it would have to look ahead, one for each of its machines.
func (p places) workable(m *model.Model, l model.List) []model.List {
	if !m.LooksAhead(l) {
		return []model.List{l}
	}
	return p.split(m, l, func(machine int32) int32 { return machine })
}

// byKind returns a list for each kind of machine in the list.
func (p places) byKind(m *model.Model, l model.List) []model.List { return p.split(m, l, m.KindOf) }

// split returns a list for each group of the list's machines, with the operations that they do in the timetable.
func (p places) split(m *model.Model, l model.List, groupOf func(machine int32) int32) (lists []model.List) {
	byNumber, byGroup := map[int]int{}, map[int32]int{}
	for _, c := range l.Machines {
		i, known := byGroup[groupOf(c)]
		if !known {
			i, byGroup[groupOf(c)], lists = len(lists), len(lists), append(lists, model.List{Rule: l.Rule})
		}
		lists[i].Machines, byNumber[m.Machines[c].Number] = append(lists[i].Machines, c), i
	}
	for _, op := range l.Operations {
		own := &lists[byNumber[p.machines[op]]]
		own.Operations = append(own.Operations, op)
	}
	return lists
}

// movable returns the operations of a list that are neither under way nor frozen, which are its last.
func (r *run) movable(l model.List) []int32 {
	operations := r.Model.Waiting(l)
	for len(operations) > 0 && r.frozen[r.Model.Operations[operations[0]].Job] {
		operations = operations[1:]
	}
	return operations
}

func (r *run) sortByStart(l model.List, starts []float64) {
	slices.SortStableFunc(r.movable(l), func(a, b int32) int { return cmp.Compare(starts[a], starts[b]) })
}
