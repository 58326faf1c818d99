package report

import (
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

// NeedsLists says that a plan of a valid result is more than its sequence under arrival.
func NeedsLists(s *shop.Shop, plan *flowcast.Plan) bool {
	if len(plan.Lists) == 0 {
		return false
	}
	for i, f := range s.Split() {
		name := only(len(s.Factories) > 0, f.Name)
		own := slices.DeleteFunc(slices.Clone(plan.Lists), func(l flowcast.List) bool { return l.Factory != name })
		if !isOneOrder(f, orderOf(plan, i), own) {
			return true
		}
	}
	return false
}

// isOneOrder says that each stage has one list in that order, the first strict and the others by arrival, and that no job is held back.
func isOneOrder(s *shop.Shop, order []string, lists []flowcast.List) bool {
	if len(lists) != len(s.Stages) {
		return false
	}
	places, running := map[string]int{}, underWay(s)
	for place, job := range order {
		places[job] = place
	}
	for _, l := range lists {
		rule, last := flowcast.DispatchArrival, -1
		if l.Stage == s.StageName(0) {
			rule = flowcast.DispatchStrict
		}
		if l.Rule != rule {
			return false
		}
		for _, e := range l.Entries {
			if running[e.Job] == l.Stage {
				continue
			}
			if places[e.Job] < last || e.NotBefore > 0 || !e.NotBeforeDate.IsZero() {
				return false
			}
			last = places[e.Job]
		}
	}
	return true
}

// underWay gives the stage of each job that is on a machine at time 0.
func underWay(s *shop.Shop) map[string]string {
	stages := map[string]string{}
	for j, job := range s.Jobs {
		if job.OnMachine > 0 {
			stages[s.JobName(j)] = s.StageName(model.FirstStage(s, j))
		}
	}
	return stages
}
