package lists

import (
	"slices"
	"sort"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// shiftWork moves one operation within its list or to another machine's, and takes other operations of its job along in
// time. Unlike reorder it needs no second job whose lists are the same, so it suits unlike machines and routes.
func (a *annealer) shiftWork() span {
	m, r := a.Model, a.Rand
	job := int32(r.IntN(m.Jobs))
	route := m.Ahead(job)
	if len(route) == 0 || a.frozen[job] || a.only != nil && !a.only[job] {
		return span{}
	}
	step := r.IntN(len(route))
	op, earlier := route[step], r.IntN(2) == 0
	own, from := a.locate(op)
	to, place, distance := own, from, 1+r.IntN(3)
	if machines := m.Operations[op].Machines; r.IntN(2) == 0 {
		to = &a.plan.Lists[a.listOf[machines[r.IntN(len(machines))]]]
	}
	own.Operations = slices.Delete(own.Operations, from, from+1)
	movable := a.movable(*to)
	first := len(to.Operations) - len(movable)
	if to != own {
		distance--
		place = first + sort.Search(len(movable), func(i int) bool { return a.meanStarts[movable[i]] >= a.meanStarts[op] })
	}
	if r.Float64() < farShare {
		distance = 1 + r.IntN(len(movable)+1)
	}
	if earlier {
		distance = -distance
	}
	place = min(max(place+distance, first), len(to.Operations))
	to.Operations = slices.Insert(to.Operations, place, op)
	if to == own && place == from {
		return span{}
	}

	// The operation is to start about when the one does that it has passed last.
	passed, shift := place-1, 0.0
	if earlier {
		passed = place + 1
	}
	if passed >= first && passed < len(to.Operations) {
		other := to.Operations[passed]
		shift = a.meanStarts[other] - a.meanStarts[op]
		if to != own && a.only == nil && r.Float64() < swapShare && m.MayDo(own, other) {
			to.Operations, own.Operations = slices.Delete(to.Operations, passed, passed+1), slices.Insert(own.Operations, from, other)
		}
	}
	stage := int(m.Operations[op].Stage)
	if shift == 0 || earlier != (shift < 0) {
		return span{stage, stage + 1}
	}
	return a.takeAlong(route, step, shift)
}

// takeAlong moves the other operations of a route, after the one at that step has moved by so much. Those before
// it, and those after it, either move by as much, or only as far as keeps them on their side of it.
func (a *annealer) takeAlong(route []int32, step int, shift float64) span {
	stage, earlier := int(a.Model.Operations[route[step]].Stage), shift < 0
	changed, sides := span{stage, stage + 1}, a.Rand.IntN(4)
	for n := range route {
		// The operation that leads the way moves first, so that it does not hold up the others in its list.
		i := n
		if !earlier {
			i = len(route) - 1 - n
		}
		start := a.meanStarts[route[step]] + shift
		switch {
		case i < step && sides&1 != 0, i > step && sides&2 != 0:
			start = a.meanStarts[route[i]] + shift
		case i == step || earlier != (i < step):
			continue
		}
		if a.slide(route[i], start, earlier) {
			k := int(a.Model.Operations[route[i]].Stage)
			changed = span{min(changed.from, k), max(changed.to, k+1)}
		}
	}
	return changed
}

// slide moves an operation one way in its list, past those of other jobs that start on the wrong side of a time.
func (a *annealer) slide(op int32, start float64, earlier bool) (moved bool) {
	l, from := a.locate(op)
	first, direction, place := len(l.Operations)-len(a.movable(*l)), 1, from
	if earlier {
		direction = -1
	}
	for next := place + direction; next >= first && next < len(l.Operations); place, next = next, next+direction {
		other := l.Operations[next]
		if float64(direction)*(a.meanStarts[other]-start) > 0 || a.Model.Operations[other].Job == a.Model.Operations[op].Job {
			break
		}
		l.Operations[place], l.Operations[next] = other, op
	}
	return place != from
}

// locate returns the list that holds an operation, and its place there.
func (a *annealer) locate(op int32) (*model.List, int) {
	lists := a.listsAt(int(a.Model.Operations[op].Stage))
	for i := range lists {
		if place := slices.Index(lists[i].Operations, op); place >= 0 {
			return &lists[i], place
		}
	}
	return nil, 0
}
