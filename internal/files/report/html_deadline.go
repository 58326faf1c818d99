package report

import (
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/chart"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/prose"
)

func (v *view) deadlineSection() *document.Section {
	plan := v.Best()
	if plan.Deadline == nil {
		return nil
	}
	t := &document.Table{
		Align: "lrrrr", Header: []string{"Factory", "Latest start", "Expected time", "Safety time", "Chance from that start"},
	}
	c := &chart.Starts{Deadline: *v.Options.Deadline}
	earliest, latest := c.Deadline, c.Deadline
	for i, f := range plan.Factories {
		s := v.sites[i]
		cells := []string{prose.Plain(s.name), s.from(*f.Start), s.length(f.Makespan.Value), s.length(f.Safety.Value), v.startChance(f)}
		bar := chart.Start{
			Name: v.oneOrAll("Shop", prose.Plain(s.name)), Start: *f.Start, Finish: *f.Start + f.Makespan.Value,
			Tip: "Latest start: " + cells[1] + "\nExpected time: " + cells[2] + "\nSafety time: " + cells[3],
		}
		if from, to := s.startDate(bar.Start), s.endDate(bar.Finish); v.CalendarTime && !from.IsZero() && !to.IsZero() {
			bar.Start, bar.Finish = v.whole.calendar.Elapsed(from), v.whole.calendar.Elapsed(to)
		}
		if v.fixed {
			cells[3], cells[4], t.Header[2] = "", "", "Time needed"
		}
		t.Rows, c.Factories = append(t.Rows, document.Row{Cells: cells, Alarm: *f.Start < 0}), append(c.Factories, bar)
		earliest, latest = min(earliest, bar.Start), max(latest, bar.Finish)
	}
	pad := (latest - earliest) / 40
	low := earliest - pad
	if earliest >= 0 {
		low = max(low, 0)
	}
	c.Time = v.whole.axis(low, latest+pad)
	s := &document.Section{ID: "starts", Title: "When to start" + v.whose(), Charts: []document.Chart{c}, Table: t}
	if !v.fixed {
		s.Intro = "The safety time is what is left between the expected finish and the deadline, to allow for bad luck."
	}
	if s.Notes = v.overheard(func() { v.promise(plan) }); len(v.parts) > 1 {
		s.Notes = append(s.Notes, v.overheard(func() { v.saving(plan) })...)
	}
	return s
}

func (v *view) curveSection() *document.Section {
	d := v.Best().Deadline
	if d == nil || v.fixed || len(d.Curve) == 0 {
		return nil
	}
	c := &chart.Curve{
		XTitle: "Probability of meeting the deadline", YTitle: v.oneOrAll("Lead time", "Lead times, summed over the factories"),
	}
	if v.dated() {
		c.YTitle += ", in" + v.inCalendarUnits()
	}
	for _, p := range d.Curve {
		tip := level(p.Probability) + " needs " + v.whole.plain(p.LeadTime)
		c.Points = append(c.Points, chart.Point{X: p.Probability, Y: p.LeadTime, Tip: tip})
	}
	if v.byRisk() {
		tip := "This plan: " + v.whole.plain(d.LeadTime) + " at " + v.confidence()
		c.Notes = []chart.Point{{X: v.Options.Confidence, Y: d.LeadTime, Tip: tip}}
	}
	return &document.Section{
		ID: "confidence", Title: "What more certainty costs", Charts: []document.Chart{c},
		Intro: "A lead time runs from the start to the deadline. The surer the deadline must be, the earlier the start.",
	}
}

// startsOf names the starts from which a plan's figures follow, and is empty without a deadline.
func (v *view) startsOf(plan *flowcast.Plan) string {
	if plan.Deadline == nil {
		return ""
	}
	var starts []string
	for i, f := range plan.Factories {
		start := "at " + v.timeWord() + v.sites[i].from(max(*f.Start, 0))
		if *f.Start < 0 {
			start += ", after its latest start"
		}
		starts = append(starts, v.oneOrAll("the shop", prose.Plain(v.sites[i].name))+" starts "+start)
	}
	return "Here " + strings.Join(starts, "; ") + "."
}

// startColumns compare the orders of an evaluation by what the deadline asks of each.
func (v *view) startColumns(t *document.Table) {
	lead := v.oneOrAll("Lead time", "Lead times, summed")
	if v.dated() {
		lead += ", in" + v.inCalendarUnits()
	}
	t.Align, t.Header = t.Align+"rr", append(t.Header, "Latest start", lead)
	for i, plan := range v.Plans {
		start := v.oneOrAll(v.sites[0].from(*plan.Factories[0].Start), "")
		t.Rows[i].Cells = append(t.Rows[i].Cells, start, v.whole.plain(plan.Deadline.LeadTime))
		t.Rows[i].Alarm = !plan.Deadline.Met
	}
}
