package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/objective"
)

// name puts an objective in words that can follow "the".
func (v *view) name(o objective.Objective) string {
	words := measure.Of(o.Measure).Words
	switch {
	case o.Statistic == objective.StatSD:
		return "standard deviation of the " + words
	case v.fixed:
		return words
	case o.Statistic == objective.StatNominal:
		return words + " at mean times"
	case o.Statistic == objective.StatPercentile:
		return ordinal(o.Level) + " percentile of the " + words
	case o.Statistic == objective.StatCVaR:
		return "mean " + words + " in the worst " + number(100-o.Level) + " %"
	}
	return "expected " + words
}

// aims names the objectives in words and in their text form.
func (v *view) aims() string {
	var names []string
	for _, o := range v.Objectives {
		names = append(names, fmt.Sprintf("the %s (%s)", v.name(o), o))
	}
	return prose.And(names)
}

func ordinal(x float64) string {
	s, suffix := number(x), "th"
	if n := int(x); float64(n) == x && n/10 != 1 {
		suffix = cmp.Or(map[int]string{1: "st", 2: "nd", 3: "rd"}[n%10], suffix)
	}
	return s + suffix
}

func capital(s string) string { return strings.ToUpper(s[:1]) + s[1:] }

// joinSome joins the parts that are not empty.
func joinSome(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

var statisticOrder = []objective.Statistic{
	objective.StatMean, objective.StatPercentile, objective.StatCVaR, objective.StatSD, objective.StatNominal,
}

// shown lists the figures worth a row, the headline first. At fixed times all
// statistics of a measure agree, so one stands for them.
func (v *view) shown(values map[objective.Objective]flowcast.Estimate) []objective.Objective {
	measures := objective.Measures()
	rest := slices.SortedFunc(maps.Keys(values), func(a, b objective.Objective) int {
		return cmp.Or(
			slices.Index(measures, a.Measure)-slices.Index(measures, b.Measure),
			slices.Index(statisticOrder, a.Statistic)-slices.Index(statisticOrder, b.Statistic),
			cmp.Compare(a.Level, b.Level),
		)
	})
	if v.fixed {
		rest = slices.DeleteFunc(rest, func(o objective.Objective) bool { return o.Statistic == objective.StatSD })
	}
	// A percentile that was an objective is in the headline, or else it is each factory's and not the whole shop's.
	rest = slices.DeleteFunc(rest, func(o objective.Objective) bool {
		return o.Statistic == objective.StatPercentile && slices.Contains(v.Objectives, o)
	})
	var list []objective.Objective
	seen := map[string]bool{}
	for _, o := range slices.Concat(v.headline(), rest) {
		if _, ok := values[o]; ok && !seen[v.name(o)] {
			seen[v.name(o)] = true
			list = append(list, o)
		}
	}
	return list
}
