package shop

import (
	"cmp"
	"time"

	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
)

// check names its faults as fields of field.
func (h *Hours) check(field string, clock Clock) error {
	if h.Shifts != "" {
		if _, err := calendar.ParseShifts(h.Shifts); err != nil {
			return problem.InField(field+".shifts", err)
		}
	}
	return cmp.Or(checkPeriods(field, "closed", h.Closed, clock), checkPeriods(field, "open", h.Open, clock))
}

func (h *Hours) isZero() bool { return h.Shifts == "" && len(h.Closed)+len(h.Open) == 0 }

func checkPeriods(field, state string, periods []Period, clock Clock) error {
	for i, p := range periods {
		if err := p.check(clock); err != nil {
			return problem.New("", field+"."+state, "%s period %d: %w", state, i+1, err)
		}
	}
	return nil
}

func (p Period) check(clock Clock) error {
	switch {
	case p.FromDate != "" || p.ToDate != "":
		return p.checkDates()
	case !isAmount(p.From):
		return badAmount("", "its start", p.From)
	case !isAmount(p.To):
		return badAmount("", "its end", p.To)
	case p.To == 0:
		return problem.New(problem.Missing, "", "it starts at %v and has no end after that: give both ends", p.From)
	case p.To <= p.From:
		return backwards(p.From, p.To)
	case clock.Start != "":
		return problem.New(problem.Conflict, "",
			"it is given by the numbers %v and %v, but the shop has a start: give its ends as dates", p.From, p.To)
	}
	return nil
}

func backwards(from, to any) error {
	fault := "ends before it starts"
	if from == to {
		fault = "takes no time"
	}
	return problem.New(problem.Invalid, "", "from %v to %v, it %s: give an end that is after the start", from, to, fault)
}

func (p Period) checkDates() error {
	switch {
	case p.From != 0 || p.To != 0:
		return problem.New(problem.Conflict, "", "it has both numbers and dates: give two dates, or two numbers in a shop without a start")
	case p.FromDate == "":
		return problem.New(problem.Missing, "", "it ends on %.60s and has no start: give both ends", p.ToDate)
	case p.ToDate == "":
		return problem.New(problem.Missing, "", "it starts on %.60s and has no end: give both ends", p.FromDate)
	}
	if err := cmp.Or(p.FromDate.check("", "its start"), p.ToDate.check("", "its end")); err != nil {
		return err
	}
	// This refuses what is backwards in any zone and with any shifts. Only the calendar knows the rest.
	from, fromLayout := p.FromDate.asUTC()
	to, toLayout := p.ToDate.asUTC()
	if toLayout == time.DateOnly {
		to = to.AddDate(0, 0, 1)
	}
	if (fromLayout == time.RFC3339) != (toLayout == time.RFC3339) {
		to = to.AddDate(0, 0, 1)
	}
	if toLayout == time.DateOnly && fromLayout != time.DateOnly {
		to = to.AddDate(0, 0, 1) // A night shift belongs to the day on which it begins.
	}
	if !to.After(from) {
		return backwards(p.FromDate, p.ToDate)
	}
	return nil
}

// asUTC reads a valid date as if the shop were in UTC, and returns the layout that fits it.
func (d Date) asUTC() (moment time.Time, layout string) {
	date, _ := calendar.ParseISO(string(d))
	for _, layout = range []string{time.DateOnly, "2006-01-02T15:04", "2006-01-02T15:04:05", time.RFC3339} {
		if moment, err := time.Parse(layout, date.String()); err == nil {
			return moment, layout
		}
	}
	return time.Time{}, layout
}
