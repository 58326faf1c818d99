package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/prose"
)

// timetableText lists the chosen plan's operations machine by machine.
func (v *view) timetableText() section {
	stages := map[inFactory]int{}
	for _, f := range v.factories {
		for k := range f.Stages {
			before := len(stages)
			stages[inFactory{f.name, f.StageName(k)}] = before
		}
	}
	place := func(s flowcast.Slot) int { return stages[inFactory{s.Factory, s.Stage}] }
	slots := slices.Clone(v.Best().Timetable)
	slices.SortStableFunc(slots, func(a, b flowcast.Slot) int {
		return cmp.Or(place(a)-place(b), a.Machine-b.Machine, byTime(a, b))
	})
	align := "llrllrrrr"
	if slices.ContainsFunc(slots, func(s flowcast.Slot) bool { return s.MachineName != "" }) {
		align = "lllllrrrr"
	}
	p, t := slotPrecision(slots), document.NewTable(align, "Factory", "Stage", "Machine", "Job", "Step", "Setup", "Start", "End", "Wait")
	for _, s := range slots {
		// Both round to the nearest, so that one operation's end is the next one's start.
		start, end := v.startsAt(s.StartDate.Round(v.step), p.format(s.Start)), v.endsAt(s.EndDate.Round(v.step), p.format(s.End))
		step := joinSome(", ", only(v.factoryNamed(s.Factory).comesTwice(s.Job, s.Stage), strconv.Itoa(s.Step)), s.Label)
		t.Add(s.Factory, s.Stage, cmp.Or(s.MachineName, only(s.Machine > 0, strconv.Itoa(s.Machine))), s.Job, step,
			only(s.Setup > 0, p.format(s.Setup)), start, end, only(s.Wait > 0, p.format(s.Wait)))
	}
	s := section{Title: "Timetable" + v.underOrder(v.Chosen) + v.ifFixed("", " at mean times") + v.fromStarts(v.Best()), Table: t}
	if slices.ContainsFunc(slots, func(s flowcast.Slot) bool { return s.Setup > 0 }) {
		s.Note("A setup of that length ends at the start.")
	}
	if slices.ContainsFunc(slots, func(s flowcast.Slot) bool { return s.Wait > 0 }) {
		s.Note("A wait of that length follows the end, and needs no machine.")
	}
	if v.countsClosedHours() {
		s.Note("Work pauses while its machine is closed, and resumes there.")
	} else if v.hasShifts() {
		s.Note("Work pauses outside the shifts, and resumes.")
	}
	return s
}

func (v *view) timetableHTML() ([]section, error) {
	from := v.fromStarts(v.Best())
	intro := v.ifFixed("What each machine does, and when"+from+".",
		"The bars show each machine's work if every time is at its mean"+from+". The bands under them allow for chance.")
	s := section{ID: "timetable", Title: "Timetable" + v.underOrder(v.Chosen), Intro: []string{intro}}
	charts, err := v.chosenGantts()
	outside := 0
	for _, g := range charts {
		g.Zoomable = true
		s.Charts = append(s.Charts, g)
		for _, job := range g.Jobs {
			if job.Due != nil && (*job.Due > g.Time.Max || *job.Due < g.Time.Min) {
				outside++
			}
		}
	}
	if outside > 0 {
		s.Note("Outside the chart: %s.", prose.Count(outside, "due date"))
	}
	return []section{s}, err
}

// machine is one of a stage's, counted from 1. The number 0 stands for the stage's waits.
type machine struct {
	stage  inFactory
	number int
}

func machineOf(s flowcast.Slot) machine { return machine{inFactory{s.Factory, s.Stage}, s.Machine} }

func byTime(a, b flowcast.Slot) int {
	return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
}

// roundSlots rounds ends up and starts down, but a start up where it would read as before the end that it waits for.
func (v *view) roundSlots(slots []flowcast.Slot) []flowcast.Slot {
	if !v.dated() {
		return slots
	}
	slots = slices.Clone(slots)
	inTime := make([]*flowcast.Slot, len(slots))
	for i := range slots {
		inTime[i] = &slots[i]
	}
	slices.SortStableFunc(inTime, func(a, b *flowcast.Slot) int { return byTime(*a, *b) })
	jobFree, machineFree := map[inFactory]time.Time{}, map[machine]time.Time{}
	for _, s := range inTime {
		job, at := inFactory{s.Factory, s.Job}, machineOf(*s)
		start := v.roundDown(s.StartDate)
		if jobFree[job].After(start) || s.Machine > 0 && machineFree[at].After(start) {
			start = v.roundUp(s.StartDate)
		}
		s.StartDate, s.EndDate = start, v.roundUp(s.EndDate)
		jobFree[job], machineFree[at] = s.EndDate, s.EndDate
	}
	return slots
}

// slotPrecision shows the times in full, or where they have endless decimals, as
// thirds do, to three digits of the shortest operation.
func slotPrecision(slots []flowcast.Slot) precision {
	var full, enough precision
	for _, s := range slots {
		for _, x := range []float64{s.Setup, s.Start, s.End, s.Wait} {
			_, fraction, _ := strings.Cut(number(x), ".")
			full = max(full, precision(len(fraction)))
		}
		enough = max(enough, significant(s.End-s.Start, fewestDigits))
	}
	return min(full, max(enough, 2))
}
