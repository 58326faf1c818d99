package report

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/chart"
	"github.com/flowcast/flowcast/internal/files/report/document"
)

// deadlineText gives the starts of plan i, if it has a deadline.
func (v *view) deadlineText(i int) (sections []section) {
	plan := &v.Plans[i]
	if plan.Deadline == nil {
		return nil
	}
	if !plan.Deadline.Met {
		sections = []section{{Title: v.verdict(plan.Deadline, v.due()) + v.underOrder(i), Notes: v.missed(plan.Deadline)}}
	}
	shortest, widest := math.Inf(1), 0.0
	for _, f := range plan.Factories {
		if lead := f.Makespan.Value + f.Safety.Value; lead > 0 {
			shortest = min(shortest, lead)
		}
		widest = max(widest, margin(f.Makespan))
	}
	p := v.leadPrecision(shortest)
	s := section{
		Title: "Latest " + v.startWord() + " for the deadline " + v.due() + v.aim() + v.underOrder(i),
		Table: document.NewTable("lrrrr", "Factory", "Latest start", v.makespanHeader(), "Safety time", "Chance"),
	}
	for k, f := range plan.Factories {
		s.Table.Add(v.factories[k].name, v.startsAt(f.StartDate, v.trim(p.down(*f.Start))), v.trim(p.format(f.Makespan.Value)),
			v.ifFixed("", p.format(f.Safety.Value)), v.ifFixed("", v.startChance(f)))
	}
	if widest > 0 {
		s.Note("The 95 %% intervals of makespans and safety times are within %s.", plusMinus(widest)+v.inUnits())
	}
	s.Notes = append(s.Notes, v.startNotes(plan)...)
	return append(sections, s)
}

func (v *view) startsHTML() []section {
	plan := v.Best()
	if plan.Deadline == nil {
		return nil
	}
	t := document.NewTable("lrrrr",
		"Factory", "Latest start", v.ifFixed("Time needed", "Expected time"), "Safety time", "Chance from that start")
	c := &chart.Starts{Deadline: *v.Options.Deadline}
	earliest, latest := c.Deadline, c.Deadline
	for i, f := range plan.Factories {
		own := v.factories[i]
		start, work, safety := own.from(*f.Start), own.length(f.Makespan.Value), own.length(f.Safety.Value)
		t.Add(own.name, start, work, v.ifFixed("", safety), v.ifFixed("", v.startChance(f))).Alarm = *f.Start < 0
		bar := chart.Start{
			Name: v.oneOrAll("Shop", own.name), Start: *f.Start, Finish: *f.Start + f.Makespan.Value,
			Tip: "Latest start: " + start + "\nExpected time: " + work + "\nSafety time: " + safety,
		}
		if from, to := own.startDate(bar.Start), own.endDate(bar.Finish); v.timesDiffer() && !from.IsZero() && !to.IsZero() {
			bar.Start, bar.Finish = v.whole.calendar.Elapsed(from), v.whole.calendar.Elapsed(to)
		}
		c.Factories = append(c.Factories, bar)
		earliest, latest = min(earliest, bar.Start), max(latest, bar.Finish)
	}
	pad := (latest - earliest) / 40
	low := earliest - pad
	if earliest >= 0 {
		low = max(low, 0)
	}
	c.Time = v.whole.axis(low, latest+pad)
	const key = "The safety time is what is left between the expected finish and the deadline, to allow for bad luck."
	return []section{{
		ID: "starts", Title: "When to start" + v.underOrder(v.Chosen), Intro: only(!v.fixed, []string{key}),
		Charts: []document.Chart{c}, Table: t, Notes: v.startNotes(plan),
	}}
}

// curve gives the lead time against the probability, where there is a deadline and times are uncertain.
func (v *view) curve() []flowcast.CurvePoint {
	if d := v.Best().Deadline; d != nil && !v.fixed {
		return d.Curve
	}
	return nil
}

// curveText shows a few points of the curve.
func (v *view) curveText() []section {
	points := v.curve()
	if len(points) == 0 {
		return nil
	}
	p, t := v.leadPrecision(points[0].LeadTime), document.NewTable("l", "Confidence")
	t.Add(v.oneOrAll("Lead time", "Lead times"))
	for _, point := range points {
		if slices.Contains([]float64{0.5, 0.7, 0.8, 0.9, 0.95, 0.99}, point.Probability) {
			t.AddColumn("r", level(point.Probability), func(int) string { return p.format(point.LeadTime) })
		}
	}
	return []section{{
		Title: "What confidence costs in time from start to deadline" + v.oneOrAll("", ", summed over the factories"),
		Table: t, Notes: only(v.dated(), []string{"These are" + v.inCalendarUnits() + "."}),
	}}
}

func (v *view) curveHTML() []section {
	if len(v.curve()) == 0 {
		return nil
	}
	c := &chart.Curve{
		XTitle: "Probability of meeting the deadline", YTitle: v.leadHeader() + v.oneOrAll("", " over the factories") + v.leadUnit(),
	}
	for _, p := range v.curve() {
		tip := level(p.Probability) + " needs " + v.whole.plain(p.LeadTime)
		c.Points = append(c.Points, chart.Point{X: p.Probability, Y: p.LeadTime, Tip: tip})
	}
	if lead := v.Best().Deadline.LeadTime; v.byConfidence() {
		c.Notes = []chart.Point{{X: v.Options.Confidence, Y: lead, Tip: "This plan: " + v.whole.plain(lead) + " at " + v.confidence()}}
	}
	return []section{{
		ID: "confidence", Title: "What more certainty costs", Charts: []document.Chart{c},
		Intro: []string{"A lead time runs from the start to the deadline. The surer the deadline must be, the earlier the start."},
	}}
}
