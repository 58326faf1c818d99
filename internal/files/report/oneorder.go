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

// isOneOrder says that each stage with machines has one list in that order, and that no job is held back.
// All are by arrival but the first, which is strict unless work can flow back to it.
func isOneOrder(s *shop.Shop, order []string, lists []flowcast.List) bool {
	var stages []string
	for k, stage := range s.Stages {
		if !stage.NoMachine {
			stages = append(stages, s.StageName(k))
		}
	}
	if len(lists) != len(stages) {
		return false
	}
	places, running := map[string]int{}, underWay(s)
	for place, job := range order {
		places[job] = place
	}
	for _, l := range lists {
		rule, last, lastStep := flowcast.DispatchArrival, -1, 0
		if l.Stage == stages[0] && !flowsBack(s) {
			rule = flowcast.DispatchStrict
		}
		if l.Rule != rule {
			return false
		}
		for _, e := range l.Entries {
			if running.has(l, e) {
				continue
			}
			if places[e.Job] < last || places[e.Job] == last && e.Step < lastStep || e.NotBefore > 0 || !e.NotBeforeDate.IsZero() {
				return false
			}
			last, lastStep = places[e.Job], e.Step
		}
	}
	return true
}

// runningStages gives the stage of each job that is on a machine at time 0.
type runningStages map[string]string

// has says that a list's entry is under way, and no later visit of such a job.
func (r runningStages) has(l flowcast.List, e flowcast.Entry) bool {
	return r[e.Job] == l.Stage && e.Step <= 1
}

func underWay(s *shop.Shop) runningStages {
	stages := runningStages{}
	for j, job := range s.Jobs {
		if job.OnMachine > 0 {
			stages[s.JobName(j)] = s.StageName(model.FirstStage(s, j))
		}
	}
	return stages
}
