package worktime

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

var never = math.Inf(1)

// Hours says when the machines of a shop without factories work, and what its plans' numbers count. It serves one goroutine.
type Hours struct {
	// Calendar turns those numbers into dates. In calendar time it is always open. It is nil for a shop without a start.
	Calendar *calendar.Calendar
	// Own is the shop's own calendar, without the hours of its stages and machines. It ends a day that is
	// a due date or a deadline, and the numbers in the shop count its working time.
	Own *calendar.Calendar
	// CalendarTime says that the numbers count closed hours too.
	CalendarTime bool

	shop *shop.Shop
	// machines holds each machine's calendar, by stage. Each is one of the distinct.
	machines [][]*calendar.Calendar
	distinct []*calendar.Calendar
}

// HoursOf takes a valid shop without factories.
func HoursOf(s *shop.Shop) (*Hours, error) {
	h := &Hours{shop: s}
	if !dated(s) {
		h.CalendarTime = anyHours(s, func(hours shop.Hours) bool { return len(hours.Closed) > 0 })
		return h, nil
	}
	var err error
	if h.Own, err = newCalendar(s.Clock, s.Calendar); err != nil {
		return nil, err
	}
	h.machines = make([][]*calendar.Calendar, len(s.Stages))
	for k := range s.Stages {
		if err := h.readStage(k); err != nil {
			return nil, err
		}
	}
	h.Calendar = h.distinct[0]
	if h.CalendarTime = len(h.distinct) > 1 || !h.Calendar.AlwaysOpen() && hasWaits(s); h.CalendarTime {
		h.Calendar = h.Own.RoundTheClock()
	}
	return h, nil
}

func (h *Hours) readStage(k int) error {
	stage := &h.shop.Stages[k]
	var usual *calendar.Calendar
	for i := range model.MachineCount(*stage) {
		c, own := usual, machineHours(stage, i)
		if c == nil || isSet(own) {
			var err error
			if c, err = h.calendarOf(stage.Hours, own); err != nil {
				return fmt.Errorf("%s: %w", h.machineName(k, i), err)
			}
		}
		if !isSet(own) {
			usual = c
		}
		h.machines[k] = append(h.machines[k], c)
	}
	return nil
}

// calendarOf returns one of the distinct calendars, for a machine with those hours at a stage with those.
func (h *Hours) calendarOf(stage, own shop.Hours) (c *calendar.Calendar, err error) {
	all := h.shop.Calendar
	if c = h.Own; isSet(stage) || isSet(own) {
		closed, open := exceptions(all.Closed, stage.Closed, own.Closed), exceptions(all.Open, stage.Open, own.Open)
		if c, err = c.With(cmp.Or(own.Shifts, stage.Shifts), closed, open); err != nil {
			return nil, problem.InField("hours", err)
		}
	}
	if i := slices.IndexFunc(h.distinct, func(other *calendar.Calendar) bool { return alike(c, other) }); i >= 0 {
		return h.distinct[i], nil
	}
	// The shop's shifts and holidays alone have been checked with its calendar.
	if c != h.Own || len(all.Closed) > 0 {
		for _, opens := range c.Closures(0) {
			if opens > c.Years(openingYears) {
				return nil, problem.New(problem.Conflict, "hours",
					"it never opens in the %d years after the start: shorten its closed periods, or take it out of the shop", openingYears)
			}
		}
	}
	if alike(c, h.Own) {
		c = h.Own
	}
	h.distinct = append(h.distinct, c)
	return c, nil
}

// alike says that two calendars are open at the same times from the origin on. An exception that has passed, or
// that falls where it changes nothing, makes no difference.
func alike(a, b *calendar.Calendar) bool {
	if a.SameHours(b) {
		return true
	}
	limit := a.Years(mostYears)
	differ := func(until float64) bool { return !slices.Equal(closures(a, until), closures(b, until)) }
	// Most that differ do so within a few weeks.
	return !differ(a.Years(0.05)) && !differ(max(a.LastException(limit), b.LastException(limit))+a.Years(leastYears))
}

func (h *Hours) machineName(k, i int) string {
	if name := h.shop.MachineName(k, i); name != "" {
		return fmt.Sprintf("machine %q", name)
	}
	return fmt.Sprintf("stage %q, machine %d", h.shop.StageName(k), i+1)
}

// Closed returns the periods in which a machine (from 0) of a stage is closed, in rising order and in the plans' numbers.
// They reach at least to that time. In working time there are none.
func (h *Hours) Closed(stage, machine int, until float64) []shop.Period {
	st := &h.shop.Stages[stage]
	switch {
	case !h.CalendarTime || machine < 0 || machine >= model.MachineCount(*st):
		return nil
	case h.Calendar != nil:
		return forShop(closures(h.machines[stage][machine], min(until, h.Calendar.Years(mostYears))))
	}
	var given []model.Period
	for _, p := range slices.Concat(h.shop.Calendar.Closed, st.Hours.Closed, machineHours(st, machine).Closed) {
		given = append(given, model.Period{From: p.From, To: p.To})
	}
	if hours := model.NewHours(given); hours != nil {
		return forShop(hours.Closed)
	}
	return nil
}

// Whole returns the calendar of a shop with those factories, and whether that counts calendar time:
// it does if any factory does, or if their working times differ.
func Whole(factories []*Hours) (c *calendar.Calendar, calendarTime bool) {
	first := factories[0]
	differs := func(h *Hours) bool {
		return h.Calendar != nil && !(h.Calendar.SameHours(first.Calendar) && h.Calendar.Origin().Equal(first.Calendar.Origin()))
	}
	if slices.ContainsFunc(factories, differs) {
		c, _ = newCalendar(first.shop.Clock, shop.Calendar{}) // the factory's calendar has been made on this clock
		return c, true
	}
	return first.Calendar, slices.ContainsFunc(factories, func(h *Hours) bool { return h.CalendarTime })
}

func machineHours(stage *shop.Stage, machine int) shop.Hours {
	if machine < len(stage.Equipment) {
		return stage.Equipment[machine].Hours
	}
	return shop.Hours{}
}

func isSet(hours shop.Hours) bool { return hours.Shifts != "" || len(hours.Closed)+len(hours.Open) > 0 }

// anyHours says whether the hours of the shop, of a stage or of a machine pass a test.
func anyHours(s *shop.Shop, test func(shop.Hours) bool) bool {
	return test(shop.Hours{Shifts: s.Calendar.Shifts, Closed: s.Calendar.Closed, Open: s.Calendar.Open}) ||
		slices.ContainsFunc(s.Stages, func(stage shop.Stage) bool {
			return test(stage.Hours) || slices.ContainsFunc(stage.Equipment, func(c shop.Machine) bool { return test(c.Hours) })
		})
}

// dated says that the shop has a start, or needs one.
func dated(s *shop.Shop) bool {
	hasDates := func(p shop.Period) bool { return p.FromDate != "" || p.ToDate != "" }
	needsStart := func(hours shop.Hours) bool {
		return hours.Shifts != "" || slices.ContainsFunc(hours.Closed, hasDates) || slices.ContainsFunc(hours.Open, hasDates)
	}
	return s.Clock.Start != "" || len(s.Calendar.Holidays) > 0 || anyHours(s, needsStart) ||
		slices.ContainsFunc(s.Jobs, func(j shop.Job) bool { return j.DueDate != "" || j.ReleaseDate != "" }) ||
		slices.ContainsFunc(s.Stages, func(st shop.Stage) bool {
			return slices.ContainsFunc(st.BusyUntilDates, func(d shop.Date) bool { return d != "" })
		})
}

func hasWaits(s *shop.Shop) bool {
	waits := func(step shop.Step) bool { return step.Wait != nil && *step.Wait > 0 }
	return slices.ContainsFunc(s.Stages, func(stage shop.Stage) bool { return stage.NoMachine || stage.Wait > 0 }) ||
		slices.ContainsFunc(s.Jobs, func(job shop.Job) bool { return slices.ContainsFunc(job.Route, waits) })
}
