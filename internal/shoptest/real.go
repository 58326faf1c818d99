package shoptest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

// Real gives a shop from Random, perhaps disturbed, a random choice of what real machines and routes add, without a clock.
// It turns half of the shops into ones with times from 0 to 5, in which ties are common.
func Real(r *rand.Rand, s *shop.Shop) *shop.Shop {
	m := realMaker{maker: maker{r: r}, s: s, longest: 100}
	m.Laws = !s.Laws.Times.IsFixed()
	if m.oneIn(2) {
		m.shrink()
	}
	m.horizon = m.longest * (len(s.Jobs) + len(s.Stages)) / 2
	for _, add := range []func(){
		m.addWaitingStages, m.addOwnRoutes, m.addMachineTimes, m.addSpeeds, m.addClosures,
		m.addWaits, m.addJobsAfterJobs, m.addLastFamilies, m.addInterruptions, m.addNames,
	} {
		if m.oneIn(2) {
			add()
		}
	}
	return s
}

type realMaker struct {
	maker
	s *shop.Shop
	// longest is about the longest time of an operation.
	longest int
}

func (m *realMaker) shrink() {
	m.longest = 5
	shrink := func(times ...*float64) {
		for _, time := range times {
			if time != nil {
				*time = math.Ceil(*time / 20)
			}
		}
	}
	shrinkAll := func(rows ...[]float64) {
		for _, row := range rows {
			for i := range row {
				shrink(&row[i])
			}
		}
	}
	for j := range m.s.Jobs {
		job := &m.s.Jobs[j]
		shrink(&job.Release, job.Due)
		for k := range job.Operations {
			op := &job.Operations[k]
			shrink(&op.Mean)
			if _, own := op.Law.Mean(); own {
				op.Law = dist.Law{}
			}
		}
	}
	for _, stage := range m.s.Stages {
		shrinkAll(stage.BusyUntil)
		if stage.Setups != nil {
			shrinkAll(stage.Setups.First)
			shrinkAll(stage.Setups.Times...)
		}
	}
}

// route gives job j a route in place of its operations, and returns it.
func (m *realMaker) route(j int) []shop.Step {
	job := &m.s.Jobs[j]
	job.Route, job.Operations = m.s.Route(j), nil
	return job.Route
}

// someMachines calls change for about one in n of the machines.
func (m *realMaker) someMachines(n int, change func(*shop.Stage, *shop.Machine)) {
	for k := range m.s.Stages {
		stage := &m.s.Stages[k]
		for number := range model.MachineCount(*stage) {
			if m.oneIn(n) {
				stage.Equipment = padded(stage.Equipment, number+1)
				change(stage, &stage.Equipment[number])
			}
		}
	}
}

// someStages calls change for about one in n of the stages that have machines.
func (m *realMaker) someStages(n int, change func(*shop.Stage)) {
	for k := range m.s.Stages {
		if !m.s.Stages[k].NoMachine && m.oneIn(n) {
			change(&m.s.Stages[k])
		}
	}
}

func padded[T any](row []T, length int) []T {
	return append(row, make([]T, max(length-len(row), 0))...)
}

// addWaitingStages leaves at least one stage its machines.
func (m *realMaker) addWaitingStages() {
	stages := m.r.Perm(len(m.s.Stages))[1:]
	for i, k := range stages {
		if i == 0 || m.oneIn(4) {
			m.s.Stages[k] = shop.Stage{Name: m.s.Stages[k].Name, NoMachine: true, Law: m.s.Stages[k].Law}
		}
	}
	for j := range m.s.Jobs {
		job, first := &m.s.Jobs[j], model.FirstStage(m.s, j)
		if !m.s.Stages[first].NoMachine {
			continue
		}
		job.OnMachine = 0
		if m.oneIn(6) {
			job.Route, job.Operations = m.s.Route(j)[:1], nil
		}
	}
}

// addOwnRoutes leaves a running job its first step.
func (m *realMaker) addOwnRoutes() {
	for j := range m.s.Jobs {
		if m.oneIn(2) {
			continue
		}
		route, kept := m.route(j), min(m.s.Jobs[j].OnMachine, 1)
		if rest := route[kept:]; m.oneIn(2) {
			m.r.Shuffle(len(rest), func(a, b int) { rest[a], rest[b] = rest[b], rest[a] })
		}
		for range m.r.IntN(3) {
			visited := m.r.IntN(len(route))
			again := shop.Step{Stage: route[visited].Stage, Label: "Rework", Mean: m.time(m.longest)}
			route = slices.Insert(route, visited+1+m.r.IntN(len(route)-visited), again)
		}
		m.s.Jobs[j].Route = route
	}
}

func (m *realMaker) addMachineTimes() {
	m.someStages(2, func(stage *shop.Stage) {
		for j := range m.s.Jobs {
			if m.oneIn(3) {
				continue
			}
			for i, step := range m.route(j) {
				if &m.s.Stages[m.s.StageNamed(step.Stage)] == stage {
					m.chooseMachines(&m.s.Jobs[j], i, model.MachineCount(*stage))
				}
			}
		}
	})
}

// chooseMachines gives a job's step some of its stage's machines, in any order, and at times a time for each.
func (m *realMaker) chooseMachines(job *shop.Job, i, machines int) {
	step, alike := &job.Route[i], m.oneIn(2)
	numbers := m.r.Perm(machines)[:1+m.r.IntN(machines)]
	if i == 0 && job.OnMachine > 0 && !slices.Contains(numbers, job.OnMachine-1) {
		numbers[0] = job.OnMachine - 1
	}
	for n, number := range numbers {
		time := step.Mean
		if n > 0 && !alike {
			time = m.time(m.longest)
		}
		step.Machines = append(step.Machines, shop.MachineTime{Machine: number + 1, Mean: time})
	}
	if _, own := step.Law.Mean(); own {
		step.Law = dist.Law{}
	}
	step.Mean = 0
}

func (m *realMaker) addSpeeds() {
	speeds := []float64{0.5, 0.5, 0.25, 0.8, 1, 2}
	m.someStages(3, func(stage *shop.Stage) { stage.Speed = speeds[m.r.IntN(len(speeds))] })
	m.someMachines(4, func(_ *shop.Stage, c *shop.Machine) { c.Speed = speeds[m.r.IntN(len(speeds))] })
}

func (m *realMaker) addClosures() {
	if m.oneIn(2) {
		m.s.Calendar.Closed = m.closures()
	}
	m.someStages(3, func(stage *shop.Stage) { stage.Hours.Closed = m.closures() })
	if m.oneIn(2) {
		m.someMachines(3, func(_ *shop.Stage, c *shop.Machine) { c.Hours.Closed = m.closures() })
	}
}

// closures returns regular periods like nights, or a few in any order that may overlap. Some begin at time 0.
func (m *realMaker) closures() (closed []shop.Period) {
	first := float64(min(m.r.IntN(4), 1)) * m.time(2*m.longest)
	if m.oneIn(2) {
		day, night := m.time(3*m.longest), m.time(2*m.longest)
		for from := first; from < float64(3*m.horizon); from += day + night {
			closed = append(closed, shop.Period{From: from, To: from + night})
		}
		return closed
	}
	for range m.r.IntN(4) {
		from := m.time(m.horizon)
		closed = append(closed, shop.Period{From: from, To: from + m.time(2*m.longest)})
	}
	return append(closed, shop.Period{From: first, To: first + m.time(2*m.longest)})
}

func (m *realMaker) addWaits() {
	m.s.Laws.Waits = m.law(2)
	m.someStages(2, func(stage *shop.Stage) { stage.Wait, stage.WaitLaw = m.time(m.longest), m.law(3) })
	for j := range m.s.Jobs {
		if !m.oneIn(3) {
			continue
		}
		route := m.route(j)
		step := &route[m.r.IntN(len(route))]
		step.Wait = new(0.0)
		if !m.oneIn(4) {
			step.Wait, step.WaitLaw = new(m.time(2*m.longest)), m.law(3)
		}
	}
}

func (m *realMaker) addJobsAfterJobs() {
	order := m.r.Perm(len(m.s.Jobs))
	for i, j := range order {
		if job := &m.s.Jobs[j]; i > 0 && job.OnMachine == 0 && m.oneIn(3) {
			for _, before := range m.r.Perm(i)[:min(i, 1+m.r.IntN(2))] {
				job.After = append(job.After, m.s.JobName(order[before]))
			}
		}
	}
}

func (m *realMaker) addLastFamilies() {
	m.someMachines(2, func(stage *shop.Stage, c *shop.Machine) {
		switch setups := stage.Setups; {
		case setups == nil:
		case len(setups.Families) > 0:
			c.LastFamily = setups.Families[m.r.IntN(len(setups.Families))]
		default:
			c.LastFamily = m.s.JobName(m.r.IntN(len(m.s.Jobs)))
		}
	})
}

// addInterruptions keeps the machines of some running jobs busy. Where no job runs, it starts one that can.
func (m *realMaker) addInterruptions() {
	none := !slices.ContainsFunc(m.s.Jobs, func(job shop.Job) bool { return job.OnMachine > 0 })
	for j := range m.s.Jobs {
		job, stage := &m.s.Jobs[j], &m.s.Stages[model.FirstStage(m.s, j)]
		if none && !stage.NoMachine && len(job.After) == 0 {
			none, job.Release, job.ReleaseLaw = false, 0, dist.Law{}
			job.OnMachine = 1 + m.r.IntN(model.MachineCount(*stage))
			if able := m.s.Route(j)[0].Machines; len(able) > 0 {
				job.OnMachine = able[0].Machine
			}
		} else if job.OnMachine == 0 || m.oneIn(2) {
			continue
		}
		stage.BusyUntil = padded(stage.BusyUntil, job.OnMachine)
		stage.BusyUntil[job.OnMachine-1] = m.time(2 * m.longest)
	}
}

func (m *realMaker) addNames() {
	named := 0
	m.someMachines(1+m.r.IntN(2), func(_ *shop.Stage, c *shop.Machine) {
		named++
		c.Name = fmt.Sprint("Unit ", named)
	})
}
