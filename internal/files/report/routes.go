package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/shop"
)

// routesOf returns each job's steps by its name, and all the steps at each stage.
func routesOf(s *shop.Shop) (routes map[string][]shop.Step, steps [][]shop.Step) {
	routes, steps = map[string][]shop.Step{}, make([][]shop.Step, len(s.Stages))
	stages := map[string]int{}
	for k := range s.Stages {
		stages[s.StageName(k)] = k
	}
	for j := range s.Jobs {
		route := s.Route(j)
		routes[s.JobName(j)] = route
		for _, step := range route {
			steps[stages[step.Stage]] = append(steps[stages[step.Stage]], step)
		}
	}
	return routes, steps
}

// stepOf finds a job's step at a stage, and its place in the route from 1. The place given may be 0 for the first visit.
func (f *factory) stepOf(job, stage string, place int) (int, shop.Step) {
	for i, step := range f.routes[job] {
		if step.Stage == stage && i+1 >= place {
			return i + 1, step
		}
	}
	return 0, shop.Step{}
}

func (f *factory) comesTwice(job, stage string) bool {
	visits := 0
	for _, step := range f.routes[job] {
		visits += only(step.Stage == stage, 1)
	}
	return visits > 1
}

// visit tells a job's step from its others at that stage, as in "step 2, Rough". It is empty where there are none.
func (f *factory) visit(job, stage string, place int) string {
	place, step := f.stepOf(job, stage, place)
	return only(f.comesTwice(job, stage), joinSome(", ", "step "+strconv.Itoa(place), step.Label))
}

// goesBack says that a route leaves the order of those stages that count, or visits one of them twice.
func goesBack(s *shop.Shop, route []shop.Step, counts func(shop.Stage) bool) bool {
	last := -1
	for _, step := range route {
		if k := s.StageNamed(step.Stage); counts(s.Stages[k]) {
			if k <= last {
				return true
			}
			last = k
		}
	}
	return false
}

// flowsBack says that a machine's work can wait for work at a later stage, or at its own.
func flowsBack(s *shop.Shop) bool {
	return slices.ContainsFunc(s.Jobs, func(j shop.Job) bool {
		return len(j.After) > 0 || goesBack(s, j.Route, func(stage shop.Stage) bool { return !stage.NoMachine })
	})
}

// ownRoutes gives a line for each route that does not follow the stages' order, with the jobs that take it.
func (f *factory) ownRoutes() (texts []string) {
	const mostNamed = 3
	takers := map[string][]string{}
	for j, job := range f.Jobs {
		if !goesBack(f.Shop, job.Route, func(shop.Stage) bool { return true }) {
			continue
		}
		var stages []string
		for _, step := range job.Route {
			stages = append(stages, step.Stage)
		}
		route := strings.Join(stages, " → ")
		if takers[route] == nil {
			texts = append(texts, route)
		}
		takers[route] = append(takers[route], f.JobName(j))
	}
	for i, route := range texts {
		if jobs := takers[route]; len(jobs) > mostNamed {
			texts[i] = prose.Count(len(jobs), "job") + ": " + route
		} else {
			texts[i] = prose.And(jobs) + ": " + route
		}
	}
	return texts
}

func jobsAfterJobs(s *shop.Shop) (items []string) {
	for j, job := range s.Jobs {
		if len(job.After) > 0 {
			items = append(items, s.JobName(j)+" after "+prose.And(job.After))
		}
	}
	return items
}

func waitAfter(stage shop.Stage, step shop.Step) float64 { return *cmp.Or(step.Wait, &stage.Wait) }

// waitsAfter counts the operations at a stage that a wait follows.
func (f *factory) waitsAfter(stage int) (count int) {
	for _, step := range f.steps[stage] {
		count += only(waitAfter(f.Stages[stage], step) > 0, 1)
	}
	return count
}

// waitsFields say where jobs wait, for how long, and by which laws.
func (f *factory) waitsFields() []field {
	var items []string
	for k, stage := range f.Stages {
		var own, after []float64
		for _, step := range f.steps[k] {
			own, after = append(own, step.Mean), append(after, waitAfter(stage, step))
		}
		if stage.NoMachine && own != nil {
			items = append(items, rangeOf(own)+" at "+f.StageName(k))
		}
		if f.waitsAfter(k) > 0 {
			items = append(items, rangeOf(after)+" after "+f.StageName(k))
		}
	}
	return append(listed("Waits", items), lawFields("", f.laws.waits, "wait")...)
}

// rangeOf writes the least and the greatest of some times, or the one that all are.
func rangeOf(times []float64) string {
	low, high := slices.Min(times), slices.Max(times)
	return number(low) + only(high > low, " to "+number(high))
}
