package timetable

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// simulation defines the rules of a timetable, event by event. It supports every feature, so a new
// rule comes here first. Each step of an operation is one method:
//
//	enqueue        the job joins a list (the order within a list)
//	dispatch       the list offers its next job (whether it may start: crews, batches)
//	chooseMachine  the job takes a machine
//	process        the setup and the work take their time (speeds, calendars)
//	finish         the machine is freed (buffers)
//	moveOn         the job becomes ready for its next operation (waits, overlap)
//
// An operation that is running at time 0 has only the last step. begin frees its machine.
type simulation struct {
	*Table
	scenario *model.Scenario
	// start holds back all work that has not begun.
	start float64
	now   float64
	// events holds what is still to happen, the earliest last.
	events []event
	// jobs is indexed by position in the plan.
	jobs     []jobState
	machines []machineState
	// lists has an entry for each stage.
	lists []list
	// awake marks the lists at which something has happened since they last had nothing to do.
	awake []bool
}

// event is a job that arrives at a list, or one of the list's machines that becomes free.
type event struct {
	at   float64
	list int
	// position is the job's in the plan, or machineFree.
	position int
}

const machineFree = -1

type jobState struct {
	// route holds the operations that the job has still to begin.
	route []int32
	// ready is when the job can begin the first of them.
	ready float64
}

type machineState struct {
	free float64
	// last is the job that the machine last took.
	last int32
}

// list holds the jobs that come to some machines, in the order in which they get one.
type list struct {
	positions []int
	// served counts those that have had their machine.
	served int
	slots  []Slot
}

// planOrderList hands out its machines in plan order, and they wait for their jobs.
// The other lists take jobs as they arrive.
const planOrderList = 0

func (s *simulation) run(t *Table, sc *model.Scenario) {
	s.begin(t, sc)
	for len(s.events) > 0 {
		s.now = s.events[len(s.events)-1].at
		// Earlier lists go first, as a job that takes no time there reaches a later one at this same moment.
		for k := s.nextAwake(); k >= 0; k = s.nextAwake() {
			s.awake[k] = s.dispatch(&s.lists[k])
		}
	}
	for _, l := range s.lists {
		s.Slots = append(s.Slots, l.slots...)
	}
	for _, slot := range s.Slots {
		s.SetupTime += slot.Setup
	}
	for _, j := range s.Order {
		s.Ends[j] = max(s.Ends[j]-s.Model.Origin, 0)
	}
}

// begin sets up the shop as it is at time 0.
func (s *simulation) begin(t *Table, sc *model.Scenario) {
	m := t.Model
	if s.lists == nil {
		s.lists, s.awake, s.machines = make([]list, m.Stages), make([]bool, m.Stages), make([]machineState, len(m.Machines))
	}
	s.Table, s.scenario, s.start, s.jobs = t, sc, m.Origin+t.Start, s.jobs[:0]
	for k, l := range s.lists {
		s.lists[k], s.Worked[k] = list{positions: l.positions[:0], slots: l.slots[:0]}, 0
	}
	for c, machine := range m.Machines {
		s.machines[c] = machineState{max(machine.Free, s.start), model.NoJob}
	}
	for _, r := range m.Running {
		left := sc.Times[r.Operation]
		s.machines[r.Machine] = machineState{max(left, s.start), r.Job}
		s.record(r.Machine, Slot{Job: int(r.Job), End: left}, max(left-s.start, 0))
	}
	for c, machine := range s.machines {
		s.events = append(s.events, event{machine.free, m.Machines[c].Stage, machineFree})
	}
	for position, j := range s.Order {
		s.jobs = append(s.jobs, jobState{m.Routes[j], max(sc.Releases[j], s.start)})
		job := &s.jobs[position]
		if m.IsRunning(job.route[0]) {
			s.moveOn(position, sc.Times[job.route[0]])
		}
		switch {
		case len(job.route) == 0:
		case s.listOf(job.route[0]) == planOrderList:
			s.lists[planOrderList].positions = append(s.lists[planOrderList].positions, position)
		default:
			s.events = append(s.events, event{job.ready, s.listOf(job.route[0]), position})
		}
	}
	slices.SortFunc(s.events, latestFirst)
}

func (s *simulation) listOf(operation int32) int { return int(s.Model.Operations[operation].Stage) }

func latestFirst(a, b event) int { return cmp.Or(cmp.Compare(b.at, a.at), b.position-a.position) }

func (s *simulation) schedule(e event) {
	i, _ := slices.BinarySearchFunc(s.events, e, latestFirst)
	s.events = slices.Insert(s.events, i, e)
}

// nextAwake lets all events of the present moment happen, and returns the first list that is awake, or −1.
func (s *simulation) nextAwake() int {
	for last := len(s.events) - 1; last >= 0 && !Before(s.now, s.events[last].at); last-- {
		e := s.events[last]
		s.events, s.awake[e.list] = s.events[:last], true
		if e.position != machineFree {
			s.enqueue(&s.lists[e.list], e.position)
		}
	}
	return slices.Index(s.awake, true)
}

// enqueue puts a job that has just arrived behind those that came before it, ties in plan order.
func (s *simulation) enqueue(l *list, position int) {
	i := len(l.positions)
	for i > l.served && l.positions[i-1] > position && !Before(s.jobs[l.positions[i-1]].ready, s.jobs[position].ready) {
		i--
	}
	l.positions = slices.Insert(l.positions, i, position)
}

// dispatch gives the list's next job a machine, and says whether it could.
func (s *simulation) dispatch(l *list) bool {
	if l.served == len(l.positions) {
		return false
	}
	position := l.positions[l.served]
	machine, found := s.chooseMachine(&s.jobs[position])
	if found {
		l.served++
		s.finish(position, machine, s.process(&s.jobs[position], machine))
	}
	return found
}

// chooseMachine returns the idle machine that was free first, ties to the lowest number.
// Among those that are free when the job arrives, a shorter mean setup comes first.
//
// That second rule looks ahead where a list does not wait for its jobs to arrive: it must
// know a job's release, and which machines will be free by then. No other rule does.
func (s *simulation) chooseMachine(job *jobState) (best int32, found bool) {
	op := &s.Model.Operations[job.route[0]]
	setups, arrival, idleBy := s.Model.Setups[op.Stage], max(job.ready, s.start), s.now
	if setups != nil {
		idleBy = max(idleBy, arrival)
	}
	better := func(a, b machineState) bool {
		if setups != nil && !Before(arrival, max(a.free, b.free)) && setups.Mean(a.last, op.Job) != setups.Mean(b.last, op.Job) {
			return setups.Mean(a.last, op.Job) < setups.Mean(b.last, op.Job)
		}
		return Before(a.free, b.free)
	}
	for _, c := range op.Machines {
		if !Before(idleBy, s.machines[c].free) && (!found || better(s.machines[c], s.machines[best])) {
			best, found = c, true
		}
	}
	return best, found
}

// process does a job's next operation on a machine, and returns when it ends.
// The setup counts as done ahead of the job's arrival, unless it needs the job.
func (s *simulation) process(job *jobState, c int32) (end float64) {
	id, machine := job.route[0], s.machines[c]
	op, prepared, setup := &s.Model.Operations[id], machine.free, 0.0
	if setups := s.Model.Setups[op.Stage]; setups != nil {
		if setups.NeedJob {
			prepared = max(prepared, job.ready)
		}
		setup = s.scenario.Setup(machine.last, id)
	}
	start, time := max(prepared+setup, job.ready), s.scenario.Times[id]
	s.record(c, Slot{Job: int(op.Job), Setup: setup, Start: start, End: start + time}, setup+time)
	return start + time
}

// finish frees the machine at the end of a job's operation, and sends the job on to its next.
func (s *simulation) finish(position int, c int32, end float64) {
	job := &s.jobs[position]
	s.machines[c] = machineState{end, s.Order[position]}
	s.schedule(event{end, s.listOf(job.route[0]), machineFree})
	s.moveOn(position, end)
	if len(job.route) > 0 {
		s.schedule(event{job.ready, s.listOf(job.route[0]), position})
	}
}

// moveOn takes a job past an operation that ends then. After its last, the job is finished when it is ready.
func (s *simulation) moveOn(position int, end float64) {
	job := &s.jobs[position]
	job.route, job.ready = job.route[1:], end
	s.Ends[s.Order[position]] = job.ready
}

// record enters a slot on a machine, which works for so long on it.
func (s *simulation) record(c int32, slot Slot, worked float64) {
	slot.Stage, slot.Machine = s.Model.Machines[c].Stage, s.Model.Machines[c].Number
	s.lists[slot.Stage].slots = append(s.lists[slot.Stage].slots, slot)
	s.Worked[slot.Stage] += worked
}
