// Package model compiles a shop into the form that the engine works on.
package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/shop"
)

// Model is a valid shop in flat arrays. Jobs and stages are numbered from 0, and
// an operation is job·Stages + stage. It is never changed once built.
type Model struct {
	Jobs, Stages int
	// Free gives, for each stage, when each machine is first free. Machines that
	// no plan could use are left out.
	Free [][]float64
	// Skips is indexed by operation; nil means that no job skips a stage.
	Skips []bool
	// Running lists the jobs that are on a machine at time 0.
	Running []Running
	// Setups has an entry for each stage, nil where the stage has none.
	Setups []*Setups
	// Due is +Inf for a job without a due date.
	Due, Weight []float64
	// Weighted says that some job was given a weight.
	Weighted            bool
	Customers, Products Penalty
	// Means is the scenario in which every time is at its mean.
	Means Scenario
	// Given holds the optional data that the shop has.
	Given Data
	// Uses holds the rules of the timetable that the shop calls on.
	Uses Features
}

// Running is a job that holds a machine from time 0, for its time at that stage.
type Running struct {
	Job            int32
	Stage, Machine int
}

// Scenario is one outcome of all the uncertain times.
type Scenario struct {
	// Times is indexed by operation, and Releases by job.
	Times, Releases []float64
	// Setup is asked only at stages with setups.
	Setup func(stage int, before, job int32) float64
}

// NoJob stands before the first job on a machine.
const NoJob int32 = -1

// Setups holds the mean setups of one stage.
type Setups struct {
	*shop.Setups
	// Class is each job's row and column in Times.
	Class []int
}

// Mean returns the mean setup for job after before.
func (s *Setups) Mean(before, job int32) float64 {
	if before != NoJob {
		return s.Times[s.Class[before]][s.Class[job]]
	}
	if len(s.First) == 0 {
		return 0
	}
	return s.First[s.Class[job]]
}

// Rows returns the rows of the matrix, and then the setups of a first job. Nil setups have none.
func (s *Setups) Rows() [][]float64 {
	if s == nil {
		return nil
	}
	first := s.First
	if len(first) == 0 {
		first = make([]float64, len(s.Times))
	}
	return append(slices.Clip(s.Times), first)
}

// New flattens a shop, which must be valid.
func New(s *shop.Shop) *Model {
	n, stages := len(s.Jobs), len(s.Stages)
	m := &Model{
		Jobs: n, Stages: stages, Due: make([]float64, n), Weight: make([]float64, n),
		Means:     Scenario{Times: make([]float64, n*stages), Releases: make([]float64, n)},
		Customers: newPenalty(s, s.Customers, func(j *shop.Job) int { return j.Customer }),
		Products:  newPenalty(s, s.Products, func(j *shop.Job) int { return j.Product }),
	}
	m.Means.Setup = func(k int, before, job int32) float64 { return m.Setups[k].Mean(before, job) }
	for _, stage := range s.Stages {
		free := make([]float64, min(max(stage.Machines, 1), n+len(stage.BusyUntil)))
		copy(free, stage.BusyUntil)
		m.Free = append(m.Free, free)
		m.Setups = append(m.Setups, newSetups(s, stage.Setups))
	}
	for j, job := range s.Jobs {
		m.Means.Releases[j], m.Due[j], m.Weight[j] = job.Release, math.Inf(1), 1
		if job.Due != nil {
			m.Due[j] = *job.Due
		}
		if job.Weight != nil {
			m.Weight[j], m.Weighted = *job.Weight, true
		}
		for k, op := range job.Operations {
			if !op.Skip {
				m.Means.Times[j*stages+k] = op.Mean
				continue
			}
			if m.Skips == nil {
				m.Skips = make([]bool, n*stages)
			}
			m.Skips[j*stages+k] = true
		}
		if job.OnMachine > 0 {
			k := m.FirstStage(j)
			m.Running = append(m.Running, Running{int32(j), k, job.OnMachine - 1})
			m.Free[k] = append(m.Free[k], make([]float64, max(job.OnMachine-len(m.Free[k]), 0))...)
		}
	}
	m.Given, m.Uses = DataOf(s), m.features()
	return m
}

func newSetups(s *shop.Shop, given *shop.Setups) *Setups {
	if given == nil {
		return nil
	}
	families := map[string]int{}
	for i, name := range given.Families {
		families[name] = i
	}
	setups := &Setups{given, make([]int, len(s.Jobs))}
	for j, job := range s.Jobs {
		setups.Class[j] = j
		if len(families) > 0 {
			setups.Class[j] = families[job.Family]
		}
	}
	return setups
}

// Skipped says whether the job passes the stage by.
func (m *Model) Skipped(job, stage int) bool {
	return m.Skips != nil && m.Skips[job*m.Stages+stage]
}

// FirstStage returns the first stage that the job does not skip.
func (m *Model) FirstStage(job int) (stage int) {
	for m.Skipped(job, stage) {
		stage++
	}
	return stage
}

// RunsAt says that the job is on a machine of that stage at time 0.
func (m *Model) RunsAt(job int32, stage int) bool {
	return slices.ContainsFunc(m.Running, func(r Running) bool { return r.Job == job && r.Stage == stage })
}

// RunningJobs returns the running jobs, those nearest the end of the route first.
func (m *Model) RunningJobs() (jobs []int32) {
	for _, r := range slices.SortedFunc(slices.Values(m.Running), func(a, b Running) int { return cmp.Or(b.Stage-a.Stage, a.Machine-b.Machine) }) {
		jobs = append(jobs, r.Job)
	}
	return jobs
}

// IsLine says that no job can overtake: one machine a stage, nothing skipped, and no
// job ahead of the plan.
func (m *Model) IsLine() bool {
	return m.Skips == nil && m.Running == nil && !slices.ContainsFunc(m.Free, func(free []float64) bool { return len(free) > 1 })
}

// HasSetups says whether any stage has setups.
func (m *Model) HasSetups() bool {
	return slices.ContainsFunc(m.Setups, func(s *Setups) bool { return s != nil })
}

// HasReleases says whether any job is released after time 0.
func (m *Model) HasReleases() bool { return slices.Max(m.Means.Releases) > 0 }

// HasDue says whether any job has a due date.
func (m *Model) HasDue() bool { return !math.IsInf(slices.Min(m.Due), 1) }

// Work returns the sum of a job's mean times.
func (m *Model) Work(job int) (sum float64) {
	for _, time := range m.Means.Times[job*m.Stages:][:m.Stages] {
		sum += time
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
