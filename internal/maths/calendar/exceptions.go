package calendar

import (
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/flowcast/flowcast/internal/problem"
)

// Exception is a dated stretch in which the shifts and holidays do not hold. A day alone is a
// whole working day: From is then its beginning, and To the beginning of the next.
type Exception struct{ From, To Date }

// With returns a calendar with the same clock, origin and holidays, and with these exceptions in place
// of its own. Closed wins over open. Shifts, unless empty, replace its own. The new calendar may never open.
func (c *Calendar) With(shifts string, closed, open []Exception) (_ *Calendar, err error) {
	out, week := *c, c.week
	if shifts != "" {
		if week, err = ParseShifts(shifts); err != nil {
			return nil, err
		}
	}
	if err = out.setWeek(week); err != nil {
		return nil, err
	}
	if out.closed, err = out.placeAll("closed", closed); err != nil {
		return nil, err
	}
	if out.extra, err = out.placeAll("open", open); err != nil {
		return nil, err
	}
	if out.always {
		out.always, out.extra = len(out.closed) == 0, nil
	}
	out.resetTable()
	return &out, nil
}

// RoundTheClock returns a calendar with the same clock and origin that is always open.
func (c *Calendar) RoundTheClock() *Calendar {
	out := *c
	out.holidays, out.closed, out.extra = nil, nil, nil
	_ = out.setWeek(wholeWeek) // whole days suit every unit
	out.resetTable()
	return &out
}

func (c *Calendar) placeAll(state string, exceptions []Exception) ([]span, error) {
	const layout = "2006-01-02 15:04 -07:00"
	spans := make([]span, len(exceptions))
	for i, e := range exceptions {
		from, to := c.place(e.From, 0), c.place(e.To, 1)
		if !to.After(from) {
			return nil, problem.New(problem.Invalid, "",
				"the %s period %v..%v does not end after it begins, as by these shifts and this zone it runs from %s to %s: "+
					"give a later end, or a time of day for both", state, e.From, e.To, from.Format(layout), to.Format(layout))
		}
		spans[i] = span{from.UnixMilli(), to.UnixMilli()}
	}
	return merged(spans), nil
}

// overlapping returns those of the sorted spans that reach into another.
func overlapping(spans []span, other span) []span {
	spans = spans[sort.Search(len(spans), func(i int) bool { return spans[i].to > other.from }):]
	return spans[:sort.Search(len(spans), func(i int) bool { return spans[i].from >= other.to })]
}

// except applies the exceptions to the open hours of a week, which c.spans holds.
func (c *Calendar) except(week span) {
	if extra := overlapping(c.extra, week); len(extra) > 0 {
		for _, s := range extra {
			c.spans = append(c.spans, span{max(s.from, week.from), min(s.to, week.to)})
		}
		c.spans = merged(c.spans)
	}
	if len(overlapping(c.closed, week)) == 0 {
		return
	}
	shifts := len(c.spans)
	for _, s := range c.spans[:shifts] {
		for _, closed := range overlapping(c.closed, s) {
			if s.from < closed.from {
				c.spans = append(c.spans, span{s.from, closed.from})
			}
			s.from = closed.to
		}
		if s.from < s.to {
			c.spans = append(c.spans, s)
		}
	}
	c.spans = slices.Delete(c.spans, 0, shifts)
}

// Closures yields, in rising order, the periods from the origin on in which the calendar is closed, in units of
// calendar time. Each is whole, and they go on until one begins after that time. No other method may be called meanwhile.
func (c *Calendar) Closures(until float64) iter.Seq2[float64, float64] {
	return func(yield func(from, to float64) bool) {
		origin := c.origin.UnixMilli()
		elapsed := func(unixMilli int64) float64 { return float64(unixMilli-origin) / c.unit }
		openTo, last := origin, c.weekOf(lastDay)
		for week := 0; week <= last; week++ {
			if c.always || elapsed(openTo) > until {
				return
			}
			for _, s := range c.hours(week) {
				if s.from == s.to {
					continue // the clocks skip the whole shift
				}
				if s.from > openTo && (elapsed(openTo) > until || !yield(elapsed(openTo), elapsed(s.from))) {
					return
				}
				openTo = max(openTo, s.to)
			}
		}
		if end := 1000 * (c.monday + 7*int64(last+1) - 1) * day; openTo < end && elapsed(openTo) <= until {
			yield(elapsed(openTo), elapsed(end))
		}
	}
}

// Years returns so many years of calendar time, in units.
func (c *Calendar) Years(n float64) float64 { return math.Round(n*365.25) * day * 1000 / c.unit }

// LastException returns the calendar time at which the last exception begins or ends, of those times that are not after the limit.
func (c *Calendar) LastException(limit float64) (last float64) {
	for _, s := range slices.Concat(c.closed, c.extra) {
		for _, moment := range []int64{s.from, s.to} {
			if at := float64(moment-c.origin.UnixMilli()) / c.unit; at <= limit {
				last = max(last, at)
			}
		}
	}
	return last
}
