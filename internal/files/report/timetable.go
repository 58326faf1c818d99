package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
)

// timetable lists the chosen plan's operations machine by machine.
func (t *textReport) timetable() {
	stages := map[inFactory]int{}
	for _, p := range t.parts {
		for k := range p.Stages {
			before := len(stages)
			stages[inFactory{p.name, p.StageName(k)}] = before
		}
	}
	place := func(s flowcast.Slot) int { return stages[inFactory{s.Factory, s.Stage}] }
	slots := slices.Clone(t.Best().Timetable)
	slices.SortStableFunc(slots, func(a, b flowcast.Slot) int {
		return cmp.Or(place(a)-place(b), a.Machine-b.Machine, cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
	})
	p, setups := slotPrecision(slots), false
	var rows [][]string
	for _, s := range slots {
		setup := ""
		if s.Setup > 0 {
			setup, setups = p.format(s.Setup), true
		}
		// Both round to the nearest, so that one operation's end is the next one's start.
		start, end := t.startsAt(s.StartDate.Round(t.step()), p.format(s.Start)), t.endsAt(s.EndDate.Round(t.step()), p.format(s.End))
		rows = append(rows, []string{s.Factory, s.Stage, strconv.Itoa(s.Machine), s.Job, setup, start, end})
	}
	if t.fixed {
		t.heading("Timetable%s%s", t.whose(), t.whence(t.Best()))
	} else {
		t.heading("Timetable%s at mean times%s", t.whose(), t.whence(t.Best()))
	}
	t.table("llrlrrr", []string{"Factory", "Stage", "Machine", "Job", "Setup", "Start", "End"}, rows)
	if setups {
		t.say("A setup of that length ends at the start.")
	}
	if t.hasShifts() {
		t.say("Work pauses outside the shifts, and resumes.")
	}
}

// roundSlots rounds ends up and starts down, but a start up where it would read as before the end that it waits for.
func (t *textReport) roundSlots(slots []flowcast.Slot) []flowcast.Slot {
	if !t.dated() {
		return slots
	}
	slots = slices.Clone(slots)
	inTime := make([]*flowcast.Slot, len(slots))
	for i := range slots {
		inTime[i] = &slots[i]
	}
	slices.SortStableFunc(inTime, func(a, b *flowcast.Slot) int { return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End)) })
	type station struct {
		factory string
		machine
	}
	jobFree, machineFree := map[inFactory]time.Time{}, map[station]time.Time{}
	for _, s := range inTime {
		job, at := inFactory{s.Factory, s.Job}, station{s.Factory, machine{s.Stage, s.Machine}}
		start := t.roundDown(s.StartDate)
		if jobFree[job].After(start) || machineFree[at].After(start) {
			start = t.roundUp(s.StartDate)
		}
		s.StartDate, s.EndDate = start, t.roundUp(s.EndDate)
		jobFree[job], machineFree[at] = s.EndDate, s.EndDate
	}
	return slots
}

// slotPrecision shows the times in full, or where they have endless decimals, as
// thirds do, to three digits of the shortest operation.
func slotPrecision(slots []flowcast.Slot) precision {
	var full, enough precision
	for _, s := range slots {
		for _, x := range []float64{s.Setup, s.Start, s.End} {
			_, fraction, _ := strings.Cut(number(x), ".")
			full = max(full, precision(len(fraction)))
		}
		enough = max(enough, significant(s.End-s.Start, fewestDigits))
	}
	return min(full, max(enough, 2))
}
