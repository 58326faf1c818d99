// Package worktime turns a shop's dates and hours into numbers, which are all that the timetable and the search know.
//
// Where all machines have the same hours, and nothing goes on while they are closed, the numbers are working time, and
// the model needs no hours. Otherwise they are calendar time, and each machine gets its closed periods.
package worktime

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// Lengths in years.
const (
	// leastYears is how far the closed periods reach beyond the last thing that has a date.
	leastYears = 4
	// openingYears is the time within which each machine must open.
	openingYears = 10
	// mostYears is the farthest that the closed periods reach.
	mostYears = 300
)

// Resolve takes a valid shop without factories, and returns its hours and their Numbers.
func Resolve(s *shop.Shop) (*shop.Shop, *Hours, error) {
	h, err := HoursOf(s)
	if err != nil {
		return nil, nil, err
	}
	numbers, _, err := h.Numbers(0)
	return numbers, h, err
}

// Numbers returns a shallow copy of the shop with numbers in place of its dates and shifts, and no clock. A shop without
// a start comes back as it is. latest is the last time that matters besides the shop's own, such as a deadline.
// The closed periods are right up to the horizon, which is far beyond all these and the work, or +Inf.
func (h *Hours) Numbers(latest float64) (_ *shop.Shop, horizon float64, err error) {
	if h.Calendar == nil {
		return h.shop, never, nil
	}
	out, err := h.withoutDates()
	if err != nil || !h.CalendarTime {
		return out, never, err
	}
	// A plan may be far worse than the shop's own order, and a run far slower than the means.
	const margin = 10
	limit := h.Calendar.Years(mostYears)
	latest = max(latest, h.lastTime(out, limit))
	horizon = min(latest+h.Calendar.Years(leastYears), limit)
	for end := latest; end < limit; {
		h.close(out, horizon)
		if end = listedMakespan(out); margin*end <= horizon {
			return out, horizon, nil
		}
		// The timetable is right if it ends within the closed periods that it has been given.
		right := end < horizon
		horizon = min(latest+margin*end, limit)
		if right {
			h.close(out, horizon)
			return out, horizon, nil
		}
	}
	return nil, 0, problem.New(problem.OverLimit, "shop",
		"the plan would reach more than %d years ahead, which is too far to follow each machine's hours; check that the times are in %s, "+
			"and check the closed periods, the releases, the busy machines and any deadline", mostYears, h.shop.Clock.Unit)
}

func listedMakespan(numbers *shop.Shop) float64 {
	m := model.New(numbers)
	table := timetable.NewTable(m)
	table.Run(m.Listed(), &m.Means)
	return table.Makespan()
}

// lastTime returns the last time that a shop in numbers names. It leaves out due dates and exceptions
// beyond the limit, which stand for never.
func (h *Hours) lastTime(numbers *shop.Shop, limit float64) (last float64) {
	for j := range numbers.Jobs {
		job := &numbers.Jobs[j]
		last = max(last, job.Release)
		if job.Due != nil && *job.Due < limit {
			last = max(last, *job.Due)
		}
	}
	for _, stage := range numbers.Stages {
		for _, free := range stage.BusyUntil {
			last = max(last, free)
		}
	}
	for _, c := range h.distinct {
		last = max(last, c.LastException(limit-c.Years(leastYears)))
	}
	return last
}

// close gives each stage its machines' closed periods up to a time, or each machine its own where they differ.
func (h *Hours) close(numbers *shop.Shop, until float64) {
	closed := map[*calendar.Calendar][]shop.Period{}
	for _, c := range h.distinct {
		closed[c] = forShop(closures(c, until))
	}
	for k, calendars := range h.machines {
		stage := &numbers.Stages[k]
		if len(calendars) == 0 {
			continue
		}
		if !slices.ContainsFunc(calendars, func(c *calendar.Calendar) bool { return c != calendars[0] }) {
			stage.Hours.Closed = closed[calendars[0]]
			continue
		}
		stage.Equipment = append(stage.Equipment, make([]shop.Machine, len(calendars)-len(stage.Equipment))...)
		for i, c := range calendars {
			stage.Equipment[i].Hours.Closed = closed[c]
		}
	}
}

func closures(c *calendar.Calendar, until float64) (periods []model.Period) {
	for from, to := range c.Closures(until) {
		periods = append(periods, model.Period{From: from, To: to})
	}
	return periods
}

func forShop(periods []model.Period) (out []shop.Period) {
	out = slices.Grow(out, len(periods))
	for _, p := range periods {
		out = append(out, shop.Period{From: p.From, To: p.To})
	}
	return out
}

// newCalendar makes the calendar of those hours on that clock.
func newCalendar(clock shop.Clock, hours shop.Calendar) (*calendar.Calendar, error) {
	c, err := calendar.New(calendar.Spec{
		Start: string(clock.Start), Unit: clock.Unit, Zone: clock.Zone, Shifts: hours.Shifts, Holidays: hours.Holidays,
	})
	if err != nil || len(hours.Closed)+len(hours.Open) == 0 {
		return c, err
	}
	c, err = c.With("", exceptions(hours.Closed), exceptions(hours.Open))
	return c, problem.InField("calendar", err)
}

func exceptions(periods ...[]shop.Period) (all []calendar.Exception) {
	for _, p := range slices.Concat(periods...) {
		all = append(all, calendar.Exception{From: Read(p.FromDate), To: Read(p.ToDate)})
	}
	return all
}

// Read takes a date that has been validated.
func Read(d shop.Date) calendar.Date {
	date, _ := calendar.ParseISO(string(d))
	return date
}
