package report

import (
	"fmt"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

func breaksDown(stage shop.Stage) bool { return stage.Breakdowns != nil && stage.Breakdowns.Repair > 0 }

func (v *view) hasRepairs() bool {
	return v.anyFactory(func(f factory) bool { return slices.ContainsFunc(f.Stages, breaksDown) })
}

// failures describes each stage's breakdowns, or all at once where they are alike.
func failures(s *shop.Shop) (items []string) {
	alike := true
	describe := func(b *shop.Breakdowns) string {
		return fmt.Sprintf(" every %s (repairs of %s)", number(b.Between), number(b.Repair))
	}
	for k, stage := range s.Stages {
		if stage.Breakdowns != nil {
			items = append(items, s.StageName(k)+describe(stage.Breakdowns))
		}
		alike = alike && stage.Breakdowns != nil && *stage.Breakdowns == *s.Stages[0].Breakdowns
	}
	if alike && len(items) > 1 {
		return []string{"each stage" + describe(s.Stages[0].Breakdowns)}
	}
	return items
}

// busyText says until when a stage's machine, from 0, is busy. It is empty for one that is free.
func busyText(stage shop.Stage, i int) string {
	if i < len(stage.BusyUntil) && stage.BusyUntil[i] > 0 {
		return number(stage.BusyUntil[i])
	}
	if i < len(stage.BusyUntilDates) {
		return dateText(stage.BusyUntilDates[i])
	}
	return ""
}

func busyMachines(s *shop.Shop) (items []string) {
	for k, stage := range s.Stages {
		for i := range max(len(stage.BusyUntil), len(stage.BusyUntilDates)) {
			if until := busyText(stage, i); until != "" && !holdsJob(s, k, i+1) {
				items = append(items, machineName(s, k, i+1)+" until "+until)
			}
		}
	}
	return items
}

// holdsJob says that a job is on the machine, from 1, at time 0. If the machine is busy too, that job has been interrupted.
func holdsJob(s *shop.Shop, stage, machine int) bool {
	for j, job := range s.Jobs {
		if job.OnMachine == machine && model.FirstStage(s, j) == stage {
			return true
		}
	}
	return false
}

func runningJobs(s *shop.Shop) (items []string) {
	for j, job := range s.Jobs {
		if job.OnMachine > 0 {
			k := model.FirstStage(s, j)
			until := busyText(s.Stages[k], job.OnMachine-1)
			items = append(items, s.JobName(j)+" on "+machineName(s, k, job.OnMachine)+only(until != "", " (interrupted until "+until+")"))
		}
	}
	return items
}

func lastFamilies(s *shop.Shop) (items []string) {
	for k, stage := range s.Stages {
		for i, m := range stage.Equipment {
			if m.LastFamily != "" {
				items = append(items, m.LastFamily+" on "+machineName(s, k, i+1))
			}
		}
	}
	return items
}
