package lists

import (
	"math"
	"slices"
	"sort"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// span is the stages from one up to another that a move has changed. It is empty for a move that came to nothing.
type span struct{ from, to int }

// The shares of the moves that change a rule or a planned wait, and of the others that go far or swap.
const ruleShare, holdShare, farShare, swapShare = 0.01, 0.4, 0.15, 0.3

// The shares of shiftWork among the moves that change the order of work, in a textbook shop and in a real one.
const shiftShare, realShiftShare = 0.25, 0.6

// move makes a random change to the plan.
func (a *annealer) move() span {
	switch chance := a.Rand.Float64(); {
	case a.only != nil:
	case len(a.rules) > 1 && !a.strictSuffices && chance < ruleShare:
		return a.changeRule()
	case a.holds && chance < holdShare:
		return a.changeHold()
	}
	if chance := a.Rand.Float64(); chance < shiftShare || chance < realShiftShare && a.Model.Uses.Has(model.RealShop) {
		return a.shiftWork()
	}
	return a.reorder()
}

func (a *annealer) listsAt(stage int) []model.List {
	return a.plan.Lists[a.stages[stage]:a.stages[stage+1]]
}

// reorder puts a job before or after another, or swaps the two, in a run of stages. A change at one stage alone seldom helps.
func (a *annealer) reorder() span {
	r, stages := a.Rand, a.Model.Stages
	stage := r.IntN(stages)
	lists := a.listsAt(stage)
	if len(lists) == 0 {
		return span{}
	}
	own := r.IntN(len(lists))
	operations := a.movable(lists[own])
	if len(operations) == 0 {
		return span{}
	}
	place, step := r.IntN(len(operations)), 1+r.IntN(3)
	op := operations[place]
	if a.only != nil && !a.only[a.Model.Operations[op].Job] {
		return span{}
	}
	if r.Float64() < farShare {
		step = 1 + r.IntN(len(operations))
	}
	earlier := r.IntN(2) == 0
	if other := r.IntN(len(lists)); other != own && a.Model.MayDo(&lists[other], op) {
		// The job goes to another machine, at about the same time.
		operations, step = a.movable(lists[other]), step-1
		place = sort.Search(len(operations), func(i int) bool { return a.meanStarts[operations[i]] >= a.meanStarts[op] })
		if len(operations) == 0 {
			lists[own].Operations = slices.DeleteFunc(lists[own].Operations, func(o int32) bool { return o == op })
			lists[other].Operations = append(lists[other].Operations, op)
			return span{stage, stage + 1}
		}
	}
	if earlier {
		step = -step
	}
	target := operations[min(max(place+step, 0), len(operations)-1)]
	if target == op {
		return span{}
	}
	x, y, swap := a.Model.Operations[op].Job, a.Model.Operations[target].Job, r.Float64() < swapShare && a.only == nil
	reaches := [...]span{
		{0, stages}, {0, stages}, {0, stage + 1}, {stage, stages}, {stage, min(stage+2+r.IntN(2), stages)}, {stage, stage + 1},
	}
	reach := reaches[r.IntN(len(reaches))]
	for k := reach.from; k < reach.to; k++ {
		a.reorderAt(k, x, y, earlier, swap, k == stage)
	}
	if reach.from == 0 {
		// The order gives the positions that the importance measures ask for.
		shift(a.plan.Order, slices.Index(a.plan.Order, x), slices.Index(a.plan.Order, y), earlier, swap)
	}
	return reach
}

// reorderAt puts job x just before or after job y at one stage, or swaps them. It leaves them
// if they stand that way round already. Only a swap, or the move's own stage, changes a job's machine.
func (a *annealer) reorderAt(stage int, x, y int32, earlier, swap, own bool) {
	xs, i := a.find(x, stage)
	ys, k := a.find(y, stage)
	switch {
	case xs == nil || ys == nil:
	case xs == ys:
		shift(xs.Operations, i, k, earlier, swap)
	case !a.Model.MayDo(ys, xs.Operations[i]) || swap && !a.Model.MayDo(xs, ys.Operations[k]):
	case swap:
		xs.Operations[i], ys.Operations[k] = ys.Operations[k], xs.Operations[i]
	case own || a.Rand.IntN(2) == 0:
		if !earlier {
			k++
		}
		ys.Operations = slices.Insert(ys.Operations, k, xs.Operations[i])
		xs.Operations = slices.Delete(xs.Operations, i, i+1)
	}
}

// shift moves item i to place k, or swaps the two, if that is the way that it is to go.
func shift(items []int32, i, k int, earlier, swap bool) {
	switch item := items[i]; {
	case earlier != (k < i):
	case swap:
		items[i], items[k] = items[k], item
	case earlier:
		copy(items[k+1:], items[k:i])
		items[k] = item
	default:
		copy(items[i:], items[i+1:k+1])
		items[k] = item
	}
}

// find returns the list of a job's first visit to a stage and its place there, or nil if it has nothing there to move.
func (a *annealer) find(job int32, stage int) (*model.List, int) {
	if op := a.Model.OperationAt(job, stage); op >= 0 && !a.Model.IsRunning(op) {
		return a.locate(op)
	}
	return nil, 0
}

// changeRule gives a list another rule and, but for some lists that become priority, the order in which its jobs start.
func (a *annealer) changeRule() span {
	l := &a.plan.Lists[a.Rand.IntN(len(a.plan.Lists))]
	changed := *l
	changed.Rule = a.rules[a.Rand.IntN(len(a.rules))]
	// From a late start the releases may have passed, and the first stage's rule then seems not to matter. From an earlier one it does.
	hidden := a.Start > 0 && a.Model.StageOf(*l) == 0
	unworkable := a.Model.LooksAhead(changed) || a.Model.Uses.Has(model.RealShop) && a.Model.SetsUpBlindly(changed)
	if changed.Rule == l.Rule || unworkable || hidden {
		return span{}
	}
	l.Rule = changed.Rule
	if l.Rule != model.Priority || a.Rand.IntN(2) == 0 {
		a.sortByStart(*l, a.meanStarts)
	}
	stage := a.Model.StageOf(*l)
	return span{stage, stage + 1}
}

// followStarts sorts the lists of one stage by mean start, which undoes the drift of jobs that never meet.
func (a *annealer) followStarts() span {
	stage := a.Rand.IntN(a.Model.Stages)
	for _, l := range a.listsAt(stage) {
		a.sortByStart(l, a.meanStarts)
	}
	return span{stage, stage + 1}
}

// changeHold changes how long a job's last operation is held back. The wait goes, or shifts, or is such that
// the job, or one of those that follow it without a break, ends when it is due.
func (a *annealer) changeHold() span {
	m, r, holds := a.Model, a.Rand, a.plan.NotBefore
	route := m.Ahead(int32(r.IntN(m.Jobs)))
	if len(route) == 0 {
		return span{}
	}
	op := route[len(route)-1]
	stage := int(m.Operations[op].Stage)
	l, place := a.locate(op)
	machine := m.Machines[l.Machines[0]]
	timeOf := func(op int32) float64 {
		factor, _ := m.Operations[op].FactorOn(l.Machines[0])
		return factor * m.Means.Times[op]
	}
	switch kind := r.IntN(6); {
	case kind == 0:
		holds[op] = 0
	case kind == 1 && holds[op] > 0 || kind == 2 && holds[op] > 0 && a.Banks.Sampled != nil:
		holds[op] = max(holds[op]+m.Means.Times[op]*r.NormFloat64()/4, 0)
	default:
		following := l.Operations[place:min(place+1+r.IntN(2)*r.IntN(6), len(l.Operations))]
		last := following[len(following)-1]
		// Until the end, the hold is in the machine's working time.
		hold := machine.Hours.Working(max(m.Due[m.Operations[last].Job]-a.timeAfter(last), 0)) - timeOf(last)
		for i, other := range following[:len(following)-1] {
			time := timeOf(other)
			if setups := m.Setups[stage]; setups != nil {
				time += setups.Mean(m.Operations[other].Job, m.Operations[following[i+1]].Job)
			}
			hold, holds[following[i+1]] = hold-time/float64(len(l.Machines)), 0
		}
		if setups := m.Setups[stage]; math.IsInf(hold, 1) {
			hold = 0
		} else if setups != nil && (setups.NeedJob || l.Rule == model.Priority) {
			before := machine.Last
			if place > 0 {
				before = m.Operations[l.Operations[place-1]].Job
			}
			hold -= setups.Mean(before, m.Operations[op].Job)
		}
		holds[op] = machine.Hours.Finish(max(hold, 0))
	}
	return span{stage, stage + 1}
}

// timeAfter returns the mean time of the waits that follow an operation.
func (a *annealer) timeAfter(op int32) (time float64) {
	m := a.Model
	route := m.Routes[m.Operations[op].Job]
	for i := slices.Index(route, op) + 1; i < len(route) && m.Operations[route[i]].Wait; i++ {
		time += m.Means.Times[route[i]]
	}
	return time
}
