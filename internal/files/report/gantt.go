package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/files/chart"
	"github.com/flowcast/flowcast/internal/files/report/prose"
)

// WriteSVG writes the chosen plan's Gantt chart.
func WriteSVG(w io.Writer, r *flowcast.Result, o Options) error {
	v, err := newView(r, o)
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, chart.Stack(v.title(), v.ganttNotes(), v.chosenGantts()...))
	return err
}

// ganttNotes are what a chart that stands alone must say of itself.
func (v *view) ganttNotes() (notes []string) {
	if v.Best().Deadline != nil {
		notes = v.deadlineSentences()
	}
	if v.Stopped == flowcast.StopInterrupted {
		notes = append(notes, v.whyStopped())
	}
	if len(notes) > 0 {
		notes = []string{strings.Join(notes, " ")}
	}
	return append(notes, v.warnings()...)
}

// chosenGantts draws each factory with its jobs' forecasts.
func (v *view) chosenGantts() []*chart.Gantt {
	charts := v.gantts(v.Best())
	for i, g := range charts {
		s := v.sites[i]
		for place, j := range s.jobs {
			job := &g.Jobs[place]
			job.Early, job.Finish, job.Late = j.Finish.Value, j.Finish.Value, j.Finish.Value
			job.AtRisk, job.Tip = v.atRisk(j), "Finish: "+s.end(j.Finish.Value)
			if j.Band != nil && !v.fixed {
				job.Early, job.Late = j.Band.P10, j.Band.P90
				job.Tip = fmt.Sprintf("Expected finish: %s\nIn 8 runs of 10: %s to %s", s.end(job.Finish), s.end(job.Early), s.end(job.Late))
			}
			if j.OnTime != nil {
				job.Due = &j.due
				job.Tip += fmt.Sprintf("\nDue: %s\nOn time: %s", v.dueText(j), v.onTime(j.OnTime.Value))
			}
		}
		g.Finishes = len(s.jobs) > 0
	}
	v.setAxes(charts, len(v.sites))
	return charts
}

// setAxes gives the charts one axis, or where calendars differ, one for each factory.
// They come plan after plan, with a chart for each factory.
func (v *view) setAxes(charts []*chart.Gantt, factories int) {
	for f := range factories {
		var together []*chart.Gantt
		for i, g := range charts {
			if !v.CalendarTime || i%factories == f {
				together = append(together, g)
			}
		}
		low, high := extent(together)
		for i := f; i < len(charts); i += factories {
			charts[i].Time = v.sites[f].axis(low, high)
		}
	}
}

// extent holds all the work, and the due dates that are not far beyond it.
func extent(charts []*chart.Gantt) (low, high float64) {
	var times, dues []float64
	for _, g := range charts {
		for _, job := range g.Jobs {
			for _, op := range job.Operations {
				times = append(times, op.Start-op.Setup, op.End)
			}
			if g.Finishes {
				times = append(times, job.Finish, job.Late)
			}
			if job.Due != nil {
				dues = append(dues, *job.Due)
			}
		}
		for _, mark := range g.Marks {
			times = append(times, mark.At)
		}
	}
	if len(times) == 0 {
		return 0, 1
	}
	low, high = slices.Min(times), slices.Max(times)
	span := high - low
	// Time 0 is in sight, unless the work starts long after it.
	if low -= span / 50; low < span/4 {
		low = 0
	}
	reach := high + span/2
	for _, due := range dues {
		if due <= reach {
			high = max(high, due)
		}
	}
	return low, high + span/100
}

// gantts draws a plan's operations, a chart for each factory, as yet without an axis.
func (v *view) gantts(plan *flowcast.Plan) (charts []*chart.Gantt) {
	for i, s := range v.sites {
		order, slots := orderOf(plan, i), v.roundSlots(v.slotsOf(plan, i))
		g, places := &chart.Gantt{}, map[string]int{}
		if len(v.sites) > 1 {
			g.Title = prose.Plain(s.name)
		}
		if plan.Deadline != nil {
			g.Marks = []chart.Tick{{At: deadlineIn(plan.Factories[i]), Label: "Deadline, " + v.due()}}
		}
		// A job keeps the colour of its place in the chosen plan, in every plan.
		for place, name := range orderOf(v.Best(), i) {
			places[name] = place
		}
		for place, name := range order {
			g.Jobs = append(g.Jobs, chart.Job{Name: prose.Plain(name), Colour: places[name]})
			places[name] = place
		}
		rows, digits := s.machineRows(g, slots), slotPrecision(slots)
		for _, slot := range slots {
			op := chart.Operation{Machine: rows[machine{slot.Stage, slot.Machine}], Setup: slot.Setup, Start: slot.Start, End: slot.End}
			op.Tip = v.startsAt(slot.StartDate, trimmed(digits.down(slot.Start))) +
				" to " + v.endsAt(slot.EndDate, trimmed(digits.format(slot.End)))
			if slot.Setup > 0 {
				op.Tip += ", setup " + trimmed(digits.format(slot.Setup))
			}
			job := &g.Jobs[places[slot.Job]]
			job.Operations = append(job.Operations, op)
		}
		charts = append(charts, g)
	}
	return charts
}

type machine struct {
	stage  string
	number int
}

// machineRows gives the chart a row for each machine that a plan could use.
func (s *site) machineRows(g *chart.Gantt, slots []flowcast.Slot) map[machine]int {
	used, rows := map[string]map[int]bool{}, map[machine]int{}
	for k, free := range s.model.Free {
		used[s.StageName(k)] = map[int]bool{}
		for m := range free {
			used[s.StageName(k)][m+1] = true
		}
	}
	for _, slot := range slots {
		used[slot.Stage][slot.Machine] = true
	}
	for k, free := range s.model.Free {
		for _, m := range slices.Sorted(maps.Keys(used[s.StageName(k)])) {
			row := chart.Machine{Name: prose.Plain(machineName(s.Shop, k, m)), Stage: k}
			if m <= len(free) {
				row.BusyUntil = free[m-1]
			}
			rows[machine{s.StageName(k), m}] = len(g.Machines)
			g.Machines = append(g.Machines, row)
		}
	}
	return rows
}

// slotsOf gives one factory's timetable at mean times. A result holds only the chosen plan's.
func (v *view) slotsOf(plan *flowcast.Plan, factory int) (slots []flowcast.Slot) {
	s := v.sites[factory]
	if len(plan.Timetable) > 0 {
		return slices.DeleteFunc(slices.Clone(plan.Timetable), func(slot flowcast.Slot) bool { return slot.Factory != s.name })
	}
	numbers := map[string]int32{}
	for j := range s.Jobs {
		numbers[s.JobName(j)] = int32(j)
	}
	var order []int32
	for _, name := range orderOf(plan, factory) {
		order = append(order, numbers[name])
	}
	table := timetable.NewTable(s.model)
	if table.Record = true; plan.Deadline != nil {
		table.Start = max(*plan.Factories[factory].Start, 0)
	}
	table.Run(order, &s.model.Means)
	slices.SortStableFunc(table.Slots, func(a, b timetable.Slot) int { return cmp.Compare(a.Job, b.Job) })
	for _, slot := range table.Slots {
		slots = append(slots, flowcast.Slot{
			Factory: s.name, Job: s.JobName(slot.Job), Stage: s.StageName(slot.Stage), Machine: slot.Machine + 1,
			Setup: slot.Setup, Start: slot.Start, End: slot.End, StartDate: s.startDate(slot.Start), EndDate: s.endDate(slot.End),
		})
	}
	return slots
}
