// Package report turns a result into sentences, tables and charts, and puts these together in each format.
// It draws what the result holds, and works out a timetable only where that lacks one, or to check its lists.
//
// Each file has one topic, such as the jobs or the deadline. Its methods return data, which the formats share: those
// named …Text give sections of the text (text.go), …HTML of the page (html.go), and …Sheet a sheet (sheets.go).
package report

import (
	"slices"
	"strconv"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// Options are those of the public package report, which describes them.
type Options struct {
	Input     string
	Columns   []shopfile.Column
	Timetable bool
	Spell     func(setting, value string) string
}

type section = document.Section

const makespan = objective.Makespan

// view is a result with what all its reports need.
type view struct {
	*flowcast.Result
	// hint spells a setting that the report recommends.
	hint      func(setting, value string) string
	factories []factory
	// whole is the time in which the whole shop's finish is measured.
	whole timeline
	// fixed says that no time has a spread.
	fixed bool
	// listed says that a plan is, or could have been, more than one order.
	listed bool
	// step is how finely dates are shown: to the minute, or to the second where the unit is under a minute.
	step time.Duration
}

// factory is one factory, or the whole of a shop that has none.
type factory struct {
	*shop.Shop
	timeline
	// name is empty for a shop without factories, so that tables leave its column out.
	name string
	laws shopLaws
	// routes holds each job's steps by its name, and steps all those at each stage.
	routes map[string][]shop.Step
	steps  [][]shop.Step
	hours  *worktime.Hours
	// closed holds what closedHours has found, up to the time reach.
	closed map[[2]int]*model.Hours
	reach  float64
	// jobs holds the chosen plan's forecasts, in its order. It is empty where the result has none.
	jobs []jobRow
}

// inFactory names a job or a stage.
type inFactory struct{ factory, name string }

func newView(r *flowcast.Result, o Options) (*view, error) {
	v := &view{Result: r, hint: o.hint, step: time.Minute}
	for _, s := range r.Shop.Split() {
		f := factory{Shop: s}
		f.routes, f.steps = routesOf(s)
		f.laws = lawsOf(s, f.steps)
		if len(r.Shop.Factories) > 0 {
			f.name = s.Name
		}
		v.factories = append(v.factories, f)
	}
	// There is also just one run where a law has nothing to act on, such as a release that has passed.
	v.fixed = r.Runs == 1 || !v.hasRepairs() && !v.anyFactory(func(f factory) bool { return !f.laws.fixed() })
	if unit, _ := calendar.ParseUnit(v.clock().Unit); unit < time.Minute {
		v.step = time.Second
	}
	v.listed = v.dispatched() || slices.ContainsFunc(r.Plans, func(p flowcast.Plan) bool { return NeedsLists(r.Shop, &p) })
	if err := v.findTimelines(); err != nil {
		return nil, err
	}
	v.findJobs()
	return v, v.checkLists()
}

func (v *view) anyFactory(has func(factory) bool) bool { return slices.ContainsFunc(v.factories, has) }

// factoryNamed takes the name that a part of a valid result gives.
func (v *view) factoryNamed(name string) *factory {
	return &v.factories[slices.IndexFunc(v.factories, func(f factory) bool { return f.name == name })]
}

// oneOrAll picks the wording for one factory or for several.
func (v *view) oneOrAll(one, all string) string {
	if len(v.factories) == 1 {
		return one
	}
	return all
}

// ifFixed picks the wording for fixed times or for uncertain ones.
func (v *view) ifFixed(fixed, uncertain string) string {
	if v.fixed {
		return fixed
	}
	return uncertain
}

// label names a job or a stage, with its factory where there are several.
func (v *view) label(factory, name string) string { return v.oneOrAll("", factory+": ") + name }

// searched tells a result of a search from one of an evaluation.
func (v *view) searched() bool { return v.Stopped != "" }

// noun is what a report calls a plan.
func (v *view) noun() string {
	if v.listed {
		return "plan"
	}
	return "order"
}

// planName is what a report calls plan i.
func (v *view) planName(i int) string {
	if v.searched() {
		return "Plan " + strconv.Itoa(i+1)
	}
	return capital(v.noun()) + " " + strconv.Itoa(i+1)
}

// underOrder says which plan a section is about, where several were given.
func (v *view) underOrder(i int) string {
	if v.searched() || len(v.Plans) == 1 {
		return ""
	}
	return " under " + v.noun() + " " + strconv.Itoa(i+1)
}

func (v *view) title() string {
	if v.Shop.Name == "" {
		return "Production plan"
	}
	return "Production plan: " + v.Shop.Name
}

// confidence is the one asked for, in per cent.
func (v *view) confidence() string { return level(v.Options.Confidence) }

// only gives the value if the condition holds, and else the zero value: no words, an empty cell or no sections.
func only[T any](condition bool, value T) (zero T) {
	if condition {
		return value
	}
	return zero
}
