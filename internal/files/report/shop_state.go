package report

import (
	"fmt"
	"slices"
	"strings"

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

// machineName counts from 1, and leaves the number out where the stage has one machine.
func machineName(s *shop.Shop, stage, machine int) string {
	if s.Stages[stage].Machines <= 1 {
		return s.StageName(stage)
	}
	return fmt.Sprintf("%s:%d", s.StageName(stage), machine)
}

func busyMachines(s *shop.Shop) (items []string) {
	for k, stage := range s.Stages {
		for i, until := range stage.BusyUntil {
			if until > 0 {
				items = append(items, machineName(s, k, i+1)+" until "+number(until))
			}
		}
		for i, date := range stage.BusyUntilDates {
			if date != "" {
				items = append(items, machineName(s, k, i+1)+" until "+strings.Replace(string(date), "T", " ", 1))
			}
		}
	}
	return items
}

func runningJobs(s *shop.Shop) (items []string) {
	for j, job := range s.Jobs {
		if job.OnMachine > 0 {
			k := model.FirstStage(s, j)
			items = append(items, s.JobName(j)+" on "+machineName(s, k, job.OnMachine))
		}
	}
	return items
}
