package shoptest

import (
	"iter"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// StrictPlans yields every plan that can be worked with a strict list for each machine, or is nil if there
// may be more than so many. At fixed times one of them has the least makespan. The plans share their lists.
func StrictPlans(m *model.Model, most int) iter.Seq[model.Plan] {
	var operations []int32
	count := 1
	for _, l := range m.ListsOf(m.Listed(), model.Strict) {
		for i, op := range m.Waiting(l) {
			operations, count = append(operations, op), count*(len(m.Operations[op].Machines)+i)
			if count > most {
				return nil
			}
		}
	}
	return func(yield func(model.Plan) bool) {
		p := model.Plan{Order: m.Listed()}
		for c := range int32(len(m.Machines)) {
			p.Lists = append(p.Lists, model.List{Rule: model.Strict, Machines: []int32{c}})
		}
		for _, running := range m.Running {
			p.Lists[running.Machine].Operations = []int32{running.Operation}
		}
		insertAll(m, p, operations, yield)
	}
}

// insertAll tries every way to put the operations into the plan's lists, until yield returns false.
func insertAll(m *model.Model, p model.Plan, left []int32, yield func(model.Plan) bool) bool {
	if len(left) == 0 {
		return m.Circle(p) != nil || yield(p)
	}
	for _, c := range m.Operations[left[0]].Machines {
		l := p.Lists[c]
		for place := len(l.Operations) - len(m.Waiting(l)); place <= len(l.Operations); place++ {
			p.Lists[c].Operations = slices.Insert(slices.Clone(l.Operations), place, left[0])
			if !insertAll(m, p, left[1:], yield) {
				return false
			}
		}
		p.Lists[c] = l
	}
	return true
}
