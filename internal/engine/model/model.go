// Package model compiles a shop into operations and machines, which is all that the engine knows of it.
package model

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/dist"
)

// Model is a valid shop without dates or factories. Jobs, stages, operations and machines
// are numbered from 0. A model is never changed once built; Edit makes another.
type Model struct {
	Jobs, Stages int
	// Operations holds the operations of one job after another.
	Operations []Operation
	// Routes lists each job's operations and waits, in the order in which they are done.
	Routes [][]int32
	// After lists, for each job, those that must be finished before it starts. It is nil where no job has any.
	After [][]int32
	// Machines holds the machines of one stage after another, but for those that no plan could use.
	Machines []Machine
	// Running lists the operations that are under way at time 0.
	Running []Running
	// Setups has an entry for each stage, nil where the stage has none.
	Setups []*Setups
	// Breakdowns has an entry for each stage, nil where its machines never fail.
	Breakdowns []*Breakdowns
	// Correlation ties a job's processing times together.
	Correlation float64
	// Origin holds back all work that has not begun, and the jobs' finishes count from it. It is 0 unless
	// package reduce has set it, for a search from a late start under rules whose times it cannot move.
	Origin float64

	// Releases holds the time before which each job cannot start.
	Releases []Time
	// Due holds each job's due date, or +Inf.
	Due []float64
	// Weight holds each job's weight.
	Weight              []float64
	Customers, Products Penalty
	// Given holds the optional data that the shop has.
	Given Data

	// Means is the scenario in which every time is at its mean. It follows from the fields above.
	Means Scenario
	// Uses holds the rules of the timetable that the model calls on. It follows from them too.
	Uses Features
	// ahead holds what Ahead returns.
	ahead [][]int32
	// kinds holds what KindOf returns.
	kinds []int32
}

// Tie is the relative gap below which two times are the same moment, so that
// 0.1 + 0.2 is not later than 0.3 and the unit of time decides nothing.
const Tie = 1e-11

// Time is an uncertain length or moment.
type Time struct {
	Mean float64
	// Law is the one that applies, whether it is the time's own or inherited.
	Law dist.Law
}

// Operation is one visit of a job to a stage, or a wait. One that its job skips is on no route and has
// no machines. It keeps its number, since that picks the random numbers of all that follow.
type Operation struct {
	Job, Stage int32
	// Step counts the job's steps from 0. The wait after a step has that step's number.
	Step int32
	// Wait says that it needs no machine, and runs on while the shop is closed.
	Wait bool
	// Machines lists those that may do it, in rising order.
	Machines []int32
	// Factors multiplies its time, for each of those machines. It is nil where all are 1.
	Factors []float64
	Time
}

// FactorOn returns what multiplies the operation's time on a machine, and whether that machine may do it.
func (op *Operation) FactorOn(machine int32) (float64, bool) {
	i, able := slices.BinarySearch(op.Machines, machine)
	if !able || op.Factors == nil {
		return 1, able
	}
	return op.Factors[i], true
}

// Shortest returns its least mean time on any machine.
func (op *Operation) Shortest() float64 {
	if op.Factors == nil {
		return op.Mean
	}
	return op.Mean * slices.Min(op.Factors)
}

// Skipped says that the job passes the stage by.
func (op Operation) Skipped() bool { return op.Machines == nil && !op.Wait }

// Machine is a resource that does one operation at a time.
type Machine struct {
	Stage int
	// Number counts the machines of the stage.
	Number int
	// Free is when the machine is first free.
	Free float64
	// Hours is nil where it is always open. Machines with the same hours share them.
	Hours *Hours
	// Last stands for the job before its first: NoJob, or a number beyond the jobs to which its stage's Setups gives a class.
	Last int32
}

// Running is the first operation of a job's route, where it holds a machine from time 0.
// Its time is the time that it has left.
type Running struct {
	Job, Operation, Machine int32
}

// Breakdowns holds the mean working time between failures, and the mean time to repair, which is above 0.
type Breakdowns struct {
	Between, Repair float64
}

// Scenario is one outcome of all the uncertain times.
type Scenario struct {
	// Times is indexed by operation, and Releases by job.
	Times, Releases []float64
	// Setup returns the setup of an operation after another job. It is asked only at stages with setups.
	Setup func(before, operation int32) float64
}

// Edit returns a copy of the model with some changes. The function may set any field and any entry
// of a slice, but must replace what those entries refer to, and not change it.
func (m *Model) Edit(change func(*Model)) *Model {
	out := *m
	out.Operations, out.Routes, out.Machines = slices.Clone(m.Operations), slices.Clone(m.Routes), slices.Clone(m.Machines)
	out.Running, out.Setups, out.Breakdowns = slices.Clone(m.Running), slices.Clone(m.Setups), slices.Clone(m.Breakdowns)
	out.Releases, out.Due, out.Weight = slices.Clone(m.Releases), slices.Clone(m.Due), slices.Clone(m.Weight)
	change(&out)
	out.derive()
	return &out
}

// derive sets the fields that follow from the others.
func (m *Model) derive() {
	m.Means = Scenario{Times: make([]float64, len(m.Operations)), Releases: make([]float64, m.Jobs), Setup: m.meanSetup}
	for i := range m.Operations {
		m.Means.Times[i] = m.Operations[i].Mean
	}
	for j, release := range m.Releases {
		m.Means.Releases[j] = release.Mean
	}
	m.ahead = make([][]int32, m.Jobs)
	isWait := func(op int32) bool { return m.Operations[op].Wait }
	for j, route := range m.Routes {
		if m.IsRunning(route[0]) {
			route = route[1:]
		}
		if slices.ContainsFunc(route, isWait) {
			route = slices.DeleteFunc(slices.Clone(route), isWait)
		}
		m.ahead[j] = route
	}
	m.Uses = m.usedFeatures()
	m.kinds = m.sortIntoKinds()
}

func (m *Model) meanSetup(before, operation int32) float64 {
	op := &m.Operations[operation]
	return m.Setups[op.Stage].Mean(before, op.Job)
}

// LastFree returns the time by which every machine that starts busy is free.
func (m *Model) LastFree() float64 {
	return slices.MaxFunc(m.Machines, func(a, b Machine) int { return cmp.Compare(a.Free, b.Free) }).Free
}

// First returns the first operation on a job's route.
func (m *Model) First(job int32) *Operation { return &m.Operations[m.Routes[job][0]] }

// OperationAt returns a job's first operation at a stage, or −1 if it has none there.
func (m *Model) OperationAt(job int32, stage int) int32 {
	route := m.Routes[job]
	if stage < len(route) && !m.Uses.Has(OwnRoutes|Waits) && int(m.Operations[route[stage]].Stage) == stage {
		return route[stage]
	}
	for _, op := range route {
		if int(m.Operations[op].Stage) == stage {
			return op
		}
	}
	return -1
}

// Visits returns a job's operations that need a machine of the stage.
func (m *Model) Visits(job int32, stage int) (visits []int32) {
	for _, id := range m.Routes[job] {
		if op := &m.Operations[id]; int(op.Stage) == stage && !op.Wait {
			visits = append(visits, id)
		}
	}
	return visits
}

// IsRunning says that the operation is under way at time 0.
func (m *Model) IsRunning(operation int32) bool {
	return slices.ContainsFunc(m.Running, func(r Running) bool { return r.Operation == operation })
}

// RunningJobs returns the running jobs, those at the last stage first.
func (m *Model) RunningJobs() (jobs []int32) {
	lastStageFirst := func(a, b Running) int {
		return cmp.Or(m.Machines[b.Machine].Stage-m.Machines[a.Machine].Stage, cmp.Compare(a.Machine, b.Machine))
	}
	for _, r := range slices.SortedFunc(slices.Values(m.Running), lastStageFirst) {
		jobs = append(jobs, r.Job)
	}
	return jobs
}

// HasDue says whether any job has a due date.
func (m *Model) HasDue() bool { return m.Given.Has(DueDates) }

// Work returns the sum of a job's mean times.
func (m *Model) Work(job int) (sum float64) {
	for _, op := range m.Routes[job] {
		sum += m.Means.Times[op]
	}
	return sum
}

// Listed returns the order in which the shop lists its jobs.
func (m *Model) Listed() []int32 {
	order := make([]int32, m.Jobs)
	for j := range order {
		order[j] = int32(j)
	}
	return order
}
