package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/shop"
)

// correlation continues the field of the times.
func (t *textReport) correlation(p part) {
	if p.Correlation > 0 {
		note := ""
		if !p.laws.times.spread {
			note = ", which does nothing at fixed times"
		}
		t.field("", words("correlation "+number(p.Correlation)+" between a job's stages"+note))
	}
}

// floor says when a factory works, what disturbs it and what it is doing now.
func (t *textReport) floor(p part) {
	t.listed("Failures", failures(p.Shop))
	if t.dated() && p.Calendar.Shifts == "" {
		t.field("Shifts", words("always open; for working hours, add "+t.asked.hint("calendar.shifts", "")))
	} else if t.dated() {
		t.field("Shifts", strings.Fields(p.Calendar.Shifts))
	}
	t.listed("Holidays", p.Calendar.Holidays)
	t.listed("Busy", busyMachines(p.Shop))
	t.listed("Running", runningJobs(p.Shop))
}

// listed writes a field that has items, and counts those that are too many to read.
func (t *textReport) listed(label string, items []string) {
	if len(items) > mostJobs {
		items = append(slices.Clone(items[:fewJobs]), fmt.Sprintf("and %d more", len(items)-fewJobs))
	}
	if len(items) > 0 {
		t.field(label, commas(items))
	}
}

func breaksDown(stage shop.Stage) bool { return stage.Breakdowns != nil && stage.Breakdowns.Repair > 0 }

func (t *textReport) hasRepairs() bool {
	return slices.ContainsFunc(t.parts, func(p part) bool { return slices.ContainsFunc(p.Stages, breaksDown) })
}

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
			k := slices.IndexFunc(job.Operations, func(op shop.Operation) bool { return !op.Skip })
			items = append(items, s.JobName(j)+" on "+machineName(s, k, job.OnMachine))
		}
	}
	return items
}

// changes compares the chosen plan with the earlier one.
func (t *textReport) changes() {
	c := t.Best().Changes
	if c == nil {
		return
	}
	t.heading("Against the earlier plan: %s moved, %d added, %d removed", prose.Count(len(c.Moved), "job"), len(c.Added), len(c.Removed))
	t.listed("Moved", c.Moved)
	t.listed("Added", c.Added)
	t.listed("Removed", c.Removed)
}
