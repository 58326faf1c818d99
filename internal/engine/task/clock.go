package task

import (
	"errors"
	"fmt"
	"time"

	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
)

// Clock is the time in which the whole shop is measured: the machines' working
// time where they all have the same, and otherwise calendar time.
type Clock struct {
	// Calendar is nil for a shop without a start.
	Calendar *calendar.Calendar
	// CalendarTime says that closed hours count, so that Calendar is always open, or nil.
	CalendarTime bool
	// Deadline is the moment of the deadline; the latest, where a day ends at different times.
	Deadline time.Time
}

// setClock makes the factories, as yet without their models, and the clock of them all.
func (t *Task) setClock() error {
	var all []*worktime.Hours
	for i, s := range t.Roster.Shops {
		hours, err := worktime.HoursOf(s)
		if err != nil {
			return t.inFactory(i, err)
		}
		f := &Factory{Name: t.Roster.Names[i], Shop: s, Seed: t.Seed, Calendar: hours.Calendar, hours: hours}
		// Factories are independent, even where they are alike.
		if i > 0 {
			f.Seed = uint64(scenario.Seed(t.Seed).Child(i))
		}
		t.Factories, all = append(t.Factories, f), append(all, hours)
	}
	t.Clock.Calendar, t.Clock.CalendarTime = worktime.Whole(all)
	return nil
}

// WarnOfHours warns of hours and numbers that may not do what was meant.
func (t *Task) WarnOfHours() {
	for i, f := range t.Factories {
		for _, warning := range f.hours.Warnings() {
			t.Warn(t.inFactory(i, errors.New(warning)).Error())
		}
		if t.Deadline != nil && t.DeadlineDate == "" && f.hours.Converts() {
			t.Warn(fmt.Sprintf("the deadline %v counts the same hours as the result's numbers, which are not the shop's own working time, "+
				"so it falls on %s; give it as a date to be sure", *t.Deadline, t.Clock.Deadline.Format("2006-01-02 15:04")))
		}
	}
}

func (f *Factory) checkYears() error {
	if f.Calendar == nil {
		return nil
	}
	if _, ok := f.Calendar.Finish(f.Model.LowerBound()); !ok {
		return problem.New(problem.Invalid, "shop",
			"the work would not be done by the year 9999; check that the times are in %s, and check the shifts and holidays",
			f.Shop.Clock.Unit)
	}
	return nil
}

// lastHold returns the last time until which the plans hold a job of the factory back. It skips what no list may hold.
func (f *Factory) lastHold(plans []Named) (last float64) {
	if f.Calendar == nil || !f.hours.CalendarTime {
		return 0
	}
	for _, plan := range plans {
		for _, l := range plan.Lists {
			for _, e := range l.Entries {
				at := e.NotBefore
				if !e.NotBeforeDate.IsZero() {
					at = f.Calendar.Elapsed(e.NotBeforeDate)
				}
				if at <= latestTime && (f.Name == "" || l.Factory == f.Name) {
					last = max(last, at)
				}
			}
		}
	}
	return last
}

// isOwn says that a factory's numbers are those of the whole shop.
func (c *Clock) isOwn(f *Factory) bool {
	return !c.CalendarTime || f.Calendar == nil || f.Calendar.AlwaysOpen() && f.Calendar.Origin().Equal(c.Calendar.Origin())
}

// Finish turns a factory's finish into the whole shop's time. One goroutine may call it at a time.
func (c *Clock) Finish(f *Factory, finish float64) float64 {
	if c.isOwn(f) {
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
	given := &f.Shop.Jobs[job]
	if given.DueDate != "" {
		return worktime.WholeSecond(f.hours.Own.End(worktime.Read(given.DueDate)))
	}
	return worktime.FinishDate(f.hours.Own, *given.Due)
}
