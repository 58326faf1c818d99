package report

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// goHints words, for a Go program, the hints that only reports give.
var goHints = map[string]string{
	"json":          "report.Write as JSON",
	"choose":        "flowcast.Choose",
	"sequence":      "a sequence for flowcast.Evaluate",
	"solve_history": "History.Update",
}

// hint spells a setting that a report recommends. The value may be empty.
func (o Options) hint(setting, value string) string {
	var own string
	if o.Spell != nil {
		own = o.Spell(setting, value)
	}
	return cmp.Or(own, goHints[setting], problem.Setting{Field: setting, Value: value}.String())
}

// listsMayGain says that a search for lists is worth a try after our own search for one order.
func (v *view) listsMayGain() bool {
	if !v.searched() || v.listed || v.methodName() != "" {
		return false
	}
	return slices.ContainsFunc(v.Objectives, func(o objective.Objective) bool {
		least := only(o.Measure == makespan && o.Statistic != objective.StatSD, v.LowerBound)
		return v.Best().Values[o].Value > least*(1+1e-9) && v.anyFactory(func(f factory) bool { return f.gainsByLists(o.Measure) })
	})
}

// gainsByLists says that passing or planned waiting is likely to improve the measure.
func (f *factory) gainsByLists(m objective.Measure) bool {
	if measure.Of(m).Irregular {
		return true
	}
	parallel := slices.ContainsFunc(f.Stages, func(s shop.Stage) bool { return s.Machines > 1 })
	irregular := slices.ContainsFunc(f.Jobs, func(j shop.Job) bool {
		return j.Release > 0 || j.ReleaseDate != "" || len(j.Route) > 0 || len(j.After) > 0 ||
			slices.ContainsFunc(j.Operations, func(op shop.Operation) bool { return op.Skip })
	})
	return len(f.Jobs) > 1 && (parallel || len(f.Stages) > 1 && (m != makespan || irregular))
}
