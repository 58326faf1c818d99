package report

import (
	"strconv"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/chart"
	"github.com/flowcast/flowcast/internal/report/document"
)

// The bars of all plans together decide how much of each is drawn, so that they
// add under 1 MB to the page.
const (
	mostNamedBars    = 6000
	mostColouredBars = 40000
)

func planID(i int) string { return "plan-" + strconv.Itoa(i+1) }

// plansSection shows a front, or the orders of an evaluation, with a panel for each plan.
func (v *view) plansSection() *document.Section {
	if v.Front == nil && len(v.Plans) == 1 {
		return nil
	}
	s := &document.Section{ID: "plans", Title: "The orders compared", Intro: "Click an order in the table to see it.", Table: v.planTable()}
	if v.Front != nil {
		s.Title, s.Charts = "Trade-offs", []document.Chart{v.frontChart()}
		s.Intro = "Each plan trades one aim against another; lower is better. " +
			"The rest of this report is for " + strings.ToLower(v.planName(v.Chosen)) + ". Click a plan to see it."
		var weights []string
		for k, o := range v.Objectives {
			weights = append(weights, percent(v.Front.Weights[k])+" on the "+v.name(o))
		}
		s.Notes = []string{"The plan was chosen with the weights " + inWords(weights) + "."}
		if len(v.Plans) == 1 {
			s.Intro, s.Notes = "No other order that was found beats this one on any aim.", nil
			return s
		}
		if v.Front.NPS > len(v.Plans) {
			s.Notes[0] += " These are " + strconv.Itoa(len(v.Plans)) + " of the " + strconv.Itoa(v.Front.NPS) + " plans found."
		}
	}
	s.Panels = v.planPanels()
	return s
}

func (v *view) planPanels() (panels []document.Section) {
	var charts []*chart.Gantt
	bars, detail := 0, chart.Named
	for _, s := range v.sites {
		for _, stage := range s.Stages {
			if bars += len(s.Jobs) * len(v.Plans); stage.Setups != nil {
				bars += len(s.Jobs) * len(v.Plans)
			}
		}
	}
	if bars > mostColouredBars {
		detail = chart.Outline
	} else if bars > mostNamedBars {
		detail = chart.Colours
	}
	for i := range v.Plans {
		plan := &v.Plans[i]
		panel := document.Section{ID: planID(i), Title: v.planName(i), Open: i == v.Chosen, Orders: v.ordersOf(plan), Table: v.figureTable(plan)}
		if panel.Open && v.searched() {
			panel.Title += ", the chosen one"
		}
		for _, g := range v.gantts(plan) {
			g.Detail = detail
			charts, panel.Charts = append(charts, g), append(panel.Charts, g)
		}
		panels = append(panels, panel)
	}
	v.setAxes(charts, len(v.sites))
	return panels
}

func (v *view) frontChart() *chart.Front {
	f := &chart.Front{Chosen: v.Chosen}
	for _, o := range v.Objectives {
		f.Objectives = append(f.Objectives, capital(v.name(o)))
	}
	point := func(name string, plan *flowcast.Plan) chart.Plan {
		p := chart.Plan{Label: name, Tip: name}
		for k, o := range v.Objectives {
			p.Values, p.Tip = append(p.Values, plan.Values[o].Value), p.Tip+"\n"+f.Objectives[k]+": "+value(plan.Values[o])
		}
		return p
	}
	for i := range v.Plans {
		p := point(v.planName(i), &v.Plans[i])
		p.Label, p.Link = strconv.Itoa(i+1), planID(i)
		f.Plans = append(f.Plans, p)
	}
	if v.Baseline != nil {
		f.Baseline = new(point("File's order", v.Baseline))
	}
	return f
}

func (v *view) planTable() *document.Table {
	t := &document.Table{Align: "l", Header: []string{""}}
	plans := v.Plans[:len(v.Plans):len(v.Plans)]
	for i := range plans {
		row := document.Row{Cells: []string{v.planName(i)}, Link: planID(i), Strong: i == v.Chosen && v.searched()}
		if row.Strong {
			row.Cells[0] += " (chosen)"
		}
		t.Rows = append(t.Rows, row)
	}
	if v.Baseline != nil {
		plans, t.Rows = append(plans, *v.Baseline), append(t.Rows, document.Row{Cells: []string{"File's order"}})
	}
	for _, o := range v.Objectives {
		cells, widest := column(plans, o)
		title := capital(v.name(o))
		if widest > 0 {
			title += " (" + plusMinus(widest) + ")"
		}
		t.Align, t.Header = t.Align+"r", append(t.Header, title)
		for i, cell := range cells {
			t.Rows[i].Cells = append(t.Rows[i].Cells, cell)
		}
		if v.searched() {
			continue
		}
		t.Align, t.Header = t.Align+"l", append(t.Header, "Against order 1")
		for i, plan := range plans {
			against := ""
			if gain, ok := plan.Gains[o]; ok {
				against = string(judge(gain, plans[0].Values[o].Value))
			}
			t.Rows[i].Cells = append(t.Rows[i].Cells, against)
		}
	}
	return t
}

func (v *view) deadlineSection() *document.Section {
	plan := v.Best()
	if plan.Deadline == nil {
		return nil
	}
	t := &document.Table{Align: "lrrrr", Header: []string{"Factory", "Latest start", "Expected time", "Safety time", "Chance from that start"}}
	c := &chart.Starts{Deadline: *v.Options.Deadline}
	earliest, latest := c.Deadline, c.Deadline
	for i, f := range plan.Factories {
		s := v.sites[i]
		cells := []string{Plain(s.name), s.from(*f.Start), s.length(f.Makespan.Value), s.length(f.Safety.Value), odds(estimateOf(f.Chance))}
		bar := chart.Start{
			Name: v.oneOrAll("Shop", Plain(s.name)), Start: *f.Start, Finish: *f.Start + f.Makespan.Value,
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
	s := &document.Section{ID: "starts", Title: "When to start", Charts: []document.Chart{c}, Table: t}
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
	c := &chart.Curve{XTitle: "Probability of meeting the deadline", YTitle: v.oneOrAll("Lead time", "Lead times, summed over the factories")}
	if v.dated() {
		c.YTitle += ", in" + v.inCalendarUnits()
	}
	for _, p := range d.Curve {
		c.Points = append(c.Points, chart.Point{X: p.Probability, Y: p.LeadTime, Tip: number(100*p.Probability) + " % needs " + v.whole.plain(p.LeadTime)})
	}
	if v.byRisk() {
		c.Notes = []chart.Point{{X: v.Options.Confidence, Y: d.LeadTime, Tip: "This plan: " + v.whole.plain(d.LeadTime) + " at " + v.confidence()}}
	}
	return &document.Section{
		ID: "confidence", Title: "What more certainty costs", Charts: []document.Chart{c},
		Intro: "A lead time runs from the start to the deadline. The surer the deadline must be, the earlier the start.",
	}
}
