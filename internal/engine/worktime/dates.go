package worktime

import (
	"time"

	"github.com/flowcast/flowcast/internal/maths/calendar"
)

// StartDate returns the moment of a start, rounded down to the second. It is the zero
// time without a calendar, or outside the calendar's years.
func StartDate(c *calendar.Calendar, t float64) time.Time {
	if c == nil {
		return time.Time{}
	}
	moment, _ := c.Start(t)
	return moment.Truncate(time.Second)
}

// FinishDate is StartDate for a finish, which is rounded up.
func FinishDate(c *calendar.Calendar, t float64) time.Time {
	if c == nil {
		return time.Time{}
	}
	moment, _ := c.Finish(t)
	return WholeSecond(moment)
}

// WholeSecond rounds up, and drops a moment that RFC 3339 cannot hold.
func WholeSecond(moment time.Time) time.Time {
	moment = moment.Add(time.Second - 1).Truncate(time.Second)
	if moment.Year() > 9999 {
		return time.Time{}
	}
	return moment
}

// OperationDates returns the moments of an operation's start and end. before is the end
// of the job's operation before it, or nil for its first.
func OperationDates(c *calendar.Calendar, start, end float64, before *time.Time) (from, to time.Time) {
	from, to = StartDate(c, start), FinishDate(c, end)
	// An operation of no length need not wait for the next shift, unless it is the job's first.
	switch {
	case start < end:
		return from, to
	case before == nil:
		return from, from
	case to.Before(*before):
		return *before, *before
	}
	return to, to
}
