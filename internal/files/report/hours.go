package report

import (
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/chart"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/shop"
)

// ownHours are those of a stage or a machine, with its name.
type ownHours struct {
	shop.Hours
	name string
}

func hoursIn(s *shop.Shop) (all []ownHours) {
	for k, stage := range s.Stages {
		all = append(all, ownHours{stage.Hours, s.StageName(k)})
		for i, m := range stage.Equipment {
			all = append(all, ownHours{m.Hours, machineName(s, k, i+1)})
		}
	}
	return all
}

// shiftsFields give the shop's shifts, and then each other pattern with those that keep it.
func (v *view) shiftsFields(f factory) []field {
	squeezed := func(shifts string) string { return strings.Join(strings.Fields(shifts), " ") }
	texts, keepers := []string{squeezed(f.Calendar.Shifts)}, map[string][]string{}
	for _, h := range hoursIn(f.Shop) {
		if shifts := squeezed(h.Shifts); shifts != "" {
			if keepers[shifts] == nil {
				texts = append(texts, shifts)
			}
			keepers[shifts] = append(keepers[shifts], h.name)
		}
	}
	for i := 1; i < len(texts); i++ {
		texts[i] = prose.And(keepers[texts[i]]) + ": " + texts[i]
	}
	switch {
	case texts[0] != "":
	case len(texts) > 1:
		texts = append(texts[1:], "any other machine is always open")
	default:
		texts[0] = "always open; for working hours, add " + v.hint("calendar.shifts", "")
	}
	return only(v.dated(), lines("Shifts", texts))
}

// exceptionFields give the closures and the overtime.
func exceptionFields(s *shop.Shop) []field {
	var closed, open []string
	all := ownHours{shop.Hours{Closed: s.Calendar.Closed, Open: s.Calendar.Open}, "all machines"}
	for _, h := range append([]ownHours{all}, hoursIn(s)...) {
		for _, p := range h.Closed {
			closed = append(closed, h.name+": "+periodText(p))
		}
		for _, p := range h.Open {
			open = append(open, h.name+": "+periodText(p))
		}
	}
	return slices.Concat(lines("Closed", closed), lines("Also open", open))
}

func periodText(p shop.Period) string {
	if p.FromDate != "" && p.FromDate == p.ToDate {
		return dateText(p.FromDate)
	}
	end := func(date shop.Date, time float64) string { return dateText(date) + only(date == "", number(time)) }
	return end(p.FromDate, p.From) + " to " + end(p.ToDate, p.To)
}

func dateText(date shop.Date) string { return strings.Replace(string(date), "T", " ", 1) }

// closedHours says when a stage's machine, from 1, is closed within the time that the factory's numbers count. It is nil for never.
func (f *factory) closedHours(stage, machine int) *model.Hours {
	if hours, known := f.closed[[2]int{stage, machine}]; known || machine == 0 {
		return hours
	}
	var closed []model.Period
	for _, p := range f.hours.Closed(stage, machine-1, f.reach) {
		closed = append(closed, model.Period{From: p.From, To: p.To})
	}
	if busyText(f.Stages[stage], machine-1) != "" && holdsJob(f.Shop, stage, machine) {
		closed = append(closed, model.Period{To: f.hours.BusyUntil(stage)[machine-1]})
	}
	f.closed[[2]int{stage, machine}] = model.NewHours(closed)
	return f.closed[[2]int{stage, machine}]
}

func (f *factory) closedPeriods(stage, machine int) (periods []chart.Period) {
	if hours := f.closedHours(stage, machine); hours != nil {
		for _, p := range hours.Closed {
			periods = append(periods, chart.Period(p))
		}
	}
	return periods
}

// countsClosedHours says that some machine is closed for a part of the time that the numbers count.
func (v *view) countsClosedHours() bool {
	return v.anyFactory(func(f factory) bool { return f.hours.CalendarTime })
}

// ifClosedHours picks the wording for where that is so, or the usual one.
func (v *view) ifClosedHours(so, usual string) string {
	if v.countsClosedHours() {
		return so
	}
	return usual
}
