package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/objective"
)

// forecastText gives the chosen plan's figures.
func (v *view) forecastText() []section {
	plan, title := v.Best(), "Forecast"+v.oneOrAll("", " for all factories together")
	if plan.Deadline != nil {
		title = "Forecast" + v.fromStarts(plan)
	}
	sections := append(v.curveText(), v.figuresText(title, v.forecastOf(plan))...)
	if bound := v.bound(); bound != nil {
		sections = append(sections, section{Notes: bound})
	}
	byDefault := v.searched() && plan.Deadline == nil && slices.Equal(v.Objectives, []objective.Objective{objective.Mean(makespan)})
	if byDefault && plan.Values[objective.Mean(objective.Tardiness)].Value > 0 {
		last := &sections[len(sections)-1]
		last.Note("This %s takes no account of the due dates.", v.noun())
		last.Note("To minimise the tardiness instead, add %s.", v.hint("objectives", string(objective.Tardiness)))
	}
	return sections
}

// figuresText gives the figures as numbers, and then those of the makespan as dates.
func (v *view) figuresText(title string, f forecast) []section {
	if f.values == nil {
		return []section{{Title: title, Notes: []string{noForecast}}}
	}
	numbers, dates := document.NewTable("lrl", "", "", "95 % interval"), document.NewTable("ll")
	for _, o := range v.shown(f.values) {
		numbers.Add(capital(v.figureName(o)), value(f.values[o]), interval(f.values[o]))
		switch date := v.endsAt(f.dates[o], ""); {
		case date == "":
		case o.Statistic == objective.StatPercentile && !v.fixed:
			dates.Add("Finish in "+number(o.Level)+" % of runs by", date)
		default:
			dates.Add(capital(v.finishName(o)), date)
		}
	}
	return append([]section{{Title: title, Table: numbers}}, only(dates.Rows != nil, []section{{Table: dates}})...)
}

// lacksBound says that no lower bound is known, as under a rule that the bounds have not been taught.
func (v *view) lacksBound() bool {
	return v.LowerBound <= 0 && v.Best().Values[objective.Nominal(makespan)].Value > 0
}

// bound compares the plan with the lower bound. That is for a start at time 0, and says nothing of a plan that starts later.
func (v *view) bound() []string {
	nominal := v.Best().Values[objective.Nominal(makespan)].Value
	if v.lacksBound() || !startsAtZero(v.Best()) {
		return nil
	}
	gap := "This " + v.noun() + " reaches it"
	if nominal > v.LowerBound*(1+1e-9) {
		gap = "This " + v.noun() + " is " + percent(nominal/v.LowerBound-1) + " above"
	}
	return []string{fmt.Sprintf("Lower bound on the makespan%s: %s. %s.", v.ifFixed("", " at mean times"), number(v.LowerBound), gap)}
}

func (v *view) figuresHTML() []section {
	s := section{ID: "figures", Title: "Figures" + v.fromStarts(v.Best()), Intro: []string{v.figureKey()}, Table: v.figureTable(v.Best())}
	if gains := strings.Join(v.gains(), " "); gains != "" {
		s.Note("%s: %s", v.againstBaseline(), strings.ToLower(gains[:1])+gains[1:])
	}
	s.Notes = append(s.Notes, v.bound()...)
	return []section{s}
}

// figureTable sets a plan's figures beside those of the file's own order. It is nil where there are none.
func (v *view) figureTable(plan *flowcast.Plan) *document.Table {
	f := v.forecastOf(plan)
	t := document.NewTable("lrrrr", "Figure", "This plan", "95 % interval", "Date", v.baselineHeader())
	for _, o := range v.shown(f.values) {
		e := f.values[o]
		base, known := v.baseline(plan, o)
		row := t.Add(capital(v.figureName(o)), value(e), interval(e), v.endsAt(f.dates[o], ""), only(known, value(base)))
		row.Strong = slices.Contains(v.headline(), o)
	}
	return only(f.values != nil, t)
}

func (v *view) baselineHeader() string {
	return "File's order" + only(v.Best().Deadline != nil, ", same "+v.startWord())
}

// figureKey says what the makespan or the finish is, and in which unit.
func (v *view) figureKey() string {
	key := "The makespan is the time until the last job is done"
	switch plan := v.Best(); {
	case v.forecastOf(plan).values == nil:
		return noForecast
	case plan.Deadline != nil:
		key = "The work runs" + strings.TrimPrefix(v.fromStarts(plan), ",") +
			". The finish is when the last job is done, counted from " + v.zero()
	}
	if v.timesDiffer() {
		return key + ". It is in calendar " + v.unit() + "; other times are in" + v.inUnits() + "."
	} else if v.dated() {
		return key + ". Times are in" + v.inUnits() + "."
	}
	return key + "."
}
