package report

import (
	"fmt"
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

// plansHTML shows a front, or the orders of an evaluation, with a panel for each plan.
func (v *view) plansHTML() (_ []section, err error) {
	if v.Front == nil && len(v.Plans) == 1 {
		return nil, nil
	}
	s := section{ID: "plans", Title: "The " + v.noun() + "s compared", Table: v.planTable()}
	if v.Best().Deadline != nil {
		s.Intro = []string{"Each " + v.noun() + " has its own latest " + v.startWord() + ", and the shorter lead time is the better."}
	}
	if v.listed {
		s.Intro = append(s.Intro, "Click a plan in the table to see it.")
	} else {
		s.Intro = append(s.Intro, "Click an order in the table to see it.")
	}
	if v.Front != nil {
		s.Title, s.Charts = "Trade-offs", []document.Chart{v.frontChart()}
		if len(v.Plans) == 1 {
			s.Intro = []string{"No other " + v.noun() + " that was found beats this one on any aim."}
			return []section{s}, nil
		}
		s.Intro = []string{"Each plan trades one aim against another; lower is better.",
			"The rest of this report is for " + strings.ToLower(v.planName(v.Chosen)) + ". Click a plan to see it."}
		var weights []string
		for k, o := range v.Objectives {
			weights = append(weights, percent(v.Front.Weights[k])+" on the "+v.name(o))
		}
		thinned := only(v.Front.NPS > len(v.Plans), fmt.Sprintf(" These are %d of the %d plans found.", len(v.Plans), v.Front.NPS))
		s.Note("The plan was chosen with the weights %s.%s", prose.And(weights), thinned)
	}
	s.Panels, err = v.planPanels()
	return []section{s}, err
}

// panelDetail says how much of each plan's chart is drawn.
func (v *view) panelDetail() chart.Detail {
	bars := 0
	for _, f := range v.factories {
		for k, stage := range f.Stages {
			bars += max(len(f.Jobs), len(f.steps[k])) * len(v.Plans) * (1 + only(stage.Setups != nil, 1) + only(f.waitsAfter(k) > 0, 1))
		}
	}
	switch {
	case bars > mostColouredBars:
		return chart.Outline
	case bars > mostNamedBars:
		return chart.Colours
	}
	return chart.Named
}

func (v *view) planPanels() (panels []section, err error) {
	var all []*chart.Gantt
	for i := range v.Plans {
		plan, open := &v.Plans[i], i == v.Chosen
		panel := section{
			ID: planID(i), Title: v.planName(i) + only(open && v.searched(), ", the chosen one"), Open: open,
			Intro: v.startsOf(plan), Lists: v.orderLists(plan), Table: v.figureTable(plan),
		}
		v.addLists(&panel, i)
		charts, err := v.gantts(i)
		if err != nil {
			return nil, err
		}
		for _, g := range charts {
			g.Detail = v.panelDetail()
			panel.Charts = append(panel.Charts, g)
		}
		all, panels = append(all, charts...), append(panels, panel)
	}
	v.setAxes(all)
	return panels, nil
}

// addLists puts a plan's lists in its panel, unless those of a front would make the page too large.
func (v *view) addLists(panel *section, i int) {
	plan := &v.Plans[i]
	if !NeedsLists(v.Shop, plan) {
		panel.Intro = append(panel.Intro, v.sequenceKey(plan)...)
		return
	}
	for k, order := range panel.Lists {
		panel.Lists[k].Name, panel.Lists[k].Intro = v.label(order.Name, "Order of starts"), v.sequenceKey(plan)[0]
	}
	switch {
	case i == v.Chosen:
		panel.Note("Its lists are given above.")
	case v.searched() && v.panelDetail() != chart.Named:
		panel.Note("Its lists are too long to show here. The JSON holds them, and so does the report once this plan is chosen.")
	default:
		panel.Lists, panel.Notes = append(panel.Lists, v.machineLists(plan)...), holdKey(plan)
	}
}

// startsOf names the starts from which a plan's figures follow, if it has a deadline.
func (v *view) startsOf(plan *flowcast.Plan) []string {
	if plan.Deadline == nil {
		return nil
	}
	var starts []string
	for i, f := range plan.Factories {
		start := v.timeWord() + v.factories[i].from(max(*f.Start, 0)) + only(*f.Start < 0, ", after its latest start")
		starts = append(starts, v.oneOrAll("the shop", v.factories[i].name)+" starts at "+start)
	}
	return []string{"Here " + strings.Join(starts, "; ") + "."}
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
	t, plans := v.planRows()
	for i, plan := range v.Plans {
		row := &t.Rows[i]
		row.Link, row.Strong, row.Alarm = planID(i), i == v.Chosen && v.searched(), plan.Deadline != nil && !plan.Deadline.Met
		row.Cells[0] += only(row.Strong, " (chosen)")
	}
	deadline := v.Best().Deadline != nil
	// Only an evaluation has several plans with a deadline, and it has no baseline.
	if deadline && v.Baseline == nil {
		t.AddColumn("r", "Latest start", func(i int) string { return v.oneOrAll(v.factories[0].from(*plans[i].Factories[0].Start), "") })
		t.AddColumn("r", v.leadHeader()+v.leadUnit(), func(i int) string { return v.whole.plain(plans[i].Deadline.LeadTime) })
	}
	for _, o := range v.compared() {
		cells, within := v.column(plans, o)
		t.AddColumn("r", capital(v.figureName(o))+only(within != "", " ("+within+")"), func(i int) string { return cells[i] })
		if !v.searched() && v.Baseline == nil {
			title := "Against " + v.noun() + " 1" + only(deadline, " from the same "+v.startWord())
			t.AddColumn("l", title, func(i int) string { return string(v.against(i, o)) })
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
