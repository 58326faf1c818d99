package shop

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
)

// Date is a day or a moment in ISO form: "2027-03-01", "2027-03-01T08:00" on the
// wall clock of the shop's zone, or "2027-03-01T08:00:00+01:00". Seconds may be
// left out, and a space may stand for the T. Empty means none.
//
// A day alone is due at the end of that working day, and released at its start.
type Date string

// DateAt returns the moment t as a Date, to the second.
func DateAt(t time.Time) Date { return Date(t.Format(time.RFC3339)) }

// Clock ties a shop's times to real dates. Planning with dates, shifts or
// holidays needs Start and Unit.
type Clock struct {
	// Start is the moment of time 0.
	Start Date
	// Unit is the length of one unit of time: "seconds", "minutes", "hours",
	// "days", or a length such as "8h".
	Unit string
	// Zone is a name such as "Europe/Berlin", or an offset such as "+01:00". Without
	// it clocks never change: Start's offset holds all year, or else UTC.
	Zone string
}

// Calendar says when a factory works. Work pauses outside it and resumes, and
// every time that is given as a number is working time.
type Calendar struct {
	// Shifts is as in "Mon-Fri 06:00-14:00,14:30-22:00; Sat 22:00-06:00". Empty means always open.
	Shifts string
	// Holidays are days, as "2027-03-26", or ranges, as "2027-12-24..2028-01-02".
	// No shift begins on them.
	Holidays []string
	// Closed and Open are as those of [Hours], for all machines. A factory has the outer shop's as well as its own.
	Closed, Open []Period
}

// Hours says when a stage or a machine works, where that is not as the [Calendar] says.
type Hours struct {
	// Shifts replace the stage's, which replace the shop's. The shop's holidays still hold.
	Shifts string
	// Closed and Open are exceptions, such as maintenance and overtime. Those of the
	// shop, the stage and the machine all count, and closed wins over open.
	Closed, Open []Period
}

// Period is a stretch of time: by its dates in a shop with a start, and else by its numbers.
type Period struct {
	From, To float64
	// A day alone in FromDate is the beginning of that working day, and in ToDate the beginning of the next.
	FromDate, ToDate Date
}

func (c Clock) or(other Clock) Clock {
	return Clock{cmp.Or(c.Start, other.Start), cmp.Or(c.Unit, other.Unit), cmp.Or(c.Zone, other.Zone)}
}

func (c Calendar) or(outer Calendar) Calendar {
	c.Shifts = cmp.Or(c.Shifts, outer.Shifts)
	if len(c.Holidays) == 0 {
		c.Holidays = outer.Holidays
	}
	c.Closed, c.Open = slices.Concat(outer.Closed, c.Closed), slices.Concat(outer.Open, c.Open)
	return c
}

// sharedClock takes each part of the clock from the first that has it.
func (s *Shop) sharedClock() Clock {
	clock := s.Clock
	for _, f := range s.Factories {
		clock = clock.or(f.Clock)
	}
	return clock
}

func (s *Shop) checkOneClock() error {
	shared := s.sharedClock()
	for i, f := range s.Factories {
		own := f.Clock.or(shared)
		for _, part := range [][3]string{
			{"start", string(own.Start), string(shared.Start)}, {"unit", own.Unit, shared.Unit}, {"zone", own.Zone, shared.Zone},
		} {
			if part[1] != part[2] {
				return problem.New(problem.Conflict, "clock."+part[0],
					"factory %q: its %s is %.60q, but %.60q elsewhere: give all factories one clock",
					s.FactoryName(i), part[0], part[1], part[2])
			}
		}
	}
	return nil
}

func (s *Shop) checkCalendar() error {
	spec := calendar.Spec{
		Start: string(s.Clock.Start), Unit: s.Clock.Unit, Zone: s.Clock.Zone,
		Shifts: s.Calendar.Shifts, Holidays: s.Calendar.Holidays,
	}
	exceptions := Hours{Closed: s.Calendar.Closed, Open: s.Calendar.Open}
	return cmp.Or(spec.Check(), exceptions.check("calendar", s.Clock))
}

func (d Date) check(field, what string) error {
	if d == "" {
		return nil
	}
	if _, err := calendar.ParseISO(string(d)); err != nil {
		return problem.New(problem.Invalid, field, "%s %w", what, err)
	}
	return nil
}

func (j *Job) checkDates() error {
	_, ownMean := j.ReleaseLaw.Mean()
	switch {
	case j.DueDate != "" && j.Due != nil:
		return problem.New(problem.Conflict, "job.due_date", "it is due both at a time and on a date: remove one")
	case j.ReleaseDate != "" && (j.Release != 0 || ownMean):
		return problem.New(problem.Conflict, "job.release_date", "it is released both at a time and on a date: remove one")
	}
	return cmp.Or(j.DueDate.check("job.due_date", "the due date"), j.ReleaseDate.check("job.release_date", "the release date"))
}

func (st *Stage) checkDates() error {
	if machines := st.machines(); len(st.BusyUntilDates) > machines {
		return problem.New(problem.Invalid, "stage.busy_until_dates",
			"%d machines are busy until a date, but it has %d: give at most one date for each machine", len(st.BusyUntilDates), machines)
	}
	for i, d := range st.BusyUntilDates {
		if d != "" && i < len(st.BusyUntil) && st.BusyUntil[i] != 0 {
			return problem.New(problem.Conflict, "stage.busy_until_dates",
				"machine %d is busy both until a time and until a date: remove one", i+1)
		}
		if err := d.check("stage.busy_until_dates", fmt.Sprintf("machine %d: the date", i+1)); err != nil {
			return err
		}
	}
	return nil
}
