package model

import (
	"math"

	"github.com/flowcast/flowcast/shop"
)

// New compiles a valid shop without dates or factories. A test lists the fields of a shop
// that it reads and those that it leaves to others, and fails on any field that is not listed.
func New(s *shop.Shop) *Model {
	m := &Model{
		Jobs: len(s.Jobs), Stages: len(s.Stages), Correlation: s.Correlation, Given: DataOf(s),
		Customers: newPenalty(s, s.Customers, func(j *shop.Job) int { return j.Customer }),
		Products:  newPenalty(s, s.Products, func(j *shop.Job) int { return j.Product }),
	}
	machines := m.compileMachines(s)
	for _, stage := range s.Stages {
		m.Setups = append(m.Setups, compileSetups(s, stage.Setups))
		m.Breakdowns = append(m.Breakdowns, compileBreakdowns(stage.Breakdowns))
	}
	m.compileOperations(s, machines)
	m.compileJobs(s)
	m.derive()
	return m
}

// compileMachines returns the machines of each stage.
func (m *Model) compileMachines(s *shop.Shop) [][]int32 {
	// The jobs need no more machines than there are jobs, besides those that start busy or hold a job.
	usable := make([]int, m.Stages)
	for k, stage := range s.Stages {
		usable[k] = min(MachineCount(stage), m.Jobs+len(stage.BusyUntil))
	}
	for _, job := range s.Jobs {
		k := FirstStage(job)
		usable[k] = max(usable[k], job.OnMachine)
	}
	byStage := make([][]int32, m.Stages)
	for k, stage := range s.Stages {
		free := make([]float64, usable[k])
		copy(free, stage.BusyUntil)
		for number := range free {
			byStage[k] = append(byStage[k], int32(len(m.Machines)))
			m.Machines = append(m.Machines, Machine{Stage: k, Number: number, Free: free[number]})
		}
	}
	return byStage
}

func (m *Model) compileOperations(s *shop.Shop, machines [][]int32) {
	m.Operations = make([]Operation, 0, m.Jobs*m.Stages)
	for j, job := range s.Jobs {
		route := make([]int32, 0, len(job.Operations))
		for k, given := range job.Operations {
			op := Operation{Job: int32(j), Stage: int32(k)}
			if !given.Skip {
				op.Machines, op.Time = machines[k], Time{given.Mean, given.Law.Or(s.Stages[k].Law).Or(s.Laws.Times)}
				route = append(route, int32(len(m.Operations)))
			}
			m.Operations = append(m.Operations, op)
		}
		m.Routes = append(m.Routes, route)
		if job.OnMachine > 0 {
			m.Running = append(m.Running, Running{int32(j), route[0], m.First(int32(j)).Machines[job.OnMachine-1]})
		}
	}
}

func (m *Model) compileJobs(s *shop.Shop) {
	or := func(given *float64, usual float64) float64 {
		if given == nil {
			return usual
		}
		return *given
	}
	for _, job := range s.Jobs {
		m.Releases = append(m.Releases, Time{job.Release, job.ReleaseLaw.Or(s.Laws.Releases)})
		m.Due = append(m.Due, or(job.Due, math.Inf(1)))
		m.Weight = append(m.Weight, or(job.Weight, 1))
	}
}

func compileSetups(s *shop.Shop, given *shop.Setups) *Setups {
	if given == nil {
		return nil
	}
	setups := &Setups{
		Class: make([]int, len(s.Jobs)), Times: given.Times, First: make([]float64, len(given.Times)),
		ByFamily: len(given.Families) > 0, NeedJob: given.NeedJob, Law: given.Law.Or(s.Laws.Setups),
	}
	copy(setups.First, given.First)
	families := map[string]int{}
	for i, name := range given.Families {
		families[name] = i
	}
	for j, job := range s.Jobs {
		setups.Class[j] = j
		if setups.ByFamily {
			setups.Class[j] = families[job.Family]
		}
	}
	return setups
}

func compileBreakdowns(given *shop.Breakdowns) *Breakdowns {
	if given == nil || given.Repair == 0 {
		return nil
	}
	return &Breakdowns{Between: given.Between, Repair: given.Repair}
}
