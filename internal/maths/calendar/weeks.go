package calendar

import (
	"sort"
	"time"
)

var firstDay, lastDay = civilDay(firstYear, 1, 1), civilDay(lastYear, 12, 31)

func (c *Calendar) civil(t time.Time) int64 {
	return floorDiv(t.Unix()+c.zone.offsetAt(t.Unix()), day)
}

// weekOf keeps just outside the range of years, so that no table grows without end.
func (c *Calendar) weekOf(civil int64) int {
	return int(floorDiv(min(max(civil, firstDay-7), lastDay+7)-c.monday, 7))
}

// hours lists the open hours of a week in Unix milliseconds, until the next call.
func (c *Calendar) hours(week int) []span {
	c.spans = c.spans[:0]
	monday := c.monday + 7*int64(week)
	off := 0
	for d := -1; d < 7; d++ {
		civil := monday + int64(d)
		off = off << 1 & 2
		if c.holidays.has(civil) {
			off |= 1
		}
		if d < 0 {
			continue
		}
		for _, s := range c.open[d][off] {
			c.spans = append(c.spans, span{1000 * c.zone.instant(civil*day+s.from), 1000 * c.zone.instant(civil*day+s.to)})
		}
	}
	if len(c.closed)+len(c.extra) > 0 {
		c.except(span{1000 * c.zone.instant(monday*day), 1000 * c.zone.instant((monday+7)*day)})
	}
	return c.spans
}

// workedIn is the working time of a week up to a moment.
func (c *Calendar) workedIn(week int, unixMilli int64) (ms int64) {
	for _, s := range c.hours(week) {
		ms += min(max(unixMilli, s.from), s.to) - s.from
	}
	return ms
}

// worked is the working time from the origin to a moment.
func (c *Calendar) worked(moment time.Time) int64 {
	week := c.weekOf(c.civil(moment))
	return c.before(week) + c.workedIn(week, moment.UnixMilli())
}

// before is the working time from the origin to the beginning of a week.
func (c *Calendar) before(week int) int64 {
	const never = 1 << 62
	for n := len(c.ahead); n <= week; n++ {
		c.ahead = append(c.ahead, c.ahead[n-1]+c.workedIn(n-1, never))
	}
	for n := len(c.behind); n <= -week; n++ {
		c.behind = append(c.behind, c.behind[n-1]-c.workedIn(-n, never))
	}
	if week < 0 {
		return c.behind[-week]
	}
	return c.ahead[week]
}

// locate returns the Unix time of the millisecond of work that begins at working time ms.
func (c *Calendar) locate(ms int64) (int64, bool) {
	low, high := 0, 1
	for first := c.weekOf(firstDay); c.before(low) > ms; low = max(2*low-1, first) {
		if low <= first {
			return 0, false
		}
	}
	for last := c.weekOf(lastDay) + 1; c.before(high) <= ms; high = min(2*high, last) {
		if high >= last {
			return 0, false
		}
	}
	week := low + sort.Search(high-low, func(i int) bool { return c.before(low+i+1) > ms })
	ms -= c.before(week)
	for _, s := range c.hours(week) {
		if ms < s.to-s.from {
			return s.from + ms, true
		}
		ms -= s.to - s.from
	}
	return 0, false
}
