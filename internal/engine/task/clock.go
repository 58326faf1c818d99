package task

import (
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// Clock is the time in which the whole shop is measured: the factories' working
// time where they all have the same, and otherwise calendar time.
type Clock struct {
	// Calendar is nil for a shop without a start.
	Calendar *calendar.Calendar
	// CalendarTime says that the factories' calendars differ, so that Calendar is always open.
	CalendarTime bool
	// Deadline is the moment of the deadline; the latest, where a day ends at different times.
	Deadline time.Time
}

func (t *Task) setClock() (err error) {
	first, c := t.Factories[0], &t.Clock
	if first.Calendar == nil {
		return nil
	}
	c.Calendar = first.Calendar
	c.CalendarTime = slices.ContainsFunc(t.Factories, func(f *Factory) bool { return !f.Calendar.SameHours(first.Calendar) })
	if c.CalendarTime {
		if c.Calendar, err = worktime.Calendar(first.Shop.Clock, shop.Calendar{}); err != nil {
			return problem.InField("clock", err)
		}
	}
	for _, f := range t.Factories {
		if _, ok := f.Calendar.Finish(f.Model.LowerBound()); !ok {
			return problem.New(problem.Invalid, "shop",
				"the work would not be done by the year 9999; check that the times are in %s, and check the shifts and holidays",
				f.Shop.Clock.Unit)
		}
	}
	return nil
}

// Finish turns a factory's finish into the whole shop's time. One goroutine may call it at a time.
func (c *Clock) Finish(f *Factory, finish float64) float64 {
	if !c.CalendarTime || f.Calendar.AlwaysOpen() {
		return finish
	}
	moment, ok := f.Calendar.Finish(finish)
	if !ok {
		// A run far out in a tail can end after the last date. From there, time counts as it is.
		moment = time.Date(9999, time.December, 31, 0, 0, 0, 0, time.UTC)
		return c.Calendar.Elapsed(moment) + finish - f.Calendar.Working(moment)
	}
	return c.Calendar.Elapsed(moment)
}

// Dates gives the moment of each figure of the makespan, or nil without a calendar.
func (c *Clock) Dates(values map[objective.Objective]stats.Interval) map[objective.Objective]time.Time {
	if c.Calendar == nil {
		return nil
	}
	dates := map[objective.Objective]time.Time{}
	for o, value := range values {
		if o.Measure != objective.Makespan || o.Statistic == objective.StatSD {
			continue
		}
		if date := worktime.FinishDate(c.Calendar, value.Value); !date.IsZero() {
			dates[o] = date
		}
	}
	return dates
}

// LeadTime returns the calendar time from a start to the factory's deadline.
func (f *Factory) LeadTime(start float64) float64 {
	if f.Calendar == nil || f.Calendar.AlwaysOpen() {
		return f.Deadline - start
	}
	if moment, ok := f.Calendar.Start(start); ok {
		return max(f.Calendar.Elapsed(f.deadlineDate)-f.Calendar.Elapsed(moment), 0)
	}
	// Before the first date, time counts as it is.
	first := time.Date(1900, time.January, 1, 0, 0, 0, 0, time.UTC)
	return f.Calendar.Elapsed(f.deadlineDate) - f.Calendar.Elapsed(first) + f.Calendar.Working(first) - start
}

// DueDate is for a job that has a due date, as a date or as a time.
func (f *Factory) DueDate(job int32) time.Time {
	if given := f.Shop.Jobs[job].DueDate; given != "" {
		return worktime.WholeSecond(f.Calendar.End(worktime.Read(given)))
	}
	return worktime.FinishDate(f.Calendar, f.Model.Due[job])
}
