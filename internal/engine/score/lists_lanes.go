package score

import (
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

// listFeatures holds those under which plans with lists run in vector lanes.
const listFeatures = model.ParallelMachines | model.SkippedStages | model.RunningJobs |
	model.BusyMachines | model.Releases | model.SetupTimes

// listLanes hands a model's lists to the kernel, in ticks for the search or in float64 for the forecast.
type listLanes[T kernel.Time, V kernel.Row[T]] struct {
	shop      *model.Model
	listLoops *kernel.ListLoops[T, V]
	// setups is nil where the shop has none.
	setups *scenario.ListSetups[T]
	list   kernel.List[T, V]
	// ready holds when each job leaves the lists that have been served.
	ready []V
	// idle holds each machine as it is at the start, if no job is running on it. machines has room for any list's.
	idle, machines []kernel.Machine[V]
	// busy says that some machines are free later than others, and held that some entry has a hold.
	busy, held bool
}

func newListLanes[T kernel.Time, V kernel.Row[T]](m *model.Model, loops *kernel.ListLoops[T, V], setups *scenario.ListSetups[T],
) *listLanes[T, V] {
	e := &listLanes[T, V]{
		shop: m, listLoops: loops, setups: setups, ready: kernel.MakeRows[V](m.Jobs),
		busy: m.Uses.Has(model.BusyMachines | model.RunningJobs),
		idle: kernel.MakeRows[kernel.Machine[V]](len(m.Machines)), machines: kernel.MakeRows[kernel.Machine[V]](len(m.Machines)),
	}
	e.list.Entries, e.list.Ready = make([]kernel.Entry[T], len(m.Operations)), e.ready
	for i, op := range m.Operations {
		e.list.Entries[i].Job = op.Job
		if m.Setups[op.Stage] != nil {
			e.list.Entries[i].Class, e.list.Entries[i].Factor = e.classOf(op.Job, int(op.Stage)), setups.Places[i]
		}
	}
	return e
}

func (e *listLanes[T, V]) classOf(job int32, stage int) int32 {
	if setups := e.shop.Setups[stage]; setups != nil {
		return int32(setups.ClassOf(job))
	}
	return 0
}

// startAt holds every machine back until that time, and until it is free.
func (e *listLanes[T, V]) startAt(start T, free func(model.Machine) T) {
	e.list.Start = start
	for c, machine := range e.shop.Machines {
		var row V
		raise(&row, max(start, free(machine)))
		e.idle[c] = kernel.NewMachine[T](&row, e.classOf(model.NoJob, machine.Stage))
	}
}

// raise makes no lane earlier than a time.
func raise[T kernel.Time, V kernel.Row[T]](row *V, time T) {
	for lane := range len(*row) {
		(*row)[lane] = max((*row)[lane], time)
	}
}

// hold enters a plan's planned waits, and returns the number of entries that it has written.
func (e *listLanes[T, V]) hold(notBefore []float64, convert func(float64) T) int {
	if notBefore == nil && !e.held {
		return 0
	}
	e.held = notBefore != nil
	for op := range e.list.Entries {
		var hold T
		if e.held && notBefore[op] > 0 {
			hold = convert(notBefore[op])
		}
		e.list.Entries[op].Hold = [2]T{hold, hold}
	}
	return len(e.list.Entries)
}

// use sets the scenarios.
func (e *listLanes[T, V]) use(times []V, block int) {
	e.list.Times = times
	if e.setups != nil {
		e.list.Factors = e.setups.Factors(block)
	}
}

// laneList is a list that has work which has not begun.
type laneList[V any] struct {
	rule                 model.Rule
	stage                int
	operations, machines []int32
	// before is nil where the machines must be put together for each row of scenarios.
	before []kernel.Machine[V]
}

// prepare appends those of a plan's lists that have work.
func (e *listLanes[T, V]) prepare(prepared []laneList[V], p model.Plan) []laneList[V] {
	for i := range p.Lists {
		l := &p.Lists[i]
		first, last, operations := l.Machines[0], l.Machines[len(l.Machines)-1], e.shop.Waiting(*l)
		if len(operations) == 0 {
			continue
		}
		var before []kernel.Machine[V]
		if int(last-first) < len(l.Machines) && (!e.busy || len(operations) == len(l.Operations) && first == last) {
			before = e.idle[first : last+1]
		}
		// Where all jobs are there from the start, every rule takes them in list order.
		rule, stage := l.Rule, e.shop.Machines[first].Stage
		if stage == 0 && p.NotBefore == nil && !e.shop.Uses.Has(model.Releases) {
			rule = model.Strict
		}
		prepared = append(prepared, laneList[V]{rule, stage, operations, l.Machines, before})
	}
	return prepared
}

// serve passes the jobs in ready through a list. left gives, by job, when a running job leaves its machine.
func (e *listLanes[T, V]) serve(l *laneList[V], left []V) {
	k := &e.list
	k.Rule, k.Operations, k.Before = l.rule, l.operations, l.before
	if e.setups != nil {
		k.Changeovers = e.setups.Stages[l.stage]
	}
	if l.before == nil {
		k.Before = e.gather(l, left)
	}
	e.listLoops.Serve(k)
}

// gather returns a list's machines as they are at the start.
func (e *listLanes[T, V]) gather(l *laneList[V], left []V) []kernel.Machine[V] {
	machines := e.machines[:len(l.machines)]
	for i, c := range l.machines {
		machines[i] = e.idle[c]
		for _, r := range e.shop.Running {
			if r.Machine == c {
				machines[i] = kernel.NewMachine[T](&left[r.Job], e.classOf(r.Job, l.stage))
				raise(&machines[i].Free, e.list.Start)
			}
		}
	}
	for c := 1; e.busy && e.list.Means == nil && c < len(machines); c++ {
		for lane := range len(machines[c].Free) {
			for at := c; at > 0 && machines[at].Free[lane] < machines[at-1].Free[lane]; at-- {
				machines[at].Free[lane], machines[at-1].Free[lane] = machines[at-1].Free[lane], machines[at].Free[lane]
			}
		}
	}
	return machines
}
