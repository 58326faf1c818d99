// Package worktime turns a shop's dates into working time, which is all that the
// timetable and the search know.
package worktime

import (
	"slices"

	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/shop"
)

// Resolve takes a valid shop without factories. It returns a shallow copy with
// numbers in place of its dates and no clock, and its calendar. A shop that has
// no start and needs none comes back as it is, with a nil calendar.
func Resolve(s *shop.Shop) (*shop.Shop, *calendar.Calendar, error) {
	if !dated(s) {
		return s, nil, nil
	}
	c, err := Calendar(s.Clock, s.Calendar)
	if err != nil {
		return nil, nil, err
	}
	out := *s
	out.Clock, out.Calendar, out.Jobs, out.Stages = shop.Clock{}, shop.Calendar{}, slices.Clone(s.Jobs), slices.Clone(s.Stages)
	for j := range out.Jobs {
		job := &out.Jobs[j]
		if job.DueDate != "" {
			job.Due = new(c.Working(c.End(Read(job.DueDate))))
		}
		if job.ReleaseDate != "" {
			job.Release = max(c.Working(c.Begin(Read(job.ReleaseDate))), 0)
		}
		job.DueDate, job.ReleaseDate = "", ""
	}
	for k := range out.Stages {
		stage := &out.Stages[k]
		busy := make([]float64, max(len(stage.BusyUntil), len(stage.BusyUntilDates)))
		copy(busy, stage.BusyUntil)
		for i, d := range stage.BusyUntilDates {
			if d != "" {
				busy[i] = max(c.Working(c.End(Read(d))), 0)
			}
		}
		stage.BusyUntil, stage.BusyUntilDates = busy, nil
	}
	// Only now can a law be checked against its release.
	return &out, c, out.Validate()
}

// Calendar makes the calendar of those hours on that clock.
func Calendar(clock shop.Clock, hours shop.Calendar) (*calendar.Calendar, error) {
	return calendar.New(calendar.Spec{
		Start: string(clock.Start), Unit: clock.Unit, Zone: clock.Zone, Shifts: hours.Shifts, Holidays: hours.Holidays,
	})
}

// Read takes a date that has been validated.
func Read(d shop.Date) calendar.Date {
	date, _ := calendar.ParseISO(string(d))
	return date
}

func dated(s *shop.Shop) bool {
	return s.Clock.Start != "" || s.Calendar.Shifts != "" || len(s.Calendar.Holidays) > 0 ||
		slices.ContainsFunc(s.Jobs, func(j shop.Job) bool { return j.DueDate != "" || j.ReleaseDate != "" }) ||
		slices.ContainsFunc(s.Stages, func(st shop.Stage) bool {
			return slices.ContainsFunc(st.BusyUntilDates, func(d shop.Date) bool { return d != "" })
		})
}
