package score

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

// turn is some operations of one list whose jobs' arrivals are all known by then. Where
// work flows one way, each list has one turn. Otherwise a strict list may have many.
type turn struct {
	rule  model.Rule
	stage int
	hours *model.Hours
	// rows holds the row of each operation's time on these machines.
	operations, rows, machines []int32
	// place is where the list's machines stand among those of all lists.
	place int
	// first and last say which of its list's turns it is.
	first, last bool
	// asIdle says that the machines stand side by side in the model, and as the kernel takes them.
	asIdle bool
	// starts lists the jobs that need wait for no other after it.
	starts []int32
}

// turns puts the work of a plan's lists in an order in which the lanes can do it.
type turns struct {
	shop *model.Model
	rows *scenario.Rows
	// busy says that some machines are free later than others.
	busy bool
	// waitsAfter is by operation, and firstWaits by job.
	waitsAfter, firstWaits [][]int32
	// followers lists, for each job, those that come after it.
	followers [][]int32
	// opening lists the jobs that have something to wait for before their first list, though not for any list.
	opening []int32

	// ahead and awaited give each job's operations that have had no turn, and the number of jobs that it still waits for.
	ahead   [][]int32
	awaited []int
	// awaitedAtFirst is awaited after the opening.
	awaitedAtFirst []int
}

// schedule is the turns of one plan.
type schedule struct {
	turns []turn
	// whole holds each list that has work as one turn, and numbers is the room for the turns' rows and starts.
	whole   []turn
	numbers []int32
}

func newTurns(src *scenario.Source) *turns {
	m := src.Model
	w := &turns{
		shop: m, rows: src.Rows(), busy: m.Uses.Has(model.BusyMachines | model.RunningJobs),
		waitsAfter: make([][]int32, len(m.Operations)), firstWaits: make([][]int32, m.Jobs), followers: make([][]int32, m.Jobs),
		ahead: make([][]int32, m.Jobs), awaited: make([]int, m.Jobs),
	}
	for job, route := range m.Routes {
		waits := &w.firstWaits[job]
		for _, op := range route {
			if m.Operations[op].Wait {
				*waits = append(*waits, op)
			} else {
				waits = &w.waitsAfter[op]
			}
		}
		w.ahead[job] = m.Ahead(int32(job))
	}
	for job, earlier := range m.After {
		w.awaited[job] = len(earlier)
		for _, before := range earlier {
			w.followers[before] = append(w.followers[before], int32(job))
		}
	}
	for job := range int32(m.Jobs) {
		if len(m.Predecessors(job)) == 0 {
			if w.firstWaits[job] != nil {
				w.opening = append(w.opening, job)
			}
			w.opening = w.handOn(w.opening, job)
		}
	}
	w.awaitedAtFirst = slices.Clone(w.awaited)
	return w
}

// handOn appends the jobs that can start once this one has come so far.
func (w *turns) handOn(starts []int32, job int32) []int32 {
	for i := 0; len(w.ahead[job]) == 0 && i < len(w.followers[job]); i++ {
		follower := w.followers[job][i]
		if w.awaited[follower]--; w.awaited[follower] == 0 {
			starts = w.handOn(append(starts, follower), follower)
		}
	}
	return starts
}

// InLanes says that the vector loops take a plan. They do not take a list of unlike machines, the rule arrival on
// machines with hours, lists that wait for each other, or a list that is not strict and whose work comes back to it.
func InLanes(src *scenario.Source, p model.Plan) bool {
	return src.Model.Uses.Within(model.TextbookShop) || newTurns(src).plan(new(schedule), p)
}

// plan fills in a plan's schedule, and says whether it has one.
func (w *turns) plan(s *schedule, p model.Plan) bool {
	m, place := w.shop, 0
	p = m.WithLists(p)
	s.whole, s.numbers = s.whole[:0], slices.Grow(s.numbers[:0], len(m.Operations)+m.Jobs)
	for i := range p.Lists {
		l := &p.Lists[i]
		first, last, operations := l.Machines[0], l.Machines[len(l.Machines)-1], m.Waiting(*l)
		if len(operations) == 0 {
			continue
		}
		t := turn{
			rule: l.Rule, stage: m.Machines[first].Stage, hours: m.Machines[first].Hours, operations: operations, rows: operations,
			machines: l.Machines, place: place, first: true, last: true,
			asIdle: int(last-first) < len(l.Machines) && (!w.busy || len(operations) == len(l.Operations) && first == last),
		}
		// Where all jobs are there from the start, every rule takes them in list order.
		if t.stage == 0 && p.NotBefore == nil && !m.Uses.Has(model.Releases|model.Waits|model.BackFlow) {
			t.rule = model.Strict
		}
		if m.Uses.Has(model.RealShop) && !w.fit(s, &t, l) {
			return false
		}
		s.whole, place = append(s.whole, t), place+len(l.Machines)
	}
	if !m.Uses.Has(model.BackFlow) {
		s.turns = s.whole
		return true
	}
	return w.interleave(s)
}

// fit gives a list's turn its rows, and says whether the loops can serve it.
func (w *turns) fit(s *schedule, t *turn, l *model.List) bool {
	// In working time, all jobs that come while the machines are closed would tie. And where work flows
	// back, a strict list hands out its machines before it knows when their jobs come, as the loops cannot.
	if m := w.shop; !m.Alike(*l) || t.rule == model.Arrival && t.hours != nil || m.Uses.Has(model.BackFlow) && m.LooksAhead(*l) {
		return false
	}
	if len(w.rows.Scaled) > 0 {
		from := len(s.numbers)
		for _, op := range t.operations {
			s.numbers = append(s.numbers, w.rows.On(op, t.machines[0]))
		}
		t.rows = s.numbers[from:]
	}
	return true
}

// interleave goes round the lists, and gives each a turn with as much as it can do.
func (w *turns) interleave(s *schedule) bool {
	m := w.shop
	for job := range w.ahead {
		w.ahead[job] = m.Ahead(int32(job))
	}
	copy(w.awaited, w.awaitedAtFirst)
	s.turns = s.turns[:0]
	for open := s.whole; len(open) > 0; {
		before, left := len(s.turns), open[:0]
		for i := range open {
			rest := &open[i]
			count := 0
			for count < len(rest.operations) && w.isNext(rest.operations[count]) {
				count++
			}
			if count == len(rest.operations) || count > 0 && rest.rule == model.Strict {
				w.take(s, rest, count)
			}
			if len(rest.operations) > 0 {
				left = append(left, *rest)
			}
		}
		if open = left; len(s.turns) == before {
			return false
		}
	}
	return true
}

func (w *turns) isNext(operation int32) bool {
	job := w.shop.Operations[operation].Job
	return w.ahead[job][0] == operation && w.awaited[job] == 0
}

// take makes a turn of so many operations from the rest of a list.
func (w *turns) take(s *schedule, rest *turn, count int) {
	s.turns = append(s.turns, *rest)
	t, from := &s.turns[len(s.turns)-1], len(s.numbers)
	t.operations, t.rows, t.last = rest.operations[:count], rest.rows[:count], count == len(rest.operations)
	rest.operations, rest.rows, rest.first = rest.operations[count:], rest.rows[count:], false
	for _, op := range t.operations {
		job := w.shop.Operations[op].Job
		w.ahead[job] = w.ahead[job][1:]
		s.numbers = w.handOn(s.numbers, job)
	}
	t.starts = s.numbers[from:]
}
