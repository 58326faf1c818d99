package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/shop"
)

func (v *view) dated() bool { return !v.StartDate.IsZero() }

func (v *view) clock() shop.Clock { return v.factories[0].Clock }

// moment names the year only where it is not the start's.
func (v *view) moment(day time.Time, clock string) string {
	layout := "Mon 02 Jan "
	if day.Year() != v.StartDate.Year() {
		layout += "2006 "
	}
	if v.step == time.Minute {
		clock = clock[:len("15:04")]
	}
	return day.Format(layout) + clock
}

// roundDown and roundUp round a date to the step. The zero time stays as it is.
func (v *view) roundDown(date time.Time) time.Time { return date.Truncate(v.step) }

func (v *view) roundUp(date time.Time) time.Time { return v.roundDown(date.Add(v.step - 1)) }

// endsDay says that an end falls at midnight, and so belongs to the day before.
func (v *view) endsDay(date time.Time) bool {
	return date.Format(time.TimeOnly) == "00:00:00" && !date.Equal(v.StartDate)
}

// startsAt rounds a date down. Without a date it gives the number.
func (v *view) startsAt(date time.Time, number string) string {
	if date.IsZero() {
		return number
	}
	return v.moment(date, date.Format(time.TimeOnly))
}

// endsAt rounds a date up, and writes midnight as the end of the day before.
func (v *view) endsAt(date time.Time, number string) string {
	if date.IsZero() {
		return number
	}
	date = v.roundUp(date)
	if v.endsDay(date) {
		return v.moment(date.Add(-time.Second), "24:00:00")
	}
	return v.moment(date, date.Format(time.TimeOnly))
}

// dueAt is endsAt for a date that must not be shown later than it is.
func (v *view) dueAt(date time.Time, number string) string {
	return v.endsAt(v.roundDown(date), number)
}

// zero names time 0.
func (v *view) zero() string { return v.startsAt(v.StartDate, "time 0") }

// unit can follow a number, as in "hours" or "units of 8h".
func (v *view) unit() string {
	unit, _ := calendar.ParseUnit(v.clock().Unit)
	names := map[time.Duration]string{time.Second: "seconds", time.Minute: "minutes", time.Hour: "hours", 24 * time.Hour: "days"}
	return cmp.Or(names[unit], "units of "+v.clock().Unit)
}

// hasShifts reports whether some factory's numbers are working time, which leaves closed hours out.
func (v *view) hasShifts() bool {
	return v.anyFactory(func(f factory) bool { return f.calendar != nil && !f.calendar.AlwaysOpen() })
}

// timesDiffer says that the whole shop's numbers count other hours than those of some factory.
func (v *view) timesDiffer() bool { return v.CalendarTime && v.hasShifts() }

// inUnits follows a length of a factory's time.
func (v *view) inUnits() string {
	switch {
	case !v.dated():
		return ""
	case v.hasShifts():
		var others []string
		for _, f := range v.factories {
			if f.hours.CalendarTime {
				others = append(others, f.name)
			}
		}
		return " working " + v.unit() + only(others != nil, " (calendar "+v.unit()+" in "+prose.And(others)+")")
	case v.countsClosedHours():
		return " calendar " + v.unit()
	}
	return " " + v.unit()
}

// timeWord makes a bare number read as a moment.
func (v *view) timeWord() string { return only(!v.dated(), "time ") }

// inCalendarUnits follows a lead time.
func (v *view) inCalendarUnits() string {
	if v.hasShifts() {
		return " " + v.unit() + " of calendar time"
	}
	return v.inUnits()
}

// clockFields say when the plan starts, and what its numbers count.
func (v *view) clockFields() []field {
	if !v.dated() {
		return nil
	}
	zone := v.clock().Zone
	if _, offset := v.StartDate.Zone(); zone == "" && offset == 0 {
		zone = "with no clock changes; for those, add " + v.hint("clock.zone", "")
	} else if zone == "" {
		zone = v.StartDate.Format("UTC-07:00") + " all year; for clock changes, add " + v.hint("clock.zone", "")
	}
	unit := v.inUnits()[1:]
	switch {
	case v.timesDiffer():
		unit += "; the calendars differ, so the makespan of all factories together is in calendar " + v.unit()
	case v.hasShifts():
		unit += ", also for the makespan and the tardiness"
	case v.countsClosedHours():
		unit += ": the makespan and the tardiness count closed hours too"
	}
	if v.anyFactory(func(f factory) bool { return f.hours.Converts() && hasMomentsAsNumbers(f.Shop) }) {
		unit += "; due dates, releases and busy times given as numbers count the hours of the shop's own shifts"
	}
	return []field{{Label: "Start", Text: v.StartDate.Format("Mon 02 Jan 2006 15:04") + ", " + zone}, {Label: "Unit", Text: unit}}
}

func hasMomentsAsNumbers(s *shop.Shop) bool {
	return slices.ContainsFunc(s.Jobs, func(j shop.Job) bool { return j.Due != nil || j.Release > 0 }) ||
		slices.ContainsFunc(s.Stages, func(stage shop.Stage) bool {
			return slices.ContainsFunc(stage.BusyUntil, func(until float64) bool { return until > 0 })
		})
}
