package report

import (
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
)

// forecast holds the figures of a plan that go with its starts. A report shows no others.
type forecast struct {
	values, gains map[objective.Objective]flowcast.Estimate
	dates         map[objective.Objective]time.Time
}

// forecastOf is empty for a plan with later starts that was saved with its figures from time 0 alone.
func (t *textReport) forecastOf(plan *flowcast.Plan) forecast {
	switch d := plan.Deadline; {
	case d != nil && len(d.Values) > 0:
		return forecast{values: d.Values, gains: d.Gains, dates: d.Dates}
	case startsAtZero(plan):
		return forecast{values: plan.Values, gains: plan.Gains, dates: plan.Dates}
	}
	return forecast{}
}

// startsAtZero says that no factory waits for a later start, so that what is known from time 0 holds for the plan.
func startsAtZero(plan *flowcast.Plan) bool {
	return !slices.ContainsFunc(plan.Factories, func(f flowcast.FactoryPlan) bool { return f.Start != nil && *f.Start > 0 })
}

// noForecast stands in place of the figures where forecastOf is empty.
const noForecast = "This result was saved without the whole shop's figures for the advised start; solve or evaluate again for them."

// baseline gives a figure of the file's own order, from the same starts as the plan.
func (t *textReport) baseline(plan *flowcast.Plan, o objective.Objective) (e flowcast.Estimate, ok bool) {
	if t.Baseline == nil {
		return e, false
	}
	if e, ok = t.Baseline.Values[o]; ok && startsAtZero(plan) {
		return e, true
	}
	f := t.forecastOf(plan)
	gain, ok := f.gains[o]
	// The interval only sets how many digits are shown.
	x, within := max(f.values[o].Value+gain.Value, 0), max(margin(f.values[o]), margin(gain))
	return flowcast.Estimate{Value: x, Low: x - within, High: x + within}, ok
}

// headline lists the figures that a report puts first: the objectives. But where factories share the
// risk of a deadline, the objective is each one's own, and the whole shop's is the finish at the confidence.
func (t *textReport) headline() []objective.Objective {
	if t.Best().Deadline != nil && t.byRisk() {
		for o := range t.forecastOf(t.Best()).values {
			if o.Measure == makespan && o.Statistic == objective.StatPercentile && level(o.Level/100) == t.confidence() {
				return []objective.Objective{o}
			}
		}
	}
	return t.Objectives
}

// figureName is name for a figure of a forecast. With a deadline, the makespan is the time from
// the start to the finish, and the figures give the finish itself.
func (t *textReport) figureName(o objective.Objective) string {
	if t.Best().Deadline != nil {
		return strings.Replace(t.name(o), "makespan", "finish", 1)
	}
	return t.name(o)
}

// whence says from which starts a plan's figures follow.
func (t *textReport) whence(plan *flowcast.Plan) string {
	switch {
	case plan.Deadline == nil:
		return ""
	case plan.Deadline.Met:
		return t.oneOrAll(", from the latest start", ", from the latest starts")
	case startsAtZero(plan):
		return ", from " + t.zero()
	}
	return ", from the latest starts or " + t.zero()
}

func (t *textReport) forecast() {
	switch plan := t.Best(); {
	case plan.Deadline != nil:
		t.curve(plan.Deadline.Curve)
		t.heading("Forecast%s", t.whence(plan))
	case len(t.parts) > 1:
		t.heading("Forecast for all factories together")
	default:
		t.heading("Forecast")
	}
	t.figures(t.forecastOf(t.Best()))
	t.bound()
}

func (t *textReport) figures(f forecast) {
	if f.values == nil {
		t.say(noForecast)
		return
	}
	var rows [][]string
	for _, o := range t.shown(f.values) {
		e := f.values[o]
		rows = append(rows, []string{capital(t.figureName(o)), value(e), interval(e)})
	}
	t.table("lrl", []string{"", "", "95 % interval"}, rows)
	t.finishDates(f)
}

// bound is for a start at time 0, and so says nothing of a plan that starts later.
func (t *textReport) bound() {
	nominal := t.Best().Values[objective.Nominal(objective.Makespan)].Value
	if t.LowerBound <= 0 && nominal > 0 || !startsAtZero(t.Best()) {
		return
	}
	at := " at mean times"
	if t.fixed {
		at = ""
	}
	gap := "This order reaches it"
	if nominal > t.LowerBound*(1+1e-9) {
		gap = "This order is " + percent(nominal/t.LowerBound-1) + " above"
	}
	t.WriteByte('\n')
	t.say("Lower bound on the makespan%s: %s. %s.", at, number(t.LowerBound), gap)
}
