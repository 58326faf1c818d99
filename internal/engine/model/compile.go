package model

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/shop"
)

// New compiles a valid shop without dates, shifts or factories. A test lists the fields of a shop
// that it reads and those that it leaves to others, and fails on any field that is not listed.
func New(s *shop.Shop) *Model {
	m := &Model{
		Jobs: len(s.Jobs), Stages: len(s.Stages), Correlation: s.Correlation, Given: DataOf(s),
		Customers: newPenalty(s, s.Customers, func(j *shop.Job) int { return j.Customer }),
		Products:  newPenalty(s, s.Products, func(j *shop.Job) int { return j.Product }),
	}
	for _, stage := range s.Stages {
		m.Setups = append(m.Setups, compileSetups(s, stage.Setups))
		m.Breakdowns = append(m.Breakdowns, compileBreakdowns(stage.Breakdowns))
	}
	m.compileOperations(s, m.compileMachines(s))
	m.compileJobs(s)
	m.derive()
	return m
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
	if !slices.ContainsFunc(s.Jobs, func(job shop.Job) bool { return len(job.After) > 0 }) {
		return
	}
	numbers := map[string]int32{}
	for j := range s.Jobs {
		numbers[s.JobName(j)] = int32(j)
	}
	m.After = make([][]int32, m.Jobs)
	for j, job := range s.Jobs {
		for _, name := range job.After {
			m.After[j] = append(m.After[j], numbers[name])
		}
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
