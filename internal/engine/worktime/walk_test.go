package worktime_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"
	"strings"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/shop"
)

// This file tests against a walk through the calendar, minute by minute, that shares no code with the product.

const (
	minutesADay = 24 * 60
	walked      = 30 * minutesADay
)

// rota holds hours in minutes of the wall clock, from the Monday on which the walk begins.
type rota struct {
	// shifts begin on a weekday, and may run into the next.
	shifts       []shift
	closed, open [][2]int
}

type shift struct{ weekday, from, to int }

// plant is a line whose machines have hours, near a clock change.
type plant struct {
	*shop.Shop
	monday, origin time.Time
	holiday        int
	// wall holds the latest reading of the wall clock so far, for each minute from the origin.
	wall []int
	// open holds, for each stage, whether its machine works in each of those minutes.
	open [][]bool
}

func (p *plant) date(wall int) shop.Date {
	return shop.Date(p.monday.Add(time.Duration(wall) * time.Minute).Format("2006-01-02T15:04"))
}

// hours draws some hours. The first exceptions fall around the night in which the clocks change.
func (p *plant) hours(r *rand.Rand, withShifts bool) (own rota, given shop.Hours) {
	var groups []string
	for weekday := 0; withShifts && weekday < 7; weekday++ {
		from := 30 * r.IntN(48)
		to := from + 30*(8+r.IntN(30))
		if weekday == 0 || r.IntN(4) > 0 {
			own.shifts = append(own.shifts, shift{weekday, from, to})
			groups = append(groups, fmt.Sprintf("%v %d:%02d-%d:%02d", time.Weekday((weekday+1)%7), from/60, from%60, to/60%24, to%60))
		}
	}
	given.Shifts = strings.Join(groups, "; ")
	for range r.IntN(4) {
		from := []int{6*minutesADay + 15*r.IntN(16), r.IntN(14 * minutesADay)}[r.IntN(2)]
		to := from + 75 + r.IntN(2*minutesADay)
		period := shop.Period{FromDate: p.date(from), ToDate: p.date(to)}
		if r.IntN(2) == 0 {
			own.closed, given.Closed = append(own.closed, [2]int{from, to}), append(given.Closed, period)
		} else {
			own.open, given.Open = append(own.open, [2]int{from, to}), append(given.Open, period)
		}
	}
	return own, given
}

// works takes the rotas of the shop, the stage and the machine.
func (p *plant) works(wall int, rotas ...rota) bool {
	holds := func(period [2]int) bool { return period[0] <= wall && wall < period[1] }
	var shifts []shift
	open := false
	for _, r := range rotas {
		if slices.ContainsFunc(r.closed, holds) {
			return false
		}
		if open = open || slices.ContainsFunc(r.open, holds); r.shifts != nil {
			shifts = r.shifts
		}
	}
	today := wall / minutesADay
	for _, day := range []int{today - 1, today} {
		for _, s := range shifts {
			open = open || day != p.holiday && (day+7)%7 == s.weekday && holds([2]int{day*minutesADay + s.from, day*minutesADay + s.to})
		}
	}
	return open || shifts == nil && today != p.holiday
}

func randomPlant(t *testing.T, r *rand.Rand) *plant {
	t.Helper()
	// The clocks change on the Sunday after each of these Mondays; in Santiago at midnight, and on Lord Howe by half an hour.
	week := [][2]string{
		{"Europe/Berlin", "2027-03-22"}, {"Europe/Berlin", "2027-10-25"}, {"America/New_York", "2027-11-01"},
		{"America/Santiago", "2023-08-28"}, {"America/Santiago", "2023-03-27"}, {"Australia/Lord_Howe", "2027-03-29"},
	}[r.IntN(6)]
	zone, err := time.LoadLocation(week[0])
	if err != nil {
		t.Fatal(err)
	}
	p, start := &plant{Shop: &shop.Shop{}, holiday: r.IntN(10)}, r.IntN(5*minutesADay)
	p.monday, _ = time.Parse(time.DateOnly, week[1])
	p.origin = time.Date(p.monday.Year(), p.monday.Month(), p.monday.Day(), 0, start, 0, 0, zone)
	for minute, latest := 0, 0; minute < walked; minute++ {
		moment := p.origin.Add(time.Duration(minute) * time.Minute)
		_, offset := moment.Zone()
		latest = max(latest, int(moment.Unix()+int64(offset)-p.monday.Unix())/60)
		p.wall = append(p.wall, latest)
	}
	all, given := p.hours(r, r.IntN(4) > 0)
	p.Clock = shop.Clock{Start: p.date(start), Unit: "minutes", Zone: week[0]}
	p.Calendar = shop.Calendar{
		Shifts: given.Shifts, Closed: given.Closed, Open: given.Open, Holidays: []string{string(p.date(p.holiday * minutesADay))[:10]},
	}
	// In some plants all machines have the same hours, which are not the shop's, and there are no waits.
	alike := r.IntN(3) == 0
	var stageRota, machineRota rota
	var stage shop.Stage
	for k := range 3 {
		if k == 0 || !alike {
			stage.Equipment = make([]shop.Machine, 1)
			stageRota, stage.Hours = p.hours(r, r.IntN(2) == 0)
			machineRota, stage.Equipment[0].Hours = p.hours(r, r.IntN(3) == 0)
		}
		if !alike {
			stage.Wait = float64(r.IntN(2) * r.IntN(900))
		}
		open := make([]bool, walked)
		for minute, wall := range p.wall {
			open[minute] = p.works(wall, all, stageRota, machineRota)
		}
		p.Stages, p.open = append(p.Stages, stage), append(p.open, open)
	}
	for range 3 {
		times := make([]shop.Operation, 3)
		for k := range times {
			times[k].Mean = float64(30 * (1 + r.IntN(12)))
		}
		p.Jobs = append(p.Jobs, shop.Job{Operations: times})
	}
	return p
}

// finishes returns the minute in which each job is done, if they pass the line in their order from a start.
func (p *plant) finishes(start int) (ends []int) {
	free := slices.Repeat([]int{start}, len(p.Stages))
	for _, job := range p.Jobs {
		now := start
		for k, op := range job.Operations {
			now = max(now, free[k])
			for left := op.Mean; left > 0; now++ {
				if now >= walked || p.open[k][now] {
					left--
				}
			}
			free[k], now = now, now+int(p.Stages[k].Wait)
		}
		ends = append(ends, now)
	}
	return ends
}

func (p *plant) moment(minute int) time.Time {
	return p.origin.Add(time.Duration(minute) * time.Minute)
}

func TestClosedPeriodsAgreeWithTheWalk(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 16))
	for range 12 {
		p := randomPlant(t, r)
		h, err := worktime.HoursOf(p.Shop)
		if err != nil {
			t.Fatal(err)
		}
		for k, want := range p.open {
			open := slices.Repeat([]bool{true}, walked)
			for _, closed := range h.Closed(k, 0, walked) {
				clear(open[min(int(closed.From), walked):min(int(closed.To), walked)])
			}
			for minute, worked := 0, 0.0; !h.CalendarTime && minute < 15*minutesADay; minute++ {
				next := h.Calendar.Working(p.moment(minute + 1))
				open[minute], worked = next > worked, next
			}
			for minute := range want {
				if open[minute] != want[minute] && (h.CalendarTime || minute < 15*minutesADay) {
					t.Fatalf("%+v: at %v stage %d is open: %v, want %v", p.Shop, p.moment(minute), k, open[minute], want[minute])
				}
			}
		}
	}
}

func TestFinishesAndLatestStartsAgreeWithTheWalk(t *testing.T) {
	r, inCalendarTime := rand.New(rand.NewPCG(2, 16)), 0
	const plants = 24
	for range plants {
		p := randomPlant(t, r)
		// Half of the deadlines leave not a minute to spare from some start.
		deadline := p.finishes(r.IntN(4 * minutesADay))[2] + r.IntN(2)*r.IntN(minutesADay)
		start := sort.Search(deadline, func(start int) bool { return p.finishes(start)[2] > deadline }) - 1
		result, err := flowcast.Evaluate(t.Context(), p.Shop, nil, flowcast.Options{DeadlineDate: shop.DateAt(p.moment(deadline))})
		if err != nil {
			t.Fatal(err)
		}
		plan := result.Best()
		if got := plan.Factories[0].StartDate; !got.Equal(p.moment(start)) || !p.open[0][start] || *plan.Probability != 1 {
			t.Fatalf("%+v: the start is %v with the chance %v, want %v", p.Shop, got, *plan.Probability, p.moment(start))
		}
		if plan.Deadline.LeadTime != float64(deadline-start) {
			t.Errorf("%+v: the lead time is %v, want %v", p.Shop, plan.Deadline.LeadTime, deadline-start)
		}
		for j, end := range p.finishes(start) {
			if got := plan.Jobs[j].FinishDate; !got.Equal(p.moment(end)) {
				t.Fatalf("%+v: job %d is done at %v, want %v", p.Shop, j, got, p.moment(end))
			}
		}
		if result.CalendarTime {
			inCalendarTime++
		}
	}
	if inCalendarTime < 3 || inCalendarTime > plants-3 {
		t.Errorf("%d of %d plants are in calendar time, want some of each kind", inCalendarTime, plants)
	}
}
