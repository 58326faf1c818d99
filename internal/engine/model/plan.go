package model

import (
	"errors"
	"fmt"
	"slices"
)

// Rule says which job of its list a free machine takes.
type Rule uint8

// The rules, from the one that is simplest to follow.
const (
	// Arrival takes the job that came first, ties in list order.
	Arrival Rule = iota
	// Strict takes the next job of the list, and waits for it.
	Strict
	// Priority takes the waiting job that stands earliest in the list. A setup begins only then.
	Priority
)

// List is the work of one machine, or of several machines of one stage.
type List struct {
	Rule Rule
	// Machines are in rising order. No machine is in two lists.
	Machines []int32
	// Operations are in list order. Those that are under way come first, and take no part in the rule.
	Operations []int32
}

// Equal says that two lists are the same.
func (l List) Equal(other List) bool {
	return l.Rule == other.Rule && slices.Equal(l.Machines, other.Machines) && slices.Equal(l.Operations, other.Operations)
}

// Plan says how a model's jobs are to be done. It is not changed once it has been handed on.
type Plan struct {
	// Order holds the jobs. Without Lists it is the whole plan: the first stage follows it
	// strictly, and the others take jobs as they arrive, ties in that order. With Lists
	// it only gives each job its position, which the importance measures ask for.
	Order []int32
	// Lists are in the order of their stages. Each operation on a route is in exactly one.
	Lists []List
	// NotBefore gives, by operation, a time before which its job does not count as having arrived.
	// It is nil where there is no such time, and always without Lists.
	NotBefore []float64
}

// HasLists says that the plan is more than its order.
func (p Plan) HasLists() bool { return p.Lists != nil }

// PlansOf returns the plans that are those orders and no more.
func PlansOf(orders [][]int32) []Plan {
	plans := make([]Plan, len(orders))
	for i, order := range orders {
		plans[i].Order = order
	}
	return plans
}

// Clone returns a plan that shares nothing with p.
func (p Plan) Clone() Plan {
	p.Order, p.Lists, p.NotBefore = slices.Clone(p.Order), slices.Clone(p.Lists), slices.Clone(p.NotBefore)
	for i, l := range p.Lists {
		p.Lists[i].Machines, p.Lists[i].Operations = slices.Clone(l.Machines), slices.Clone(l.Operations)
	}
	return p
}

// CheckLists says what a plan's lists lack of being lists for the model, if anything.
func (m *Model) CheckLists(p Plan) error {
	listed, used := make([]int, len(m.Operations)), make([]int, len(m.Machines))
	for i, l := range p.Lists {
		if len(l.Machines) == 0 || !slices.IsSorted(l.Machines) || i > 0 && m.StageOf(l) < m.StageOf(p.Lists[i-1]) {
			return fmt.Errorf("list %d has no machines, or is out of order", i)
		}
		for _, c := range l.Machines {
			used[c]++
		}
		for _, op := range m.Waiting(l) {
			listed[op]++
			if m.IsRunning(op) || !m.MayDo(&l, op) {
				return fmt.Errorf("list %d cannot take operation %d", i, op)
			}
		}
		for _, r := range m.Running {
			if slices.Contains(l.Machines, r.Machine) != slices.Contains(l.Operations, r.Operation) {
				return fmt.Errorf("running operation %d is not in the list of its machine alone", r.Operation)
			}
		}
	}
	notOnce := func(count int) bool { return count != 1 }
	for job := range m.Jobs {
		if slices.ContainsFunc(m.Ahead(int32(job)), func(op int32) bool { return notOnce(listed[op]) }) {
			return fmt.Errorf("an operation of job %d is not in exactly one list", job)
		}
	}
	if slices.ContainsFunc(used, notOnce) {
		return errors.New("a machine is not in exactly one list")
	}
	if circle := m.Circle(p); circle != nil {
		return fmt.Errorf("the operations %v wait for each other", circle)
	}
	return nil
}

// WithLists returns the plan with the lists that its order stands for, if it has none of its own.
func (m *Model) WithLists(p Plan) Plan {
	if !p.HasLists() {
		p.Lists = m.ListsOf(p.Order, Arrival)
	}
	return p
}

// ListsOf returns a list for each stage that has machines, with all of them and the jobs in that order. All have the
// rule, but under Arrival the first is Strict, as in a plan without lists, unless work can flow back to it.
func (m *Model) ListsOf(order []int32, rule Rule) []List {
	lists := make([]List, m.Stages)
	for c, machine := range m.Machines {
		l := &lists[machine.Stage]
		l.Rule, l.Machines = rule, append(l.Machines, int32(c))
	}
	for _, r := range m.Running {
		l := &lists[m.Machines[r.Machine].Stage]
		l.Operations = append(l.Operations, r.Operation)
	}
	for _, job := range order {
		for _, op := range m.Ahead(job) {
			l := &lists[m.Operations[op].Stage]
			l.Operations = append(l.Operations, op)
		}
	}
	lists = slices.DeleteFunc(lists, func(l List) bool { return l.Machines == nil })
	if rule == Arrival && !m.Uses.Has(BackFlow) {
		lists[0].Rule = Strict
	}
	return lists
}

// Ahead returns the operations of a job's route that need a machine, and have not begun at time 0.
func (m *Model) Ahead(job int32) []int32 { return m.ahead[job] }

// Waiting returns the operations of a list that have not begun at time 0.
func (m *Model) Waiting(l List) []int32 {
	operations := l.Operations
	for len(operations) > 0 && m.IsRunning(operations[0]) {
		operations = operations[1:]
	}
	return operations
}

// StageOf returns the stage of a list.
func (m *Model) StageOf(l List) int { return m.Machines[l.Machines[0]].Stage }

// LooksAhead says that the list can be worked only by one who knows the future. It hands out machines
// before their jobs arrive, and yet each job is to get the best among those that are free by then.
func (m *Model) LooksAhead(l List) bool {
	return l.Rule == Strict && len(l.Machines) > 1 && (m.Setups[m.StageOf(l)] != nil || !m.Alike(l))
}

// SetsUpBlindly says that the list's setups count as done ahead, for whichever job turns out to come first.
func (m *Model) SetsUpBlindly(l List) bool {
	setups := m.Setups[m.StageOf(l)]
	return l.Rule == Arrival && setups != nil && !setups.NeedJob
}

// Alike says that the list's machines are all of one kind.
func (m *Model) Alike(l List) bool {
	return !slices.ContainsFunc(l.Machines[1:], func(c int32) bool { return m.KindOf(c) != m.KindOf(l.Machines[0]) })
}

// MayDo says that some machine of the list may do the operation.
func (m *Model) MayDo(l *List, operation int32) bool {
	return slices.ContainsFunc(l.Machines, func(c int32) bool {
		_, able := m.Operations[operation].FactorOn(c)
		return able
	})
}
