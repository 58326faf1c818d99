package calendar

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

const office = "Mon-Fri 08:00-12:00,13:00-17:00"

func mustNew(tb testing.TB, s Spec) *Calendar {
	tb.Helper()
	s.Unit = "hours"
	c, err := New(s)
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

func TestMoments(t *testing.T) {
	monday := Spec{Start: "2027-03-01T08:00", Shifts: office}
	// In Berlin the clocks go forward on 28 March 2027, and back on 31 October.
	spring := Spec{Start: "2027-03-27T22:00", Zone: "Europe/Berlin", Shifts: "Sat 22:00-06:00"}
	autumn := Spec{Start: "2027-10-30T22:00", Zone: "Europe/Berlin", Shifts: "Sat 22:00-06:00"}
	nights := Spec{Start: "2027-03-01", Shifts: "Mon-Fri 22:00-06:00", Holidays: []string{"2027-03-02"}}
	for _, c := range []struct {
		spec          Spec
		at            float64
		finish, start string
	}{
		{monday, 0, "03-01 08:00Z", "03-01 08:00Z"},
		{monday, 5, "03-01 14:00Z", "03-01 14:00Z"},
		{monday, 12, "03-02 12:00Z", "03-02 13:00Z"},
		{monday, 40 + 1e-12, "03-05 17:00Z", "03-08 08:00Z"},
		{monday, -4, "02-26 12:00Z", "02-26 13:00Z"},
		{Spec{Start: "2027-03-06T10:00-05:00", Shifts: office}, 0, "03-06 10:00-05", "03-08 08:00-05"},
		{spring, 7, "03-28 06:00+02", "04-03 22:00+02"},
		{autumn, 9, "10-31 06:00+01", "11-06 22:00+01"},
		{nights, 8, "03-02 06:00Z", "03-03 22:00Z"},
		{Spec{Start: "2027-03-28T02:30", Zone: "Europe/Berlin"}, 1, "03-28 04:00+02", "03-28 04:00+02"},
		{Spec{Start: "2027-10-31T02:30", Zone: "Europe/Berlin"}, 1, "10-31 02:30+01", "10-31 02:30+01"},
		{Spec{Start: "2027-03-01", Holidays: []string{"2027-03-02..2027-03-04"}}, 24, "03-02 00:00Z", "03-05 00:00Z"},
	} {
		cal := mustNew(t, c.spec)
		finish, _ := cal.Finish(c.at)
		start, _ := cal.Start(c.at)
		if f, s := finish.Format("01-02 15:04Z07"), start.Format("01-02 15:04Z07"); f != c.finish || s != c.start {
			t.Errorf("%+v at %v: finish %s, start %s; want %s, %s", c.spec, c.at, f, s, c.finish, c.start)
		}
	}
}

func TestADayAloneIsAWorkingDay(t *testing.T) {
	for _, c := range []struct {
		shifts, day string
		begin, end  float64
	}{
		{office, "2027-03-02", 8, 16},
		{office, "2027-03-06", 40, 40},
		{office, "2027-02-26", -8, 0},
		{"Mon-Fri 06:00-14:00,14:00-22:00,22:00-06:00", "2027-03-05", 96, 120},
		{"06:00-18:00,18:00-06:00", "2027-03-02", 24, 48},
	} {
		cal := mustNew(t, Spec{Start: "2027-03-01", Shifts: c.shifts})
		d, _ := ParseISO(c.day)
		if begin, end := cal.Working(cal.Begin(d)), cal.Working(cal.End(d)); begin != c.begin || end != c.end {
			t.Errorf("%s in %s: from %v to %v, want %v to %v", c.day, c.shifts, begin, end, c.begin, c.end)
		}
	}
}

// Shifts here begin and end on whole hours, and never from 01:00 to 03:00, so that
// the wall clock alone says whether an hour is worked.
func TestMapAgreesWithAWalkHourByHour(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		var groups []string
		var shifts [][3]int
		for range 1 + r.IntN(5) {
			d, from, to := r.IntN(7), 4+r.IntN(20), 4+r.IntN(20)
			if from == to {
				to = 0
			}
			groups = append(groups, fmt.Sprintf("%v %d:00-%d:00", time.Weekday(d), from, to))
			shifts = append(shifts, [3]int{d, from, from + (to-from+24)%24})
		}
		start := time.Date(2027+r.IntN(300), time.Month(3+7*r.IntN(2)), 1+r.IntN(28), 4+r.IntN(20), 0, 0, 0, time.UTC)
		holiday := start.AddDate(0, 0, r.IntN(20)-10).Format(time.DateOnly)
		spec := Spec{
			Start: start.Format("2006-01-02T15:04"), Shifts: strings.Join(groups, ";"), Holidays: []string{holiday},
			Zone: []string{"Europe/Berlin", "America/New_York", "Australia/Sydney"}[r.IntN(3)],
		}
		c := mustNew(t, spec)
		open := func(at time.Time) bool {
			for _, s := range shifts {
				for back := range 2 {
					began, hour := time.Date(at.Year(), at.Month(), at.Day()-back, 0, 0, 0, 0, time.UTC), at.Hour()+24*back
					if int(began.Weekday()) == s[0] && s[1] <= hour && hour < s[2] && began.Format(time.DateOnly) != holiday {
						return true
					}
				}
			}
			return false
		}
		at := c.Origin().Add(-1000 * time.Hour)
		worked := c.Working(at)
		for range 2000 {
			if got := c.Working(at); got != worked || at.Equal(c.Origin()) && got != 0 {
				t.Fatalf("%+v: %v is hour %v, want %v", spec, at, got, worked)
			}
			next := at.Add(time.Hour)
			if open(at) {
				begin, _ := c.Start(worked)
				worked++
				if end, _ := c.Finish(worked); !begin.Equal(at) || !end.Equal(next) && worked != 0 {
					t.Fatalf("%+v: hour %v runs from %v to %v, want from %v", spec, worked, begin, end, at)
				}
			}
			at = next
		}
	}
}

func TestFarTimes(t *testing.T) {
	c := mustNew(t, Spec{Start: "2027-03-01T08:00", Zone: "Europe/Berlin", Shifts: office})
	// 400 years are 20,871 weeks.
	if got, ok := c.Start(40 * 20871); !ok || got.Format(time.RFC3339) != "2427-03-01T08:00:00+01:00" {
		t.Errorf("400 years on: %v", got)
	}
	for _, far := range []float64{2e7, -1e6, 1e300, math.Inf(-1), math.NaN()} {
		if got, ok := c.Finish(far); ok {
			t.Errorf("hour %v is at %v", far, got)
		}
	}
}

func BenchmarkFinish(b *testing.B) {
	c := mustNew(b, Spec{Start: "2027-03-01T08:00", Zone: "Europe/Berlin", Shifts: office, Holidays: []string{"2027-03-26"}})
	r := rand.New(rand.NewPCG(1, 2))
	for b.Loop() {
		c.Finish(r.Float64() * 2000)
	}
}
