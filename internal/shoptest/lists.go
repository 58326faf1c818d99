package shoptest

import (
	"math/rand/v2"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// Lists returns a random plan with lists: any split of each stage's machines, any rules and any orders that can be worked.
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
			var able []*model.List
			for i := range lists {
				if slices.ContainsFunc(m.Operations[op].Machines, func(c int32) bool { return owner[c] == &lists[i] }) {
					able = append(able, &lists[i])
				}
			}
			l := able[r.IntN(len(able))]
			l.Operations = append(l.Operations, op)
		}
		p.Lists = append(p.Lists, lists...)
	}
	if m.Circle(p) != nil {
		places := possiblePlaces(r, m)
		for _, l := range p.Lists {
			if l.Rule == model.Strict {
				slices.SortFunc(m.Waiting(l), func(a, b int32) int { return places[a] - places[b] })
			}
		}
	}
	if latest > 0 {
		p.NotBefore = make([]float64, len(m.Operations))
		for op := range p.NotBefore {
			if r.IntN(4) == 0 && !m.IsRunning(int32(op)) && !m.Operations[op].Wait {
				p.NotBefore[op] = latest * float64(r.IntN(11)) / 10
			}
		}
	}
	return p
}

// possiblePlaces returns each operation's place in a random order in which all could be done, one at a time.
func possiblePlaces(r *rand.Rand, m *model.Model) []int {
	places, left := make([]int, len(m.Operations)), slices.Clone(m.Routes)
	unfinished := func(job int32) bool { return len(left[job]) > 0 }
	for place := 0; ; place++ {
		ready := slices.DeleteFunc(m.Listed(), func(job int32) bool {
			return !unfinished(job) || m.After != nil && slices.ContainsFunc(m.After[job], unfinished)
		})
		if len(ready) == 0 {
			return places
		}
		job := ready[r.IntN(len(ready))]
		places[left[job][0]], left[job] = place, left[job][1:]
	}
}
