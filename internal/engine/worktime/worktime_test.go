package worktime_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// workshop starts on a Monday, works eight hours on weekdays, and has a job of four hours on a saw and four on a mill.
func workshop(changes ...func(*shop.Shop)) *shop.Shop {
	s := &shop.Shop{
		Clock: shop.Clock{Start: "2027-03-01T08:00", Unit: "hours"}, Calendar: shop.Calendar{Shifts: "Mon-Fri 08:00-16:00"},
		Stages: []shop.Stage{{Name: "Saw"}, {Name: "Mill", Equipment: []shop.Machine{{Name: "Big"}}}},
		Jobs:   []shop.Job{{Name: "Gate", Operations: []shop.Operation{{Mean: 4}, {Mean: 4}}}},
	}
	for _, change := range changes {
		change(s)
	}
	return s
}

func period(from, to shop.Date) []shop.Period { return []shop.Period{{FromDate: from, ToDate: to}} }

func millClosed(from, to shop.Date) func(*shop.Shop) {
	return func(s *shop.Shop) { s.Stages[1].Equipment[0].Hours.Closed = period(from, to) }
}

func millShifts(shifts string) func(*shop.Shop) {
	return func(s *shop.Shop) { s.Stages[1].Equipment[0].Hours.Shifts = shifts }
}

func sawShifts(shifts string) func(*shop.Shop) {
	return func(s *shop.Shop) { s.Stages[0].Hours.Shifts = shifts }
}

func noClock(s *shop.Shop)  { s.Clock, s.Calendar = shop.Clock{}, shop.Calendar{} }
func noShifts(s *shop.Shop) { s.Calendar.Shifts = "" }
func cooling(s *shop.Shop)  { s.Stages[0].Wait = 6 }

func evaluate(t *testing.T, s *shop.Shop, o flowcast.Options) *flowcast.Result {
	t.Helper()
	r, err := flowcast.Evaluate(t.Context(), s, nil, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func short(moment time.Time) string { return moment.Format("Mon 15:04") }

func TestWhatTheNumbersCount(t *testing.T) {
	for name, c := range map[string]struct {
		shop         *shop.Shop
		calendarTime bool
		end          float64
		date         string
	}{
		"one calendar":       {workshop(), false, 8, "Mon 16:00"},
		"the same shifts":    {workshop(sawShifts("Mon-Fri 10-14"), millShifts("Mon-Fri 10-12,12-14")), false, 8, "Tue 14:00"},
		"a closure gone by":  {workshop(millClosed("2027-02-01", "2027-02-02")), false, 8, "Mon 16:00"},
		"a closed Sunday":    {workshop(millClosed("2027-03-07", "2027-03-07")), false, 8, "Mon 16:00"},
		"a closure next May": {workshop(millClosed("2028-05-02", "2028-05-02")), true, 8, "Mon 16:00"},
		"maintenance":        {workshop(millClosed("2027-03-01T13:00", "2027-03-01T14:00")), true, 25, "Tue 09:00"},
		"a wait":             {workshop(cooling), true, 28, "Tue 12:00"},
		"a wait, all hours":  {workshop(cooling, noShifts), false, 14, "Mon 22:00"},
		"all closed": {
			workshop(func(s *shop.Shop) { s.Calendar.Closed = period("2027-03-01T13:00", "2027-03-01T14:00") }), false, 8, "Tue 09:00",
		},
		"overtime on a holiday": {workshop(func(s *shop.Shop) {
			s.Calendar.Holidays, s.Calendar.Open = []string{"2027-03-01"}, period("2027-03-01T09:00", "2027-03-01T15:00")
		}), false, 8, "Tue 10:00"},
		// Monday's night shift is closed to its end, and Tuesday's is worked.
		"night shifts": {workshop(millShifts("Mon-Fri 22:00-06:00"), millClosed("2027-03-01", "2027-03-01")), true, 42, "Wed 02:00"},
		"no clock": {
			workshop(noClock, func(s *shop.Shop) { s.Stages[1].Hours.Closed = []shop.Period{{From: 5, To: 8}} }),
			true, 11, short(time.Time{}),
		},
	} {
		r := evaluate(t, c.shop, flowcast.Options{})
		job := r.Best().Jobs[0]
		if r.CalendarTime != c.calendarTime || job.Finish.Value != c.end || short(job.FinishDate) != c.date {
			t.Errorf("%s: calendar time %v, done at %v, %s; want %v, %v, %s",
				name, r.CalendarTime, job.Finish.Value, short(job.FinishDate), c.calendarTime, c.end, c.date)
		}
	}
}

func TestAMachinesHoursMoveNoDate(t *testing.T) {
	numbers := func(s *shop.Shop) {
		s.Jobs[0].Release, s.Jobs[0].Due, s.Stages[1].BusyUntil = 8, new(16.0), []float64{13}
	}
	for _, s := range []*shop.Shop{
		workshop(numbers), workshop(numbers, millClosed("2027-03-01", "2027-03-01")),
		workshop(numbers, sawShifts("Mon-Sun 06:00-22:00"), millShifts("Mon-Sun 06:00-22:00")),
	} {
		plan := evaluate(t, s, flowcast.Options{}).Best()
		got := []string{short(plan.Timetable[0].StartDate), short(plan.Timetable[1].StartDate), short(plan.Jobs[0].DueDate)}
		if want := []string{"Tue 08:00", "Tue 13:00", "Tue 16:00"}; !slices.Equal(got, want) {
			t.Errorf("%+v: the job is released, milled and due at %v, want %v", s, got, want)
		}
		// The mill ends an hour of its work too late.
		if job := plan.Jobs[0]; job.OnTime.Value != 0 || job.Finish.Value-*job.Due != 1 && job.Finish.Value-*job.Due != 17 {
			t.Errorf("%+v: the job is due at %v and done at %v", s, *job.Due, job.Finish.Value)
		}
	}
}

func TestTheEndOfADay(t *testing.T) {
	days := func(s *shop.Shop) {
		s.Jobs[0].DueDate, s.Stages[1].BusyUntilDates = "2027-03-02", []shop.Date{"2027-03-01"}
	}
	for want, s := range map[[2]float64]*shop.Shop{
		{32, 22}: workshop(days, millShifts("Mon-Fri 22:00-06:00")),
		{40, 4}:  workshop(days, noShifts, millShifts("Mon-Fri 08:00-12:00")),
		{40, 10}: workshop(days, noShifts, millShifts("Mon-Fri 08:00-18:00"), func(s *shop.Shop) {
			s.Calendar.Closed = period("2027-03-02T20:00", "2027-03-02")
		}),
	} {
		numbers, _, err := worktime.Resolve(s)
		if err != nil {
			t.Fatal(err)
		}
		if got := [2]float64{*numbers.Jobs[0].Due, numbers.Stages[1].BusyUntil[0]}; got != want {
			t.Errorf("%+v: due and busy until %v, want %v", s, got, want)
		}
		if r := evaluate(t, s, flowcast.Options{DeadlineDate: "2027-03-02"}); *r.Options.Deadline != want[0] {
			t.Errorf("%+v: the deadline is %v, want %v", s, *r.Options.Deadline, want[0])
		}
	}
}

func TestFactoriesInDifferentTimes(t *testing.T) {
	// With night shifts Monday begins at 06:00, and without them at midnight.
	nights := workshop(cooling, func(s *shop.Shop) { s.Calendar.Shifts = "Sun-Fri 22:00-06:00" })
	s := &shop.Shop{Clock: shop.Clock{Start: "2027-03-01", Unit: "hours"}, Factories: []*shop.Shop{workshop(), nights}}
	for _, f := range s.Factories {
		f.Clock = shop.Clock{}
	}
	r := evaluate(t, s, flowcast.Options{Deadline: new(98.0)})
	plan, span := r.Best(), objective.Nominal(objective.Makespan)
	if !r.CalendarTime || plan.Values[span].Value != 50 || short(plan.Dates[span]) != "Wed 02:00" {
		t.Errorf("calendar time %v, and all is done at %v, %v", r.CalendarTime, plan.Values[span].Value, plan.Dates[span])
	}
	got := []string{short(plan.Deadline.Date), short(plan.Factories[0].StartDate), short(plan.Factories[1].StartDate)}
	if want := []string{"Fri 02:00", "Thu 08:00", "Thu 02:00"}; !slices.Equal(got, want) || plan.Deadline.LeadTime != 18+24 {
		t.Errorf("the deadline and the starts are %v with the lead time %v, want %v", got, plan.Deadline.LeadTime, want)
	}
}

func TestListsSuitTheHoursAtTheirOwnStart(t *testing.T) {
	// The fast mill is closed on the day of the deadline. Any earlier in the week, it would do nearly all the work.
	s := workshop(millClosed("2027-03-12", "2027-03-12"), func(s *shop.Shop) {
		s.Stages = s.Stages[1:]
		s.Stages[0].Machines, s.Stages[0].Equipment[0].Speed, s.Jobs = 2, 4, nil
		for _, hours := range []float64{4, 12, 4, 8} {
			s.Jobs = append(s.Jobs, shop.Job{Operations: []shop.Operation{{Mean: hours}}})
		}
	})
	r, err := flowcast.Solve(t.Context(), s, flowcast.Options{DeadlineDate: "2027-03-12", Effort: 0.02, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	// From Thursday at 12:00 the slow mill has twelve hours, and the fast one the worth of sixteen.
	if plan := r.Best(); short(plan.Factories[0].StartDate) != "Thu 12:00" || *plan.Probability != 1 {
		t.Errorf("the start is %v, with the chance %v", plan.Factories[0].StartDate, *plan.Probability)
	}
}

func TestClosedPeriodsReachFarEnough(t *testing.T) {
	const years, hoursAYear = 20, 52 * 40
	slow := workshop(cooling, func(s *shop.Shop) { s.Jobs[0].Operations[1].Mean = years * hoursAYear })
	if got := evaluate(t, slow, flowcast.Options{}).Best().Jobs[0].FinishDate; got.Format(time.DateTime) != "2047-02-04 16:00:00" {
		t.Errorf("%d years of work end at %v", years, got)
	}
	far := evaluate(t, workshop(cooling), flowcast.Options{DeadlineDate: "2060-03-01"})
	if late := far.Best().Factories[0].StartDate; late.Format(time.DateTime) != "2060-02-27 12:00:00" {
		t.Errorf("the start for a far Monday is %v", late)
	}
	held := far.Plans[0].Timetable
	far.Plans[0].Timetable = nil
	if again, err := far.Timetable(0); err != nil || !slices.Equal(again, held) {
		t.Errorf("the timetable is worked out again as %v (%v), want %v", again, err, held)
	}
	unhurried := workshop(cooling, func(s *shop.Shop) { s.Jobs[0].DueDate = "9999-12-30" })
	if job := evaluate(t, unhurried, flowcast.Options{}).Best().Jobs[0]; job.Finish.Value != 28 || job.OnTime.Value != 1 {
		t.Errorf("with a due date that stands for none: %+v", job)
	}
}

func TestRefusals(t *testing.T) {
	for want, s := range map[string]*shop.Shop{
		`machine "Big": it never opens`: workshop(millClosed("2027-03-01", "2040-01-01")),
		`stage "Saw", machine 1: it never opens`: workshop(func(s *shop.Shop) {
			s.Calendar.Closed = period("2020-01-01", "9999-12-31")
		}),
		"does not end after it begins": workshop(millShifts("22:00-06:00"), millClosed("2027-03-03", "2027-03-03T04:00")),
		"give its ends as dates":       workshop(func(s *shop.Shop) { s.Stages[0].Hours.Closed = []shop.Period{{From: 1, To: 2}} }),
		"need the moment at which":     workshop(noClock, millShifts("Mon-Fri")),
		"the plan starts":              workshop(noClock, millClosed("2027-03-03", "2027-03-03")),
		"the unit is days":             workshop(noShifts, millShifts("08:00-16:00"), func(s *shop.Shop) { s.Clock.Unit = "days" }),
		"more than 300 years":          workshop(cooling, func(s *shop.Shop) { s.Jobs[0].Operations[1].Mean = 1e9 }),
		`job "Gate": its release`: workshop(cooling, func(s *shop.Shop) {
			s.Jobs[0].ReleaseLaw, _ = dist.Empirical([]float64{4, 12})
			s.Jobs[0].Release = 8
		}),
	} {
		if _, err := flowcast.Evaluate(t.Context(), s, nil, flowcast.Options{}); !errors.Is(err, flowcast.ErrInput) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, deadline := range []float64{-1, math.NaN(), 1e7} {
		if _, err := flowcast.Evaluate(t.Context(), workshop(cooling), nil, flowcast.Options{Deadline: &deadline}); err == nil ||
			!strings.Contains(err.Error(), "deadline") {
			t.Errorf("the deadline %v gives %v", deadline, err)
		}
	}
}

func TestWarnings(t *testing.T) {
	for want, r := range map[string]*flowcast.Result{
		"open periods change nothing": evaluate(t, workshop(noClock, func(s *shop.Shop) {
			s.Calendar.Open = []shop.Period{{From: 1, To: 2}}
		}), flowcast.Options{}),
		"count all hours of the day": evaluate(t, workshop(noShifts, millShifts("Mon-Fri"), func(s *shop.Shop) {
			s.Jobs[0].Due = new(9.0)
		}), flowcast.Options{}),
		"falls on 2027-03-03 10:00": evaluate(t, workshop(cooling), flowcast.Options{Deadline: new(50.0)}),
		"the latest finishes and the means may be too early": evaluate(t, workshop(cooling, func(s *shop.Shop) {
			s.Jobs[0].Operations[1] = shop.Operation{Mean: 400, Law: dist.MustParse("lognormal:cv=5")}
		}), flowcast.Options{Runs: 2000}),
	} {
		if !strings.Contains(strings.Join(r.Warnings, "\n"), want) {
			t.Errorf("the warnings are %q, want %q", r.Warnings, want)
		}
	}
}

// BenchmarkResolve takes 600 orders, which fill about a year of twelve machines with four kinds of hours.
func BenchmarkResolve(b *testing.B) {
	s := &shop.Shop{Clock: shop.Clock{Start: "2027-03-01T06:00", Unit: "hours", Zone: "Europe/Berlin"}}
	s.Calendar.Shifts = "Mon-Fri 06:00-14:00,14:30-22:00"
	maintenance := shop.Hours{Closed: period("2027-03-03", "2027-03-03")}
	for _, own := range []shop.Hours{{}, {}, {}, {Shifts: "Mon-Sat"}, {Shifts: "22:00-06:00"}, maintenance} {
		s.Stages = append(s.Stages, shop.Stage{Machines: 2, Equipment: []shop.Machine{{Hours: own}}})
	}
	for j := range 600 {
		due := shop.Date(fmt.Sprintf("2027-%02d-%02d", 3+j%10, 1+j%27))
		s.Jobs = append(s.Jobs, shop.Job{DueDate: due, Operations: slices.Repeat([]shop.Operation{{Mean: float64(5 + j%13)}}, 6)})
	}
	for b.Loop() {
		if _, _, err := worktime.Resolve(s); err != nil {
			b.Fatal(err)
		}
	}
}
