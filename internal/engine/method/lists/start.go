package lists

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// starts returns a plan of each kind that the rules allow, all near the timetable of the order.
func (r *run) starts() (plans []model.Plan) {
	m := r.Model
	allows := func(rule model.Rule) bool { return slices.Contains(r.rules, rule) }
	slots := timetable.Nominal(m, r.from, 0).Slots
	if allows(model.Strict) {
		plans = append(plans, r.following(slots, model.Strict))
	}
	if allows(model.Priority) && !r.strictSuffices {
		plans = append(plans, r.following(slots, model.Priority))
	}
	// Only under arrival can a setup be done ahead by whichever machine turns out to be free.
	if allows(model.Arrival) && !r.strictSuffices && m.Uses.Has(model.SetupTimes) {
		plans = append(plans, model.Plan{Order: r.from, Lists: m.ListsOf(r.from, model.Arrival)})
	}
	for i := range plans {
		if r.holds {
			plans[i].NotBefore = make([]float64, len(m.Operations))
		}
	}
	return slices.Concat(r.given, plans)
}

// startFrom gives a plan of the shop its lists, and its planned waits in the run's times if they can pay.
func (r *run) startFrom(plan model.Plan, place func(float64) float64) model.Plan {
	holds := plan.NotBefore
	plan.NotBefore = nil
	if !plan.HasLists() {
		plan.Lists = r.Model.ListsOf(plan.Order, model.Arrival)
	}
	if r.holds {
		plan.NotBefore = make([]float64, len(r.Model.Operations))
		for op, hold := range holds {
			plan.NotBefore[op] = max(place(hold), 0)
		}
	}
	return plan
}

// following returns a plan under one rule whose lists are in the order of a timetable's starts.
func (r *run) following(slots []timetable.Slot, rule model.Rule) model.Plan {
	plan, table := model.Plan{Order: r.from}, placesIn(r.Model, slots)
	for _, l := range r.Model.ListsOf(r.from, rule) {
		r.sortByStart(l, table.starts)
		plan.Lists = append(plan.Lists, table.workable(r.Model, l)...)
	}
	return plan
}

// places gives, by operation, when a timetable begins its setup, and the number of its machine.
type places struct {
	starts   []float64
	machines []int
}

func placesIn(m *model.Model, slots []timetable.Slot) places {
	p := places{make([]float64, len(m.Operations)), make([]int, len(m.Operations))}
	for _, slot := range slots {
		op := m.OperationAt(int32(slot.Job), slot.Stage)
		p.starts[op], p.machines[op] = slot.Start-slot.Setup, slot.Machine
	}
	return p
}

// workable returns the list itself or, where it would have to look ahead, one for each of its machines.
func (p places) workable(m *model.Model, l model.List) (lists []model.List) {
	if !m.LooksAhead(l) {
		return []model.List{l}
	}
	for _, c := range l.Machines {
		elsewhere := func(op int32) bool { return p.machines[op] != m.Machines[c].Number }
		own := slices.DeleteFunc(slices.Clone(l.Operations), elsewhere)
		lists = append(lists, model.List{Rule: l.Rule, Machines: []int32{c}, Operations: own})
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
