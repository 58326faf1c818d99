package calendar

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/problem"
)

// The fields of the shop that messages name.
var (
	startField = problem.Setting{Field: "clock.start"}
	unitField  = problem.Setting{Field: "clock.unit"}
)

// ErrNoStart is New's error for a Spec without a start.
var ErrNoStart = problem.New(problem.Missing, "",
	`dates, shifts and holidays need the moment at which the plan starts: give it, as in %v %v`,
	startField.To(`"2027-03-01 08:00"`), problem.Setting{Field: unitField.Field, Value: "minutes", Follows: true})

// Spec holds the texts of shop.Clock and shop.Calendar.
type Spec struct {
	Start, Unit, Zone, Shifts string
	Holidays                  []string
}

// Calendar maps working time, in units from the start, to moments and back, to
// the millisecond. It fills a table as it is asked, so it serves one goroutine.
type Calendar struct {
	week     Week
	open     [7][4][]span // by weekday, and by which of that day and the one before is a holiday
	holidays holidays
	// closed and extra are the dated exceptions, in Unix milliseconds. Both are sorted, and closed wins.
	closed, extra []span
	always        bool
	// noShifts says that a day ends at midnight, whatever the exceptions.
	noShifts bool
	zone     zone
	unit     float64 // milliseconds
	inDays   bool    // the unit is spelled as days
	start    Date
	origin   time.Time
	monday   int64 // the civil day on which week 0 begins
	// ahead[i] and behind[i] are the milliseconds worked from the origin to the beginning of weeks i and −i.
	ahead, behind []int64
	spans         []span // room for the open hours of one week
}

// Check reports what cannot be read in s. Unlike New, it lets any part be missing.
func (s Spec) Check() error {
	_, err := s.read()
	return err
}

func (s Spec) read() (c *Calendar, err error) {
	c = new(Calendar)
	if c.start, err = ParseISO(s.Start); err != nil {
		return nil, problem.New("", startField.Field, "the start %w", err)
	}
	if c.zone.loc, err = ParseZone(s.Zone); err != nil {
		return nil, problem.InField("clock.zone", err)
	}
	if s.Zone == "" {
		c.zone.loc = atOffset(c.start.offset)
	}
	if c.week, err = ParseShifts(s.Shifts); err != nil {
		return nil, problem.InField("calendar.shifts", err)
	}
	if c.holidays, err = readHolidays(s.Holidays); err != nil {
		return nil, problem.InField("calendar.holidays", err)
	}
	if s.Unit != "" {
		unit, err := ParseUnit(s.Unit)
		if err != nil {
			return nil, problem.InField(unitField.Field, err)
		}
		c.unit = unit.Seconds() * 1000
	}
	return c, nil
}

// New makes the calendar of s, which needs a start and a unit. Without a zone,
// the start's offset holds all year, or else UTC.
func New(s Spec) (*Calendar, error) {
	c, err := s.read()
	if err != nil {
		return nil, err
	}
	switch {
	case c.start.IsZero():
		return nil, ErrNoStart
	case c.unit == 0:
		return nil, problem.New(problem.Missing, "",
			"the plan has a start, but its times have no unit: give one, as in %v or %v", unitField.To("minutes"), unitField.To("hours"))
	}
	c.inDays = units[strings.TrimSuffix(plain(s.Unit), "s")] == 24*time.Hour
	if err := c.setWeek(c.week); err != nil {
		return nil, err
	}
	c.origin = c.Begin(c.start)
	today := c.civil(c.origin)
	c.monday = today - int64(weekday(today))
	c.resetTable()
	if _, ok := c.Start(0); !ok {
		return nil, problem.New(problem.Conflict, "calendar.holidays",
			"the calendar has no working hours after the start: shorten the holidays, or start earlier")
	}
	return c, nil
}

// setWeek sets the shifts of a calendar without exceptions.
func (c *Calendar) setWeek(w Week) error {
	whole, only := w.wholeDays()
	if !only && c.inDays {
		return problem.New(problem.Conflict, "",
			"the unit is days, but the shifts are parts of days: say how many working hours a day has, as in %v", unitField.To("8h"))
	}
	c.week, c.always = w, whole == 7 && len(c.holidays) == 0
	if c.always {
		c.week = wholeWeek // however the shifts were spelled, a day now ends at midnight
	}
	c.noShifts = c.week.equal(&wholeWeek)
	for d := range c.open {
		for off := range c.open[d] {
			c.open[d][off] = c.week.within(d, off&1 == 0, off&2 == 0)
		}
	}
	return nil
}

// resetTable begins a table of weeks that no other calendar shares.
func (c *Calendar) resetTable() {
	c.spans = nil
	c.ahead = []int64{-c.workedIn(0, c.origin.UnixMilli())}
	c.behind = []int64{c.ahead[0]}
}

// Origin is the moment of working time 0.
func (c *Calendar) Origin() time.Time { return c.origin }

// AlwaysOpen reports whether working time is the same as calendar time.
func (c *Calendar) AlwaysOpen() bool { return c.always }

// SameHours reports whether two calendars on one clock are open at the same times.
func (c *Calendar) SameHours(other *Calendar) bool {
	return c.week.equal(&other.week) && slices.Equal(c.holidays, other.holidays) &&
		slices.Equal(c.closed, other.closed) && slices.Equal(c.extra, other.extra)
}

// Elapsed is the calendar time from the origin to a moment, in units.
func (c *Calendar) Elapsed(moment time.Time) float64 {
	return float64(moment.UnixMilli()-c.origin.UnixMilli()) / c.unit
}

// After is the inverse of Elapsed. It reports false outside the years 1900 to 9999.
func (c *Calendar) After(elapsed float64) (time.Time, bool) {
	ms, ok := c.milliseconds(elapsed)
	return c.moment(c.origin.UnixMilli()+ms, ok)
}

// Begin is the moment of d; without a time of day, the beginning of that working day.
func (c *Calendar) Begin(d Date) time.Time { return c.place(d, 0) }

// End is the moment of d; without a time of day, the end of the last shift that
// begins on that day, with its exceptions, or midnight where none does.
func (c *Calendar) End(d Date) time.Time {
	end := c.place(d, 1)
	if d.HasTime() || c.noShifts {
		return end
	}
	if last, ok := c.locate(c.worked(end) - 1); ok && last >= c.Begin(d).UnixMilli() {
		return time.UnixMilli(last + 1).In(c.zone.loc)
	}
	return end
}

func (c *Calendar) place(d Date, daysOn int64) time.Time {
	if d.detail == withOffset {
		return time.Unix(d.wall-int64(d.offset), 0).In(c.zone.loc)
	}
	if d.detail == dayOnly {
		d.wall += daysOn * day
		if eve := d.wall/day - 1; !c.holidays.has(eve) {
			d.wall += c.week.overrun(weekday(eve))
		}
	}
	return time.Unix(c.zone.instant(d.wall), 0).In(c.zone.loc)
}

// Working is the working time from the origin to a moment of the years 1900 to
// 9999, in units. It is negative before the origin.
func (c *Calendar) Working(moment time.Time) float64 {
	if c.always {
		return c.Elapsed(moment)
	}
	return float64(c.worked(moment)) / c.unit
}

// Start is the moment at which work that starts at working time t begins: at the
// end of a shift, the next opening. It reports false outside the years 1900 to 9999.
func (c *Calendar) Start(t float64) (time.Time, bool) {
	ms, ok := c.milliseconds(t)
	if c.always || !ok {
		return c.After(t)
	}
	return c.moment(c.locate(ms))
}

// Finish is the moment at which work that ends at working time t is done: at the
// end of a shift, that end. Time 0 is the origin. It reports false as Start does.
func (c *Calendar) Finish(t float64) (time.Time, bool) {
	ms, ok := c.milliseconds(t)
	if c.always || !ok || ms == 0 {
		return c.After(t)
	}
	last, ok := c.locate(ms - 1)
	return c.moment(last+1, ok)
}

// milliseconds rounds, so that a sum such as 0.1 + 0.2 does not spill into the next shift.
func (c *Calendar) milliseconds(t float64) (int64, bool) {
	ms := math.Round(t * c.unit)
	if !(math.Abs(ms) < (lastYear-firstYear+1)*366*day*1000) {
		return 0, false
	}
	return int64(ms), true
}

func (c *Calendar) moment(unixMilli int64, ok bool) (time.Time, bool) {
	t := time.UnixMilli(unixMilli).In(c.zone.loc)
	if civil := c.civil(t); !ok || civil < firstDay || civil > lastDay {
		return time.Time{}, false
	}
	return t, true
}
