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
	values map[objective.Objective]flowcast.Estimate
	// gains are the baseline's values less the plan's.
	gains map[objective.Objective]flowcast.Estimate
	dates map[objective.Objective]time.Time
}

// forecastOf is empty for a plan with later starts that was saved with its figures from time 0 alone.
func (v *view) forecastOf(plan *flowcast.Plan) forecast {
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
func (v *view) baseline(plan *flowcast.Plan, o objective.Objective) (e flowcast.Estimate, ok bool) {
	if v.Baseline == nil {
		return e, false
	}
	if e, ok := v.Baseline.Values[o]; ok && startsAtZero(plan) {
		return e, true
	}
	f := v.forecastOf(plan)
	gain, ok := f.gains[o]
	// The interval only sets how many digits are shown.
	x, within := max(f.values[o].Value+gain.Value, 0), max(margin(f.values[o]), margin(gain))
	return flowcast.Estimate{Value: x, Low: x - within, High: x + within}, ok
}

// headline lists the figures that a report puts first: the objectives. But where factories share the
// risk of a deadline, the objective is each one's own, and the whole shop's is the finish at the confidence.
func (v *view) headline() []objective.Objective {
	if v.Best().Deadline != nil && v.byConfidence() {
		for o := range v.forecastOf(v.Best()).values {
			if o.Measure == makespan && o.Statistic == objective.StatPercentile && level(o.Level/100) == v.confidence() {
				return []objective.Objective{o}
			}
		}
	}
	return v.Objectives
}

// figureName is name for a figure of a forecast. With a deadline, the makespan is the time from
// the start to the finish, and the figures give the finish itself.
func (v *view) figureName(o objective.Objective) string {
	if v.Best().Deadline != nil {
		return v.finishName(o)
	}
	return v.name(o)
}

func (v *view) finishName(o objective.Objective) string {
	return strings.Replace(v.name(o), "makespan", "finish", 1)
}

// fromStarts says from which starts a plan's figures follow.
func (v *view) fromStarts(plan *flowcast.Plan) string {
	switch {
	case plan.Deadline == nil:
		return ""
	case plan.Deadline.Met:
		return v.oneOrAll(", from the latest start", ", from the latest starts")
	case startsAtZero(plan):
		return ", from " + v.zero()
	}
	return ", from the latest starts or " + v.zero()
}
