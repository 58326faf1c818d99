package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/chart"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/objective"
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
	if v.Best().Deadline != nil {
		s.Intro = "Each order has its own latest " + v.oneOrAll("start", "starts") + ", and the shorter lead time is the better. " + s.Intro
	}
	if v.Front != nil {
		s.Title, s.Charts = "Trade-offs", []document.Chart{v.frontChart()}
		s.Intro = "Each plan trades one aim against another; lower is better. " +
			"The rest of this report is for " + strings.ToLower(v.planName(v.Chosen)) + ". Click a plan to see it."
		var weights []string
		for k, o := range v.Objectives {
			weights = append(weights, percent(v.Front.Weights[k])+" on the "+v.name(o))
		}
		s.Notes = []string{"The plan was chosen with the weights " + prose.And(weights) + "."}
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
		panel.Intro = v.startsOf(plan)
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
	if v.Best().Deadline != nil {
		v.startColumns(t)
	}
	for _, o := range v.compared() {
		cells, widest := v.column(plans, o)
		title := capital(v.figureName(o))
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
		title = "Against order 1"
		if v.Best().Deadline != nil {
			title += " from the same " + v.oneOrAll("start", "starts")
		}
		t.Align, t.Header = t.Align+"l", append(t.Header, title)
		for i := range plans {
			t.Rows[i].Cells = append(t.Rows[i].Cells, string(v.against(i, o)))
		}
	}
	return t
}

// compared lists the objectives by which several plans are set side by side. There are none
// where a plan lacks the figures for its starts.
func (v *view) compared() []objective.Objective {
	if slices.ContainsFunc(v.Plans, func(plan flowcast.Plan) bool { return v.forecastOf(&plan).values == nil }) {
		return nil
	}
	return v.headline()
}
