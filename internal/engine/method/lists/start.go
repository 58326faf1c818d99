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
	return plans
}

// following returns a plan under one rule whose lists are in the order of a timetable's starts.
// Where strict lists would have to look ahead, each machine gets a list of its own.
func (r *run) following(slots []timetable.Slot, rule model.Rule) model.Plan {
	m, plan := r.Model, model.Plan{Order: r.from}
	starts, machines := make([]float64, len(m.Operations)), make([]int, len(m.Operations))
	for _, slot := range slots {
		op := m.OperationAt(int32(slot.Job), slot.Stage)
		starts[op], machines[op] = slot.Start-slot.Setup, slot.Machine
	}
	for _, l := range m.ListsOf(r.from, rule) {
		r.sortByStart(l, starts)
		if !m.LooksAhead(l) {
			plan.Lists = append(plan.Lists, l)
			continue
		}
		for _, c := range l.Machines {
			elsewhere := func(op int32) bool { return machines[op] != m.Machines[c].Number }
			own := slices.DeleteFunc(slices.Clone(l.Operations), elsewhere)
			plan.Lists = append(plan.Lists, model.List{Rule: rule, Machines: []int32{c}, Operations: own})
		}
	}
	return plan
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
