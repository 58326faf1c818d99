package flowcast_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
)

// This file makes random shops with a clock, and finds their open hours by a walk that shares no code with the calendar.

const (
	// tick is the walk's step. All shifts and dates fall on one.
	tick       = 30 * time.Minute
	wallLayout = "2006-01-02T15:04"
)

// shift begins on the weekdays from first to last, where Sunday is 0. Its hours count from that midnight.
type shift struct {
	first, last time.Weekday
	from, to    float64
}

// weeks says what each text means. Some shifts begin or end in the hour that a change of the clocks skips or repeats.
var weeks = map[string][]shift{
	"":                                {{0, 6, 0, 24}},
	"Mon-Sun":                         {{0, 6, 0, 24}},
	"Mon-Fri":                         {{1, 5, 0, 24}},
	"Mon-Fri 06:00-22:00":             {{1, 5, 6, 22}},
	"Mon-Sat 06:00-14:00,14:30-22:00": {{1, 6, 6, 14}, {1, 6, 14.5, 22}},
	"Sun-Thu 22:00-06:00; Sat 8-12":   {{0, 4, 22, 30}, {6, 6, 8, 12}},
	"22:00-06:00":                     {{0, 6, 22, 30}},
	"Thu-Sat 18:00-02:30; Mon 8-17":   {{4, 6, 18, 26.5}, {1, 1, 8, 17}},
	"Sun-Wed 01:30-13:00":             {{0, 3, 1.5, 13}},
	"02:30-11:00":                     {{0, 6, 2.5, 11}},
}

// clockChanges holds zones, each with a day on which its clocks change. Those of Lord Howe Island do so by half an hour.
var clockChanges = [][2]string{
	{"Europe/Berlin", "2027-03-28"}, {"Europe/Berlin", "2027-10-31"}, {"America/New_York", "2027-03-14"},
	{"America/New_York", "2027-11-07"}, {"Australia/Lord_Howe", "2027-04-04"}, {"America/Santiago", "2027-09-05"},
}

// datedShop is a shop with a clock, which starts shortly before the clocks change.
type datedShop struct {
	*shop.Shop
	start time.Time
	unit  time.Duration
}

func newDatedShop(r *rand.Rand) (datedShop, error) {
	features := shoptest.RandomFeatures(r)
	// The timetable does not say in which order a machine does operations of no length, and dates are whole seconds.
	features.Due, features.Zeros, features.Decimals, features.Laws = true, false, false, false
	s := shoptest.Real(r, shoptest.Disturb(r, shoptest.Random(r, 2+r.IntN(6), 1+r.IntN(3), features)))
	change := clockChanges[r.IntN(len(clockChanges))]
	zone, err := time.LoadLocation(change[0])
	if err != nil {
		return datedShop{}, err
	}
	day, err := time.Parse(time.DateOnly, change[1])
	d := datedShop{s, day.Add(-time.Duration(24+r.IntN(150)) * tick).In(zone), 10 * time.Minute}
	if !slices.ContainsFunc(s.Jobs, func(job shop.Job) bool { return job.Due != nil && *job.Due > 25 }) {
		d.unit = 2 * time.Hour
	}
	s.Clock = shop.Clock{Start: shop.Date(d.start.Format(wallLayout)), Unit: d.unit.String(), Zone: change[0]}
	d.drawHours(r)
	date := func(number float64) shop.Date {
		return shop.DateAt(d.start.Add(time.Duration(number * float64(d.unit)).Round(tick)))
	}
	for j := range s.Jobs {
		if job := &s.Jobs[j]; job.Release > 0 {
			job.Release, job.ReleaseDate = 0, date(job.Release)
		}
	}
	for k := range s.Stages {
		stage := &s.Stages[k]
		for _, busy := range stage.BusyUntil {
			stage.BusyUntilDates = append(stage.BusyUntilDates, date(busy))
		}
		stage.BusyUntil, stage.Breakdowns = nil, nil
	}
	return d, err
}

// drawHours replaces all closed periods with shifts, holidays and dated exceptions.
func (d datedShop) drawHours(r *rand.Rand) {
	var texts []string
	for text := range weeks {
		texts = append(texts, text)
	}
	slices.Sort(texts)
	periods := func() (all []shop.Period) {
		for range r.IntN(2) * r.IntN(4) {
			from := wallOf(d.start).Add(time.Duration(r.IntN(400)-20) * tick)
			to := from.Add(time.Duration(3+r.IntN(50)) * tick)
			all = append(all, shop.Period{FromDate: shop.Date(from.Format(wallLayout)), ToDate: shop.Date(to.Format(wallLayout))})
		}
		return all
	}
	hours := func(given bool) shop.Hours {
		if !given {
			return shop.Hours{}
		}
		return shop.Hours{Shifts: texts[min(r.IntN(4), 1)*r.IntN(len(texts))], Closed: periods(), Open: periods()}
	}
	all, differ := hours(true), r.IntN(3) > 0
	d.Calendar = shop.Calendar{Shifts: all.Shifts, Closed: all.Closed, Open: all.Open}
	for range r.IntN(3) {
		d.Calendar.Holidays = append(d.Calendar.Holidays, wallOf(d.start).AddDate(0, 0, r.IntN(8)-1).Format(time.DateOnly))
	}
	for k := range d.Stages {
		if stage := &d.Stages[k]; !stage.NoMachine {
			stage.Hours = hours(differ && r.IntN(2) == 0)
			stage.Equipment = append(stage.Equipment, make([]shop.Machine, max(stage.Machines, 1)-len(stage.Equipment))...)
			for i := range stage.Equipment {
				stage.Equipment[i].Hours = hours(differ && r.IntN(3) == 0)
			}
		}
	}
}

// wallOf returns what the wall clock shows at a moment, as a time in UTC.
func wallOf(moment time.Time) time.Time {
	_, offset := moment.Zone()
	return moment.UTC().Add(time.Duration(offset) * time.Second)
}

// openTicks says, for each of so many ticks from the start, whether a machine is open.
func (d datedShop) openTicks(stage shop.Hours, own shop.Hours, ticks int) []bool {
	shifts := weeks[d.Calendar.Shifts]
	for _, text := range []string{stage.Shifts, own.Shifts} {
		if text != "" {
			shifts = weeks[text]
		}
	}
	closed, extra := slices.Concat(d.Calendar.Closed, stage.Closed, own.Closed), slices.Concat(d.Calendar.Open, stage.Open, own.Open)
	open, wall := make([]bool, ticks), time.Time{}
	for i := range open {
		// A time that comes twice means the first, so this clock stands still while the real one repeats itself.
		if shown := wallOf(d.start.Add(time.Duration(i) * tick)); shown.After(wall) {
			wall = shown
		}
		today, now := wall.Truncate(24*time.Hour), shop.Date(wall.Format(wallLayout))
		for _, day := range []time.Time{today, today.AddDate(0, 0, -1)} {
			hour, weekday := wall.Sub(day).Hours(), day.Weekday()
			runs := func(s shift) bool { return s.first <= weekday && weekday <= s.last && s.from <= hour && hour < s.to }
			open[i] = open[i] || slices.ContainsFunc(shifts, runs) && !slices.Contains(d.Calendar.Holidays, day.Format(time.DateOnly))
		}
		holds := func(p shop.Period) bool { return p.FromDate <= now && now < p.ToDate }
		open[i] = (open[i] || slices.ContainsFunc(extra, holds)) && !slices.ContainsFunc(closed, holds)
	}
	return open
}

// axis turns dates into numbers. It says for each tick whether that counts.
type axis struct {
	datedShop
	counts []bool
}

func (a axis) number(date time.Time) float64 {
	counted := time.Duration(0)
	for i, left := 0, date.Sub(a.start); left > 0; i, left = i+1, left-tick {
		if a.counts[i] {
			counted += min(left, tick)
		}
	}
	return float64(counted) / float64(a.unit)
}

func (a axis) numberOf(date shop.Date) float64 {
	moment, err := time.Parse(time.RFC3339, string(date))
	if err != nil {
		return math.NaN()
	}
	return a.number(moment)
}

func (a axis) countsAt(date time.Time) bool { return a.counts[date.Sub(a.start)/tick] }

// inNumbers returns the shop without its clock, up to a date, and the axis of its numbers. Working time leaves
// out the closed hours, which is right only if all machines have the same, and no wait can run through them.
func (d datedShop) inNumbers(until time.Time, calendarTime bool) (*shop.Shop, axis, error) {
	ticks := int(until.Sub(d.start) / tick)
	s, a := &shop.Shop{Stages: slices.Clone(d.Stages), Jobs: slices.Clone(d.Jobs)}, axis{d, nil}
	if calendarTime {
		a.counts = slices.Repeat([]bool{true}, ticks)
	}
	for k := range s.Stages {
		stage := &s.Stages[k]
		stage.Equipment = slices.Clone(stage.Equipment)
		for number := range stage.Equipment {
			hours := &stage.Equipment[number].Hours
			open := d.openTicks(stage.Hours, *hours, ticks)
			if a.counts == nil {
				a.counts = open
			}
			if !calendarTime && !slices.Equal(open, a.counts) {
				return nil, a, fmt.Errorf("the numbers are working time, but machine %d of stage %d has other hours", number, k)
			}
			*hours = shop.Hours{}
			if calendarTime {
				hours.Closed = closedPeriods(open, float64(tick)/float64(d.unit))
			}
		}
		stage.Hours = shop.Hours{}
		for _, date := range stage.BusyUntilDates {
			stage.BusyUntil = append(stage.BusyUntil, a.numberOf(date))
		}
	}
	for j := range s.Jobs {
		if job := &s.Jobs[j]; job.ReleaseDate != "" {
			job.Release = a.numberOf(job.ReleaseDate)
		}
	}
	return s, a, nil
}

func closedPeriods(open []bool, length float64) (closed []shop.Period) {
	for i := range open {
		if !open[i] && (i == 0 || open[i-1]) {
			closed = append(closed, shop.Period{From: float64(i) * length})
		}
		if !open[i] {
			closed[len(closed)-1].To = float64(i+1) * length
		}
	}
	return closed
}
