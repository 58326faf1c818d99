package score

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

// listFeatures holds those under which plans with lists run in vector lanes.
const listFeatures = model.TextbookShop | model.RealShop

// laneTimes is what differs between ticks and float64.
type laneTimes[T kernel.Time, V kernel.Row[T]] interface {
	// Of converts a time of the model, and Working one of those into a machine's working time.
	Of(time float64) T
	Working(h *model.Hours, time T) T
	// ToWorking does the same for a row, and ToClock the reverse for the ends of work that took those times.
	ToWorking(h *model.Hours, row *V)
	ToClock(h *model.Hours, ends, times *V)
	Add(sum, times *V)
}

// listLanes hands a model's lists to the kernel, in ticks for the search or in float64 for the forecast.
// A list whose machines have hours runs in their working time.
type listLanes[T kernel.Time, V kernel.Row[T]] struct {
	*turns
	times     laneTimes[T, V]
	listLoops *kernel.ListLoops[T, V]
	// setups is nil where the shop has none.
	setups *scenario.ListSetups[T]
	list   kernel.List[T, V]
	// ready holds when each job leaves the lists that have been served.
	ready []V
	start T
	// idle holds each machine as it is at the start, if no job is running on it. machines has room for those of all lists.
	idle, machines []kernel.Machine[V]
	// holds is the plan's NotBefore.
	holds []float64
	// served, if set, is called when ready holds the ends of a turn's operations.
	served func(*turn)
}

func newListLanes[T kernel.Time, V kernel.Row[T]](src *scenario.Source, times laneTimes[T, V], loops *kernel.ListLoops[T, V],
	setups *scenario.ListSetups[T],
) *listLanes[T, V] {
	m := src.Model
	e := &listLanes[T, V]{
		turns: newTurns(src), times: times, listLoops: loops, setups: setups, ready: kernel.MakeRows[V](m.Jobs),
		idle: kernel.MakeRows[kernel.Machine[V]](len(m.Machines)), machines: kernel.MakeRows[kernel.Machine[V]](len(m.Machines)),
	}
	e.list.Entries, e.list.Ready = make([]kernel.Entry[T], e.rows.Count()), e.ready
	for row := range e.list.Entries {
		if id, entry := e.rows.Operation(int32(row)), &e.list.Entries[row]; id >= 0 {
			op := &m.Operations[id]
			if entry.Job = op.Job; m.Setups[op.Stage] != nil {
				entry.Class, entry.Factor = e.classOf(op.Job, int(op.Stage)), setups.Places[id]
			}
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

// startAt holds back all work that has not begun until that time.
func (e *listLanes[T, V]) startAt(start float64) {
	e.start = e.times.Of(start)
	for c, machine := range e.shop.Machines {
		var row V
		raise(&row, e.times.Working(machine.Hours, max(e.start, e.times.Of(machine.Free))))
		e.idle[c] = kernel.NewMachine[T](&row, e.classOf(machine.Last, machine.Stage))
	}
}

// raise makes no lane earlier than a time.
func raise[T kernel.Time, V kernel.Row[T]](row *V, time T) {
	for lane := range len(*row) {
		(*row)[lane] = max((*row)[lane], time)
	}
}

// hold enters a plan's planned waits, and returns the number of entries that it has written.
// Where machines have hours, serve applies them instead.
func (e *listLanes[T, V]) hold(notBefore []float64) int {
	before := e.holds
	if e.holds = notBefore; notBefore == nil && before == nil || e.shop.Uses.Has(model.MachineHours) {
		return 0
	}
	for row := range e.list.Entries {
		var hold T
		if op := e.rows.Operation(int32(row)); op >= 0 && notBefore != nil && notBefore[op] > 0 {
			hold = e.times.Of(notBefore[op])
		}
		e.list.Entries[row].Hold = [2]T{hold, hold}
	}
	return len(e.list.Entries)
}

// use sets the scenarios, by the rows of a block.
func (e *listLanes[T, V]) use(rows []V, block int) {
	e.list.Times = rows
	if e.setups != nil {
		e.list.Factors = e.setups.Factors(block)
	}
}

// begin fills ready with when each job comes to its first list, as far as no list has a part in that.
func (e *listLanes[T, V]) begin() {
	m := e.shop
	copy(e.ready, e.list.Times[len(m.Operations):])
	for job := 0; e.start > 0 && job < m.Jobs; job++ {
		raise(&e.ready[job], e.start)
	}
	for _, r := range m.Running {
		e.ready[r.Job] = *e.left(r)
		if hours := m.Machines[r.Machine].Hours; hours != nil {
			e.times.ToClock(hours, &e.ready[r.Job], nil)
		}
		e.wait(r.Job, e.waitsAfter[r.Operation])
	}
	e.startJobs(e.opening)
}

// left returns the working time that a running job has left.
func (e *listLanes[T, V]) left(r model.Running) *V {
	return &e.list.Times[e.rows.On(r.Operation, r.Machine)]
}

func (e *listLanes[T, V]) wait(job int32, waits []int32) {
	for _, op := range waits {
		e.times.Add(&e.ready[job], &e.list.Times[op])
	}
}

// startJobs takes each job past those that it comes after, and through the waits that its route begins with.
func (e *listLanes[T, V]) startJobs(jobs []int32) {
	for _, job := range jobs {
		for _, earlier := range e.shop.Predecessors(job) {
			own, before := &e.ready[job], &e.ready[earlier]
			for lane := range len(*own) {
				(*own)[lane] = max((*own)[lane], (*before)[lane])
			}
		}
		e.wait(job, e.firstWaits[job])
	}
}

// serve passes the jobs in ready through one turn of a list.
func (e *listLanes[T, V]) serve(t *turn) {
	k := &e.list
	k.Rule, k.Operations, k.GoesOn = t.rule, t.rows, !t.first || !t.last
	if e.setups != nil {
		k.Changeovers, k.Start = e.setups.Stages[t.stage], e.times.Working(t.hours, e.start)
	}
	if k.Before = e.machines[t.place:][:len(t.machines)]; t.asIdle && !k.GoesOn {
		k.Before = e.idle[t.machines[0]:][:len(t.machines)]
	} else if t.first {
		e.gather(t, k.Before)
	}
	if !e.shop.Uses.Has(model.MachineHours|model.Waits|model.JobsAfterJobs) && e.served == nil {
		e.listLoops.Serve(k)
		return
	}
	for i := 0; e.shop.Uses.Has(model.MachineHours) && i < len(t.rows); i++ {
		ready := &e.ready[k.Entries[t.rows[i]].Job]
		if e.holds != nil && e.holds[t.operations[i]] > 0 {
			raise(ready, e.times.Of(e.holds[t.operations[i]]))
		}
		if t.hours != nil {
			e.times.ToWorking(t.hours, ready)
		}
	}
	e.listLoops.Serve(k)
	for i := 0; t.hours != nil && i < len(t.rows); i++ {
		e.times.ToClock(t.hours, &e.ready[k.Entries[t.rows[i]].Job], &k.Times[t.rows[i]])
	}
	if e.served != nil {
		e.served(t)
	}
	for _, op := range t.operations {
		e.wait(k.Entries[op].Job, e.waitsAfter[op])
	}
	e.startJobs(t.starts)
}

// gather fills in a list's machines as they are at the start.
func (e *listLanes[T, V]) gather(t *turn, machines []kernel.Machine[V]) {
	for i, c := range t.machines {
		machines[i] = e.idle[c]
		if at := slices.IndexFunc(e.shop.Running, func(r model.Running) bool { return r.Machine == c }); at >= 0 {
			r := e.shop.Running[at]
			machines[i] = kernel.NewMachine[T](e.left(r), e.classOf(r.Job, t.stage))
			raise(&machines[i].Free, e.idle[c].Free[0])
		}
	}
	for c := 1; e.busy && e.list.Means == nil && c < len(machines); c++ {
		for lane := range len(machines[c].Free) {
			for at := c; at > 0 && machines[at].Free[lane] < machines[at-1].Free[lane]; at-- {
				machines[at].Free[lane], machines[at-1].Free[lane] = machines[at-1].Free[lane], machines[at].Free[lane]
			}
		}
	}
}
