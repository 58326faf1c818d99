package flowcast_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

const (
	officeHours = "Mon-Fri 08:00-12:00,13:00-17:00"
	aMonday     = "2027-03-01T08:00"
)

// oneMachine has a job for each number of hours.
func oneMachine(start shop.Date, shifts string, hours ...float64) *shop.Shop {
	s := &shop.Shop{Clock: shop.Clock{Start: start, Unit: "hours"}, Calendar: shop.Calendar{Shifts: shifts}, Stages: []shop.Stage{{}}}
	for _, h := range hours {
		s.Jobs = append(s.Jobs, shop.Job{Operations: []shop.Operation{{Mean: h}}})
	}
	return s
}

func throughJSON(t *testing.T, s *shop.Shop, o flowcast.Options) *flowcast.Result {
	t.Helper()
	r, err := flowcast.Evaluate(t.Context(), s, nil, o)
	if err != nil {
		t.Fatal(err)
	}
	data, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	var saved flowcast.Result
	if err := json.Unmarshal(data, &saved); err != nil {
		t.Fatal(err)
	}
	return &saved
}

func wantDate(t *testing.T, what string, got time.Time, want string) {
	t.Helper()
	if text := got.Format("Mon 01-02 15:04:05Z07"); text != want {
		t.Errorf("%s is %s, want %s", what, text, want)
	}
}

func TestWorkPausesOutsideTheShifts(t *testing.T) {
	for _, c := range []struct {
		start             shop.Date
		zone, shifts, end string
		hours             float64
	}{
		{aMonday, "", officeHours, "Mon 03-01 14:00:00Z", 5},
		{aMonday, "", officeHours, "Tue 03-02 12:00:00Z", 12},
		{"2027-03-05T13:00", "", officeHours, "Mon 03-08 09:00:00Z", 5},
		{"2027-03-05T22:00", "", "Mon-Fri 22:00-06:00", "Mon 03-08 23:00:00Z", 9},
		{"2027-03-27T22:00", "Europe/Berlin", "22:00-06:00", "Sun 03-28 23:00:00+02", 8},
		{"2027-10-30T22:00", "Europe/Berlin", "22:00-06:00", "Sun 10-31 05:00:00+01", 8},
	} {
		s := oneMachine(c.start, c.shifts, c.hours)
		s.Clock.Zone = c.zone
		plan := throughJSON(t, s, flowcast.Options{}).Best()
		wantDate(t, "the slot's end", plan.Timetable[0].EndDate, c.end)
		wantDate(t, "the finish", plan.Jobs[0].FinishDate, c.end)
		wantDate(t, "the promise", plan.Jobs[0].PromiseDate, c.end)
		wantDate(t, "the makespan", plan.Dates[objective.Percentile(90, objective.Makespan)], c.end)
		if got := plan.Timetable[0].End; got != c.hours {
			t.Errorf("the end is at %v working hours, want %v", got, c.hours)
		}
	}
}

func TestDatesBecomeWorkingTime(t *testing.T) {
	s := oneMachine(aMonday, officeHours, 2, 26)
	s.Stages[0].BusyUntilDates = []shop.Date{"2027-03-01T14:00"}
	s.Jobs[0].ReleaseDate, s.Jobs[0].DueDate = "2027-02-01", "9999-12-31"
	s.Jobs[1].ReleaseDate, s.Jobs[1].DueDate = "2027-03-03", "2027-03-05"
	plan := throughJSON(t, s, flowcast.Options{}).Best()
	wantDate(t, "the first start", plan.Timetable[0].StartDate, "Mon 03-01 14:00:00Z")
	wantDate(t, "the release", plan.Timetable[1].StartDate, "Wed 03-03 08:00:00Z")
	wantDate(t, "the due date", plan.Jobs[1].DueDate, "Fri 03-05 17:00:00Z")
	wantDate(t, "the finish", plan.Jobs[1].FinishDate, "Mon 03-08 10:00:00Z")
	if late := plan.Values[objective.Mean(objective.Tardiness)].Value; late != 2 {
		t.Errorf("the tardiness is %v, want 2 working hours", late)
	}
	if s.Jobs[1].Due != nil || s.Stages[0].BusyUntil != nil {
		t.Error("the shop was changed")
	}
}

func TestAlwaysOpenEqualsNoCalendar(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 1))
	dates := regexp.MustCompile(`"(\w+_)?date":"[^"]*",?|"dates":\{[^}]*\},`)
	for range 10 {
		s := &shop.Shop{}
		for range 2 {
			s.Factories = append(s.Factories, shoptest.Random(r, 1+r.IntN(5), 1+r.IntN(3), shoptest.RandomFeatures(r)))
		}
		plans := func() string {
			result, err := flowcast.Solve(t.Context(), s, flowcast.Options{Effort: 0.01, Runs: 100})
			if err != nil {
				t.Fatal(err)
			}
			data, _ := json.Marshal(result.Plans)
			return strings.ReplaceAll(dates.ReplaceAllString(string(data), ""), ",}", "}")
		}
		without := plans()
		s.Clock = shop.Clock{Start: "2027-03-27T22:00", Unit: "minutes", Zone: "Europe/Berlin"}
		s.Factories[0].Calendar.Shifts = "Mon-Sun 06:00-18:00,18:00-06:00"
		if with := plans(); with != without {
			t.Fatalf("always open: %s\nno calendar: %s", with, without)
		}
	}
}

func TestAStartFallsInWorkingHours(t *testing.T) {
	for _, o := range []flowcast.Options{{DeadlineDate: "2027-03-08"}, {Deadline: new(48.0)}} {
		r := throughJSON(t, oneMachine(aMonday, officeHours, 12), o)
		wantDate(t, "the deadline", r.Best().Deadline.Date, "Mon 03-08 17:00:00Z")
		wantDate(t, "the start", r.Best().Factories[0].StartDate, "Fri 03-05 13:00:00Z")
		if lead := r.Best().Deadline.LeadTime; lead != 76 || *r.Options.Deadline != 48 {
			t.Errorf("the lead time is %v and the deadline %v, want 76 and 48", lead, *r.Options.Deadline)
		}
		throughJSON(t, r.Shop, r.Options)
	}
}

func TestFactoriesAreComparedInCalendarTime(t *testing.T) {
	s := &shop.Shop{Factories: []*shop.Shop{oneMachine(aMonday, officeHours, 12), oneMachine(aMonday, "", 20)}}
	r := throughJSON(t, s, flowcast.Options{DeadlineDate: "2027-03-02T10:00"})
	plan := r.Best()
	// The factory with less work finishes last.
	if span := plan.Values[objective.Mean(objective.Makespan)].Value; span != 28 || r.LowerBound != 28 || !r.CalendarTime {
		t.Errorf("the makespan is %v and its bound %v, want 28 hours of calendar time", span, r.LowerBound)
	}
	wantDate(t, "the earliest deadline", plan.Deadline.EarliestDate, "Tue 03-02 12:00:00Z")
	wantDate(t, "the first start", plan.Factories[0].StartDate, "Fri 02-26 15:00:00Z")
	wantDate(t, "the second start", plan.Factories[1].StartDate, "Mon 03-01 14:00:00Z")
	if plan.Deadline.Met || plan.Deadline.ProbabilityNow.Value != 0 {
		t.Errorf("the deadline is met: %+v", plan.Deadline)
	}
}

func TestRiskGoesWhereItSavesCalendarTime(t *testing.T) {
	long.Test(t)
	// An hour of safety costs the first factory a day, and the second an hour.
	s := &shop.Shop{
		Laws:      shop.Laws{Times: dist.MustParse("exponential")},
		Factories: []*shop.Shop{oneMachine(aMonday, "08:00-09:00", 10), oneMachine(aMonday, "", 10)},
	}
	plan := throughJSON(t, s, flowcast.Options{DeadlineDate: "2027-09-01"}).Best()
	if a, b := plan.Factories[0].Share, plan.Factories[1].Share; a > 0.915 || b < 0.985 {
		t.Errorf("the shares are %v and %v, want about 0.904 and 0.996", a, b)
	}
	if math.Abs(*plan.Probability-0.9) > 0.005 || plan.Deadline.LeadTime > 0.9*plan.Deadline.EqualLeadTime {
		t.Errorf("the probability is %v, with %+v", *plan.Probability, plan.Deadline)
	}
}

func TestChooseKeepsTheDates(t *testing.T) {
	s := oneMachine(aMonday, officeHours, 9, 1)
	s.Jobs[0].DueDate = "2027-03-01"
	aims := []objective.Objective{objective.Mean(objective.Flowtime), objective.Mean(objective.Tardiness)}
	r, err := flowcast.Solve(t.Context(), s, flowcast.Options{Objectives: aims, Weights: []float64{1, 0}})
	if err != nil {
		t.Fatal(err)
	}
	if r, err = flowcast.Choose(t.Context(), r, flowcast.ChooseOptions{Weights: []float64{0, 1}}); err != nil {
		t.Fatal(err)
	}
	wantDate(t, "the first finish", r.Best().Jobs[0].FinishDate, "Tue 03-02 09:00:00Z")
}

func TestDatesThatCannotBePlanned(t *testing.T) {
	for want, spoil := range map[string]func(*shop.Shop, *flowcast.Options){
		"Clock.Start":           func(s *shop.Shop, _ *flowcast.Options) { s.Clock.Start = "" },
		"Clock.Unit":            func(s *shop.Shop, _ *flowcast.Options) { s.Clock.Unit = "" },
		"cannot be read":        func(s *shop.Shop, _ *flowcast.Options) { s.Calendar.Shifts = "Mon-Fri early" },
		"have no working hours": func(s *shop.Shop, _ *flowcast.Options) { s.Calendar.Shifts = ";" },
		"hours after the start": func(s *shop.Shop, _ *flowcast.Options) { s.Calendar.Holidays = []string{"2027-03-01..9999-12-31"} },
		"by the year 9999":      func(s *shop.Shop, _ *flowcast.Options) { s.Jobs[0].Operations[0].Mean = 1e15 },
		"after the year 9999":   func(_ *shop.Shop, o *flowcast.Options) { o.Deadline = new(1e15) },
		"the deadline is -1":    func(_ *shop.Shop, o *flowcast.Options) { o.Deadline = new(-1.0) },
		"before the start":      func(_ *shop.Shop, o *flowcast.Options) { o.DeadlineDate = "2027-02-28" },
		"not an ISO date":       func(_ *shop.Shop, o *flowcast.Options) { o.DeadlineDate = "1.4.2027" },
		"which is the time 8":   func(_ *shop.Shop, o *flowcast.Options) { o.DeadlineDate, o.Deadline = "2027-03-01", new(9.0) },
		"the deadline is a date": func(s *shop.Shop, o *flowcast.Options) {
			s.Clock, s.Calendar, o.DeadlineDate = shop.Clock{}, shop.Calendar{}, "2027-03-01"
		},
	} {
		s, o := oneMachine(aMonday, officeHours, 5), flowcast.Options{}
		spoil(s, &o)
		if _, err := flowcast.Solve(t.Context(), s, o); !errors.Is(err, flowcast.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
