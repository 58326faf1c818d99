package shoptest

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/shop"
)

// Optimum returns the least makespan and the least total tardiness of a tiny shop without a clock, at mean times.
// It tries every choice of machines and every order on each, and like Feasible shares no code with the engine.
// All work that has not begun is held back until the start.
func Optimum(s *shop.Shop, start float64) (makespan, tardiness float64) {
	e := &enumeration{checker: newChecker(s, Outcome{Start: start}), makespan: math.Inf(1), tardiness: math.Inf(1)}
	for j, route := range e.routes {
		if v := route[0]; v.running {
			m := e.machine(v.Stage, s.Jobs[j].OnMachine-1)
			time, _ := m.mean(v)
			v.End, v.done, m.visits = m.works(0, time), true, []*visit{v}
		}
		for _, v := range route {
			v.Wait = *cmp.Or(v.given.Wait, &s.Stages[v.Stage].Wait)
		}
	}
	e.extend(0)
	return e.makespan, e.tardiness
}

type enumeration struct {
	*checker
	makespan, tardiness float64
}

// extend tries all ways to go on with steps that start from that moment on. Any timetable can be built in the order of its starts.
func (e *enumeration) extend(moment float64) {
	complete := true
	for j, route := range e.routes {
		next := slices.IndexFunc(route, func(v *visit) bool { return !v.done })
		if next < 0 {
			continue
		}
		complete = false
		if !slices.ContainsFunc(e.Jobs[j].After, e.isUnfinished) {
			e.place(route[next], moment)
		}
	}
	if !complete {
		return
	}
	makespan, tardiness := 0.0, 0.0
	for j, route := range e.routes {
		end := route[len(route)-1].End + route[len(route)-1].Wait
		makespan = max(makespan, end)
		if due := e.Jobs[j].Due; due != nil {
			tardiness += max(end-*due, 0)
		}
	}
	e.makespan, e.tardiness = min(e.makespan, makespan), min(e.tardiness, tardiness)
}

func (e *enumeration) isUnfinished(name string) bool {
	return slices.ContainsFunc(e.routes, func(route []*visit) bool {
		last := route[len(route)-1]
		return !last.done && e.JobName(last.Job) == name
	})
}

// place tries a step as the next on each machine that may do it.
func (e *enumeration) place(v *visit, moment float64) {
	try := func(start, end float64) {
		if !before(start, moment) {
			v.End, v.done = end, true
			e.extend(start)
			v.done = false
		}
	}
	arrival, stage := e.ready(v), e.Stages[v.Stage]
	if stage.NoMachine {
		try(arrival, arrival+v.given.Mean)
		return
	}
	for number := range max(stage.Machines, 1) {
		m := e.machine(v.Stage, number)
		time, able := m.mean(v)
		if !able {
			continue
		}
		last, free := m.after(len(m.visits))
		start := m.starts(free, arrival, e.meanSetup(m, last, v.Job), false)
		m.visits = append(m.visits, v)
		try(start, m.works(start, time))
		m.visits = m.visits[:len(m.visits)-1]
	}
}
