package model

import (
	"slices"

	"github.com/flowcast/flowcast/shop"
)

// PlansLists says that the default dispatch is best for these valid shops, as one of them has more than a textbook shop:
// speeds, hours for machines, dated exceptions, last families, waits, routes or jobs after jobs. Names alone change nothing.
func PlansLists(shops ...*shop.Shop) bool {
	return slices.ContainsFunc(shops, func(s *shop.Shop) bool {
		return len(s.Calendar.Closed)+len(s.Calendar.Open) > 0 || slices.ContainsFunc(s.Stages, isRealStage) ||
			hasRealJobs(s) || PlansLists(s.Factories...)
	})
}

func isRealStage(stage shop.Stage) bool {
	isReal := func(c shop.Machine) bool {
		return c.Speed != 0 && c.Speed != 1 || c.Hours.Shifts != "" || len(c.Hours.Closed)+len(c.Hours.Open) > 0 || c.LastFamily != ""
	}
	return stage.NoMachine || stage.Wait > 0 || isReal(shop.Machine{Speed: stage.Speed, Hours: stage.Hours}) ||
		slices.ContainsFunc(stage.Equipment, isReal)
}

func hasRealJobs(s *shop.Shop) bool {
	for j, job := range s.Jobs {
		if len(job.After) > 0 || job.OnMachine > 0 && isInterrupted(s, j) {
			return true
		}
		last := -1
		for _, step := range job.Route {
			k := s.StageNamed(step.Stage)
			if k <= last || len(step.Machines) > 0 || step.Wait != nil && *step.Wait > 0 {
				return true
			}
			last = k
		}
	}
	return false
}

// isInterrupted says that a running job's machine is busy.
func isInterrupted(s *shop.Shop, j int) bool {
	stage, i := &s.Stages[FirstStage(s, j)], s.Jobs[j].OnMachine-1
	return i < len(stage.BusyUntil) && stage.BusyUntil[i] > 0 || i < len(stage.BusyUntilDates) && stage.BusyUntilDates[i] != ""
}
