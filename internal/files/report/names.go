package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
)

var measureNames = map[objective.Measure]string{
	objective.Flowtime:           "total flow time",
	objective.Tardiness:          "total tardiness",
	objective.WeightedTardiness:  "weighted tardiness",
	objective.MaxTardiness:       "largest tardiness",
	objective.TardyJobs:          "number of late jobs",
	objective.Earliness:          "total earliness",
	objective.EarlinessTardiness: "earliness plus tardiness",
	objective.SetupTime:          "total setup time",
	objective.CustomerImportance: "customer penalty",
	objective.ProductImportance:  "product penalty",
}

// name puts an objective in words that can follow "the".
func (t *textReport) name(o objective.Objective) string {
	measure := cmp.Or(measureNames[o.Measure], string(o.Measure))
	switch {
	case o.Statistic == objective.StatSD:
		return "standard deviation of the " + measure
	case t.fixed:
		return measure
	case o.Statistic == objective.StatNominal:
		return measure + " at mean times"
	case o.Statistic == objective.StatPercentile:
		return ordinal(o.Level) + " percentile of the " + measure
	case o.Statistic == objective.StatCVaR:
		return "mean " + measure + " in the worst " + number(100-o.Level) + " %"
	}
	return "expected " + measure
}

func ordinal(x float64) string {
	s, suffix := number(x), "th"
	if n := int(x); float64(n) == x && n/10 != 1 {
		suffix = cmp.Or(map[int]string{1: "st", 2: "nd", 3: "rd"}[n%10], suffix)
	}
	return s + suffix
}

func capital(s string) string { return strings.ToUpper(s[:1]) + s[1:] }

var statisticOrder = []objective.Statistic{
	objective.StatMean, objective.StatPercentile, objective.StatCVaR, objective.StatSD, objective.StatNominal,
}

// shown lists the figures worth a row, the headline first. At fixed times all
// statistics of a measure agree, so one stands for them.
func (t *textReport) shown(values map[objective.Objective]flowcast.Estimate) []objective.Objective {
	measures := objective.Measures()
	rest := slices.SortedFunc(maps.Keys(values), func(a, b objective.Objective) int {
		return cmp.Or(
			slices.Index(measures, a.Measure)-slices.Index(measures, b.Measure),
			slices.Index(statisticOrder, a.Statistic)-slices.Index(statisticOrder, b.Statistic),
			cmp.Compare(a.Level, b.Level),
		)
	})
	if t.fixed {
		rest = slices.DeleteFunc(rest, func(o objective.Objective) bool { return o.Statistic == objective.StatSD })
	}
	// A percentile that was an objective is in the headline, or else it is each factory's and not the whole shop's.
	rest = slices.DeleteFunc(rest, func(o objective.Objective) bool {
		return o.Statistic == objective.StatPercentile && slices.Contains(t.Objectives, o)
	})
	var list []objective.Objective
	seen := map[string]bool{}
	for _, o := range slices.Concat(t.headline(), rest) {
		if _, ok := values[o]; ok && !seen[t.name(o)] {
			seen[t.name(o)] = true
			list = append(list, o)
		}
	}
	return list
}
