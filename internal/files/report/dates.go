package report

import (
	"cmp"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/objective"
)

func (t *textReport) dated() bool { return !t.StartDate.IsZero() }

// step is how finely dates are shown: to the minute, or finer where the unit is.
func (t *textReport) step() time.Duration {
	if unit, _ := calendar.ParseUnit(t.parts[0].Clock.Unit); unit < time.Minute {
		return time.Second
	}
	return time.Minute
}

// moment names the year only where it is not the start's.
func (t *textReport) moment(day time.Time, clock string) string {
	layout := "Mon 02 Jan "
	if day.Year() != t.StartDate.Year() {
		layout += "2006 "
	}
	if t.step() == time.Minute {
		clock = clock[:len("15:04")]
	}
	return day.Format(layout) + clock
}

// roundDown and roundUp round a date to the step. The zero time stays as it is.
func (t *textReport) roundDown(date time.Time) time.Time { return date.Truncate(t.step()) }

func (t *textReport) roundUp(date time.Time) time.Time { return t.roundDown(date.Add(t.step() - 1)) }

// endsDay says that an end falls at midnight, and so belongs to the day before.
func (t *textReport) endsDay(date time.Time) bool {
	return date.Format(time.TimeOnly) == "00:00:00" && !date.Equal(t.StartDate)
}

// startsAt rounds a date down. Without a date it gives the number.
func (t *textReport) startsAt(date time.Time, number string) string {
	if date.IsZero() {
		return number
	}
	return t.moment(date, date.Format(time.TimeOnly))
}

// endsAt rounds a date up, and writes midnight as the end of the day before.
func (t *textReport) endsAt(date time.Time, number string) string {
	if date.IsZero() {
		return number
	}
	if date = t.roundUp(date); t.endsDay(date) {
		return t.moment(date.Add(-time.Second), "24:00:00")
	}
	return t.moment(date, date.Format(time.TimeOnly))
}

// dueAt is endsAt for a date that must not be shown later than it is.
func (t *textReport) dueAt(date time.Time, number string) string {
	return t.endsAt(t.roundDown(date), number)
}

// finishDates gives the figures of the makespan as dates.
func (t *textReport) finishDates(f forecast) {
	var rows [][]string
	for _, o := range t.shown(f.values) {
		name := capital(strings.Replace(t.name(o), "makespan", "finish", 1))
		if o.Statistic == objective.StatPercentile && !t.fixed {
			name = "Finish in " + number(o.Level) + " % of runs by"
		}
		if date := t.endsAt(f.dates[o], ""); date != "" {
			rows = append(rows, []string{name, date})
		}
	}
	if len(rows) > 0 {
		t.WriteByte('\n')
		t.table("ll", nil, rows)
	}
}

// zero names time 0.
func (t *textReport) zero() string { return t.startsAt(t.StartDate, "time 0") }

// unit can follow a number, as in "hours" or "units of 8h".
func (t *textReport) unit() string {
	unit, _ := calendar.ParseUnit(t.parts[0].Clock.Unit)
	names := map[time.Duration]string{time.Second: "seconds", time.Minute: "minutes", time.Hour: "hours", 24 * time.Hour: "days"}
	return cmp.Or(names[unit], "units of "+t.parts[0].Clock.Unit)
}

// hasShifts reports whether working time and calendar time differ anywhere.
func (t *textReport) hasShifts() bool {
	for _, p := range t.parts {
		if c, err := worktime.Calendar(p.Clock, p.Calendar); err == nil && !c.AlwaysOpen() {
			return true
		}
	}
	return false
}

// inUnits follows a length of working time.
func (t *textReport) inUnits() string {
	switch {
	case !t.dated():
		return ""
	case t.hasShifts():
		return " working " + t.unit()
	}
	return " " + t.unit()
}

// inCalendarUnits follows a lead time.
func (t *textReport) inCalendarUnits() string {
	if t.hasShifts() {
		return " " + t.unit() + " of calendar time"
	}
	return t.inUnits()
}

// clock says when the plan starts, and what its numbers count.
func (t *textReport) clock() {
	if !t.dated() {
		return
	}
	zone := t.parts[0].Clock.Zone
	if _, offset := t.StartDate.Zone(); zone == "" && offset == 0 {
		zone = "with no clock changes; for those, add " + t.asked.hint("clock.zone", "")
	} else if zone == "" {
		zone = t.StartDate.Format("UTC-07:00") + " all year; for clock changes, add " + t.asked.hint("clock.zone", "")
	}
	t.field("Start", words(t.StartDate.Format("Mon 02 Jan 2006 15:04")+", "+zone))
	unit := t.inUnits()[1:]
	switch {
	case t.CalendarTime:
		unit += "; the calendars differ, so the makespan of all factories together is in calendar " + t.unit()
	case t.hasShifts():
		unit += ", also for the makespan and the tardiness"
	}
	t.field("Unit", words(unit))
}
