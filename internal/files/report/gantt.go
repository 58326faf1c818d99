package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/chart"
)

// WriteSVG writes the chosen plan's Gantt chart.
func WriteSVG(w io.Writer, r *flowcast.Result, o Options) error {
	v, err := newView(r, o)
	if err != nil {
		return err
	}
	charts, err := v.chosenGantts()
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, chart.Stack(v.title(), v.ganttNotes(), charts...))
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
func (v *view) chosenGantts() ([]*chart.Gantt, error) {
	charts, err := v.gantts(v.Chosen)
	for i, g := range charts {
		f := v.factories[i]
		for place, j := range f.jobs {
			job := &g.Jobs[place]
			job.Early, job.Finish, job.Late = j.Finish.Value, j.Finish.Value, j.Finish.Value
			job.AtRisk, job.Tip = v.atRisk(j), "Finish: "+f.end(job.Finish)
			if j.Band != nil && !v.fixed {
				job.Early, job.Late = j.Band.P10, j.Band.P90
				job.Tip = "Expected finish: " + f.end(job.Finish) + "\nIn 8 runs of 10: " + f.end(job.Early) + " to " + f.end(job.Late)
			}
			if j.OnTime != nil {
				job.Due = &j.due
				job.Tip += fmt.Sprintf("\nDue: %s\nOn time: %s", v.dueText(j), v.onTime(j))
			}
		}
		g.Finishes = len(f.jobs) > 0
	}
	v.setAxes(charts)
	return charts, err
}

// setAxes gives the charts one axis, or where calendars differ, one for each factory.
// They come plan after plan, with a chart for each factory.
func (v *view) setAxes(charts []*chart.Gantt) {
	factories := len(v.factories)
	for f := range factories {
		var together []*chart.Gantt
		for i, g := range charts {
			if !v.timesDiffer() || i%factories == f {
				together = append(together, g)
			}
		}
		low, high := extent(together)
		for i := f; i < len(charts); i += factories {
			charts[i].Time = v.factories[f].axis(low, high)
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
	low -= span / 50
	if low < span/4 {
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

// gantts draws the operations of a plan, a chart for each factory, as yet without an axis.
func (v *view) gantts(index int) (charts []*chart.Gantt, err error) {
	plan := &v.Plans[index]
	timetable, err := v.Timetable(index)
	if err != nil {
		return nil, err
	}
	for i, f := range v.factories {
		g, places := &chart.Gantt{Title: v.oneOrAll("", f.name)}, map[string]int{}
		if plan.Deadline != nil {
			// The mark is in the factory's own time.
			own := plan.Factories[i]
			g.Marks = []chart.Tick{{At: *own.Start + own.Makespan.Value + own.Safety.Value, Label: "Deadline, " + v.due()}}
		}
		// A job keeps the colour of its place in the chosen plan, in every plan.
		for place, name := range orderOf(v.Best(), i) {
			places[name] = place
		}
		for place, name := range orderOf(plan, i) {
			g.Jobs = append(g.Jobs, chart.Job{Name: name, Colour: places[name]})
			places[name] = place
		}
		slots := v.roundSlots(slices.DeleteFunc(slices.Clone(timetable), func(s flowcast.Slot) bool { return s.Factory != f.name }))
		rows, p := f.addMachines(g, slots), slotPrecision(slots)
		for _, s := range slots {
			job := &g.Jobs[places[s.Job]]
			job.Operations = append(job.Operations, v.bars(&f, s, rows, p)...)
		}
		charts = append(charts, g)
	}
	return charts, nil
}
