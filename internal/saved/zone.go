package saved

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/shop"
)

const zoneWarning = "the saved dates do not fit this computer's data for the time zone "

// IsZoneWarning reports whether CheckZone gave the warning.
func IsZoneWarning(warning string) bool { return strings.HasPrefix(warning, zoneWarning) }

// CheckZone works out a result's dates again from its numbers, and warns of the
// earliest that differs in its moment or its offset. It takes the result's JSON and
// its valid shop. Zone data change with the law, and differ between computers.
func CheckZone(data []byte, s *shop.Shop) (warnings []string) {
	clock := s.Split()[0].Clock
	var r datedResult
	if !calendar.HasZoneData(clock.Zone) || json.Unmarshal(data, &r) != nil {
		return nil
	}
	dates, err := r.dates(s)
	if err != nil {
		return nil // a shop without a calendar has no dates
	}
	var first *date
	for i := range dates {
		if d := &dates[i]; (first == nil || d.saved.Before(first.saved)) && d.moved() {
			first = d
		}
	}
	if first == nil {
		return nil
	}
	const layout = "2006-01-02 15:04 -07:00"
	again := "out of range"
	if moment, ok := first.workOut(first.calendar, first.time); ok {
		again = moment.Format(layout)
	}
	const mend = "solve again on a computer whose zone data are up to date"
	return []string{fmt.Sprintf("%s%s: %s would be %s, and later dates may differ too; %s",
		zoneWarning, clock.Zone, first.saved.Format(layout), again, mend)}
}

// date is a saved date, and the number that it stands for.
type date struct {
	saved    time.Time
	time     float64
	calendar *calendar.Calendar
	workOut  func(*calendar.Calendar, float64) (time.Time, bool)
}

// moved compares in working time, where a number that was rounded across the end
// of a shift is not a night away.
func (d *date) moved() bool {
	// RFC 3339 drops the seconds that some old offsets have, and dates are rounded.
	const slack = 62 * time.Second
	// A calendar is filled week by week, so beyond this only the offsets are compared.
	const reach = 100 * 365 * 24 * time.Hour
	if d.saved.IsZero() {
		return false
	}
	origin := d.calendar.Origin()
	_, then := d.saved.Zone()
	_, now := d.saved.In(origin.Location()).Zone()
	if then/60 != now/60 {
		return true
	}
	near := d.saved.Sub(origin).Abs() < reach
	return near && math.Abs(d.calendar.Working(d.saved)-d.time) > d.calendar.Elapsed(origin.Add(slack))
}

// datedResult is the part of flowcast-result/1 that holds dates and their numbers.
type datedResult struct {
	StartDate time.Time `json:"start_date"`
	Options   struct{ Deadline float64 }
	Plans     []datedPlan
	Baseline  datedPlan
}

type datedPlan struct {
	datedValues
	Deadline struct {
		datedValues
		Date         time.Time
		Earliest     estimate
		EarliestDate time.Time `json:"earliest_date"`
	}
	Factories []struct {
		Start     float64
		StartDate time.Time `json:"start_date"`
	}
	Jobs []struct {
		Factory         string
		Finish, Promise estimate
		Due             float64
		FinishDate      time.Time `json:"finish_date"`
		PromiseDate     time.Time `json:"promise_date"`
		DueDate         time.Time `json:"due_date"`
	}
	Timetable []struct {
		Factory    string
		Start, End float64
		StartDate  time.Time `json:"start_date"`
		EndDate    time.Time `json:"end_date"`
	}
}

type datedValues struct {
	Values map[string]estimate
	Dates  map[string]time.Time
}

type estimate struct{ Value, High float64 }

// dates pairs each date with its number, on the calendar of its factory or of the whole shop.
func (r *datedResult) dates(s *shop.Shop) (dates []date, err error) {
	factories := s.Split()
	hours, byName := make([]*worktime.Hours, len(factories)), map[string]*calendar.Calendar{}
	for i, f := range factories {
		if hours[i], err = worktime.HoursOf(f); err != nil {
			return nil, err
		}
		byName[s.FactoryName(i)] = hours[i].Calendar
	}
	byName[""] = hours[0].Calendar
	whole, _ := worktime.Whole(hours)
	start, finish := (*calendar.Calendar).Start, (*calendar.Calendar).Finish
	add := func(more ...date) {
		for _, d := range more {
			if d.calendar != nil {
				dates = append(dates, d)
			}
		}
	}
	add(date{r.StartDate, 0, whole, finish})
	for _, plan := range append(r.Plans, r.Baseline) {
		d := plan.Deadline
		add(date{d.Date, r.Options.Deadline, whole, finish}, date{d.EarliestDate, d.Earliest.High, whole, finish})
		for _, figures := range []datedValues{plan.datedValues, d.datedValues} {
			for name, saved := range figures.Dates {
				add(date{saved, figures.Values[name].Value, whole, finish})
			}
		}
		for i, f := range plan.Factories[:min(len(plan.Factories), len(hours))] {
			add(date{f.StartDate, f.Start, hours[i].Calendar, start})
		}
		for _, j := range plan.Jobs {
			own := byName[j.Factory]
			add(date{j.FinishDate, j.Finish.Value, own, finish}, date{j.PromiseDate, j.Promise.Value, own, finish})
			add(date{j.DueDate, j.Due, own, finish})
		}
		for _, slot := range plan.Timetable {
			own := byName[slot.Factory]
			add(date{slot.StartDate, slot.Start, own, start}, date{slot.EndDate, slot.End, own, finish})
		}
	}
	return dates, nil
}
