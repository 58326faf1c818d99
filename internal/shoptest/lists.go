package shoptest

import (
	"math/rand/v2"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// Lists returns a random plan with lists: any split of each stage's machines, any rules and any orders.
// If latest is above 0, some operations are held back, until a whole multiple of a tenth of it.
func Lists(r *rand.Rand, m *model.Model, latest float64) model.Plan {
	p := model.Plan{Order: Order(r, m.Jobs)}
	for _, stage := range m.ListsOf(p.Order, model.Strict) {
		lists := make([]model.List, 1+r.IntN(2)*r.IntN(len(stage.Machines)))
		owner := map[int32]*model.List{}
		for i, at := range r.Perm(len(stage.Machines)) {
			c, l := stage.Machines[at], &lists[i%len(lists)]
			owner[c], l.Rule, l.Machines = l, model.Rule(r.IntN(3)), append(l.Machines, c)
			slices.Sort(l.Machines)
		}
		for _, running := range m.Running {
			if l := owner[running.Machine]; l != nil {
				l.Operations = append(l.Operations, running.Operation)
			}
		}
		waiting := m.Waiting(stage)
		if r.IntN(3) > 0 {
			r.Shuffle(len(waiting), func(a, b int) { waiting[a], waiting[b] = waiting[b], waiting[a] })
		}
		for _, op := range waiting {
			l := &lists[r.IntN(len(lists))]
			l.Operations = append(l.Operations, op)
		}
		p.Lists = append(p.Lists, lists...)
	}
	if latest > 0 {
		p.NotBefore = make([]float64, len(m.Operations))
		for op := range p.NotBefore {
			if r.IntN(4) == 0 && !m.IsRunning(int32(op)) {
				p.NotBefore[op] = latest * float64(r.IntN(11)) / 10
			}
		}
	}
	return p
}
