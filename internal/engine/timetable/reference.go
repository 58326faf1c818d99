package timetable

import (
	"slices"
	"sort"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// simulation defines the rules of a timetable, event by event. It supports every feature, so a new
// rule comes here first. Each step of an operation is one method, the first three in reference_dispatch.go:
//
//	enqueue        the job joins a list's queue (the list's rule)
//	dispatch       the list offers its next job (whether it may start: crews, batches)
//	chooseMachine  the job takes a machine
//	process        the setup and the work take their time (speeds, calendars)
//	finish         the machine is freed (buffers)
//	moveOn         the job becomes ready for its next operation (waits, overlap)
//
// An operation that is running at time 0 has only the last step. begin frees its machine.
type simulation struct {
	*Table
	scenario  *model.Scenario
	notBefore []float64
	// start holds back all work that has not begun.
	start float64
	now   event
	// events holds what is still to happen, the earliest last.
	events     []event
	jobs       []jobState
	operations []operationState
	machines   []machineState
	lists      []listState
	// awake marks the lists at which something has happened since they last had nothing to do.
	awake []bool
	// followers lists, for each job, those that come after it.
	followers [][]int32
	waits     []Slot
}

// event is an operation whose job arrives at a list, or one of the list's machines that becomes free.
type event struct {
	pass int
	at   float64
	list int
	// operation is none where a machine becomes free.
	operation int32
}

const none = -1

type jobState struct {
	// route holds the operations that the job has still to begin.
	route []int32
	// ready is when the job can begin the first of them.
	ready float64
	// awaited counts the jobs that must still finish before it starts. Once none must, it is sent on its way.
	awaited int
	sent    bool
}

type operationState struct {
	// list is the one that holds the operation, and place its place there.
	list, place int
	// machine is the one that it has been given, or none.
	machine int32
	// free is when that machine became free for it.
	free float64
}

type machineState struct {
	// free is +Inf while the machine waits for a job whose arrival is not known.
	free float64
	// last is the job that the machine last took.
	last int32
}

type listState struct {
	model.List
	// pass counts the stages up to the list's that look ahead. The events of one pass all
	// happen before those of the next, so that such a stage knows when its jobs arrive.
	pass       int
	looksAhead bool
	// wakes is when it was last due to be woken for a machine that opens.
	wakes float64
	// queue holds the operations that want a machine, in the order in which they get one.
	queue  []int32
	slots  []Slot
	worked float64
}

func (s *simulation) run(t *Table, p model.Plan, sc *model.Scenario) {
	s.begin(t, t.Model.WithLists(p), sc)
	for len(s.events) > 0 {
		s.now = s.events[len(s.events)-1]
		// Earlier lists go first, as a job that takes no time there reaches a later one at this same moment.
		for k := s.nextAwake(); k >= 0; k = s.nextAwake() {
			s.awake[k] = s.dispatch(k)
		}
	}
	clear(s.Worked)
	for _, l := range s.lists {
		s.Slots = append(s.Slots, l.slots...)
		s.Worked[s.Model.StageOf(l.List)] += l.worked
	}
	s.Slots = append(s.Slots, s.waits...)
	for _, slot := range s.Slots {
		s.SetupTime += slot.Setup
	}
	for _, j := range s.Order {
		s.Ends[j] = max(s.Ends[j]-s.Model.Origin, 0)
	}
}

// begin sets up the shop as it is at time 0.
func (s *simulation) begin(t *Table, p model.Plan, sc *model.Scenario) {
	m := t.Model
	if s.jobs == nil {
		s.jobs, s.machines = make([]jobState, m.Jobs), make([]machineState, len(m.Machines))
		s.operations, s.followers = make([]operationState, len(m.Operations)), make([][]int32, m.Jobs)
		for j, earlier := range m.After {
			for _, before := range earlier {
				s.followers[before] = append(s.followers[before], int32(j))
			}
		}
	}
	s.Table, s.scenario, s.notBefore, s.start = t, sc, p.NotBefore, m.Origin+t.Start
	s.waits = s.waits[:0]
	clear(s.jobs)
	s.placeLists(p.Lists)
	for c, machine := range m.Machines {
		s.machines[c] = machineState{max(machine.Free, s.start), machine.Last}
	}
	for _, r := range m.Running {
		left, hours := s.timeOn(r.Operation, r.Machine), m.Machines[r.Machine].Hours
		end := hours.Add(0, left)
		s.machines[r.Machine], s.jobs[r.Job].ready = machineState{max(end, s.start), r.Job}, end
		s.record(r.Operation, r.Machine, Slot{End: end}, max(left-hours.Working(s.start), 0))
	}
	for k, l := range s.lists {
		for _, c := range l.Machines {
			s.schedule(s.machines[c].free, k, none)
		}
	}
	// An order may hold only some of the jobs, and those wait for no others.
	for _, j := range p.Order {
		s.jobs[j].route = m.Routes[j]
		if !m.IsRunning(m.Routes[j][0]) {
			s.jobs[j].ready = max(sc.Releases[j], s.start)
		}
		for _, follower := range s.followers[j] {
			s.jobs[follower].awaited++
		}
	}
	for _, j := range slices.Backward(p.Order) {
		if m.IsRunning(m.Routes[j][0]) {
			s.moveOn(j, s.jobs[j].ready)
		} else if job := &s.jobs[j]; job.awaited == 0 && !job.sent {
			s.send(j)
		}
	}
}

func (s *simulation) placeLists(lists []model.List) {
	m := s.Model
	s.lists, s.awake = slices.Grow(s.lists[:0], len(lists))[:len(lists)], make([]bool, len(lists))
	passes := make([]int, m.Stages)
	// Where work flows back, no stage can know when its jobs arrive.
	looksAhead := func(l model.List) bool { return !m.Uses.Has(model.BackFlow) && m.LooksAhead(l) }
	for _, l := range lists {
		if looksAhead(l) {
			passes[m.StageOf(l)] = 1
		}
	}
	for k := 1; k < m.Stages; k++ {
		passes[k] += passes[k-1]
	}
	for k, l := range lists {
		s.lists[k] = listState{List: l, pass: passes[m.StageOf(l)], looksAhead: looksAhead(l), slots: s.lists[k].slots[:0]}
		if l.Rule == model.Strict {
			s.lists[k].queue = slices.Clone(m.Waiting(l))
		}
		for place, op := range l.Operations {
			s.operations[op] = operationState{list: k, place: place, machine: none}
		}
	}
}

// send puts a job on its way to the list of its next operation, or lets it wait.
func (s *simulation) send(j int32) {
	job := &s.jobs[j]
	job.sent = true
	if id := job.route[0]; s.Model.Operations[id].Wait {
		end := job.ready + s.scenario.Times[id]
		s.waits = append(s.waits, Slot{int(j), int(s.Model.Operations[id].Stage), none, 0, job.ready, end, id})
		s.moveOn(j, end)
		return
	}
	op := s.operations[job.route[0]]
	if s.notBefore != nil {
		job.ready = max(job.ready, s.notBefore[job.route[0]])
	}
	if s.lists[op.list].Rule != model.Strict {
		s.schedule(job.ready, op.list, job.route[0])
	} else if op.machine != none {
		s.finish(j, op.machine)
	}
}

func (s *simulation) schedule(at float64, list int, operation int32) {
	e := event{s.lists[list].pass, at, list, operation}
	i := sort.Search(len(s.events), func(i int) bool {
		other := &s.events[i]
		return other.pass < e.pass || other.pass == e.pass && other.at < at
	})
	s.events = slices.Insert(s.events, i, e)
}

// nextAwake lets all events of the present moment happen, and returns the first list that is awake, or −1.
func (s *simulation) nextAwake() int {
	for len(s.events) > 0 {
		e := s.events[len(s.events)-1]
		if e.pass > s.now.pass || Before(s.now.at, e.at) {
			break
		}
		s.events, s.awake[e.list] = s.events[:len(s.events)-1], true
		if e.operation != none {
			s.enqueue(&s.lists[e.list], e.operation)
		}
	}
	return slices.Index(s.awake, true)
}

func (s *simulation) jobOf(operation int32) *jobState {
	return &s.jobs[s.Model.Operations[operation].Job]
}

// process does a job's next operation on its machine, and returns when it ends. The setup counts as
// done ahead of the job's arrival, unless it needs the job, or the rule cannot say which job comes.
func (s *simulation) process(job jobState, c int32) (end float64) {
	id := job.route[0]
	prepared, setup, hours := s.operations[id].free, 0.0, s.Model.Machines[c].Hours
	if setups := s.Model.Setups[s.Model.Operations[id].Stage]; setups != nil {
		if setups.NeedJob || s.lists[s.operations[id].list].Rule == model.Priority {
			prepared = max(prepared, job.ready)
		}
		setup = s.scenario.Setup(s.machines[c].last, id)
	}
	start, time := hours.Opens(max(hours.Add(prepared, setup), job.ready)), s.timeOn(id, c)
	end = hours.Add(start, time)
	s.record(id, c, Slot{Setup: setup, Start: start, End: end}, setup+time)
	return end
}

func (s *simulation) timeOn(operation, c int32) float64 {
	factor, _ := s.Model.Operations[operation].FactorOn(c)
	return float64(s.scenario.Times[operation] * factor)
}

// finish takes a job through its next operation, frees the machine at its end, and sends the job on.
func (s *simulation) finish(j, c int32) {
	job := s.jobs[j]
	end := s.process(job, c)
	s.machines[c] = machineState{end, j}
	s.schedule(end, s.operations[job.route[0]].list, none)
	s.moveOn(j, end)
}

// moveOn takes a job past an operation that ends at that time.
func (s *simulation) moveOn(j int32, end float64) {
	job := &s.jobs[j]
	job.route, job.ready, s.Ends[j] = job.route[1:], end, end
	if len(job.route) > 0 {
		s.send(j)
		return
	}
	for _, next := range s.followers[j] {
		follower := &s.jobs[next]
		follower.ready, follower.awaited = max(follower.ready, end), follower.awaited-1
		if follower.awaited == 0 && follower.route != nil {
			s.send(next)
		}
	}
}

// record enters an operation's slot on a machine, which works for so long on it.
func (s *simulation) record(operation, c int32, slot Slot, worked float64) {
	l, machine := &s.lists[s.operations[operation].list], s.Model.Machines[c]
	slot.Job, slot.Stage, slot.Machine = int(s.Model.Operations[operation].Job), machine.Stage, machine.Number
	slot.Operation = operation
	l.slots, l.worked = append(l.slots, slot), l.worked+worked
}
