// Package objective names what a plan should minimise: a statistic of a measure,
// such as the 90th percentile of the makespan.
package objective

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Measure is a figure of one timetable.
type Measure string

// The measures. All but Makespan and MaxTardiness are sums over the jobs.
const (
	Makespan           Measure = "makespan"
	Flowtime           Measure = "flowtime"
	Tardiness          Measure = "tardiness"
	WeightedTardiness  Measure = "weighted-tardiness"
	MaxTardiness       Measure = "max-tardiness"
	TardyJobs          Measure = "tardy-jobs"
	Earliness          Measure = "earliness"
	EarlinessTardiness Measure = "earliness-tardiness"
	SetupTime          Measure = "setup-time"
	CustomerImportance Measure = "customer-importance"
	ProductImportance  Measure = "product-importance"
)

// Measures lists every measure.
func Measures() []Measure {
	return []Measure{
		Makespan, Flowtime, Tardiness, WeightedTardiness, MaxTardiness, TardyJobs,
		Earliness, EarlinessTardiness, SetupTime, CustomerImportance, ProductImportance,
	}
}

// Statistic is a way to sum up a measure over the scenarios.
type Statistic string

// The statistics. The function of the same name describes each.
const (
	StatNominal    Statistic = "nominal"
	StatMean       Statistic = "mean"
	StatSD         Statistic = "sd"
	StatPercentile Statistic = "p"
	StatCVaR       Statistic = "cvar"
)

// Objective is a statistic of a measure. Its text form is STATISTIC:MEASURE.
type Objective struct {
	Statistic Statistic
	// Level is the per cent of a percentile or cvar, and otherwise 0.
	Level   float64
	Measure Measure
}

// Nominal is the measure at mean times.
func Nominal(m Measure) Objective { return Objective{StatNominal, 0, m} }

// Mean is the expected value of the measure.
func Mean(m Measure) Objective { return Objective{StatMean, 0, m} }

// SD is the standard deviation of the measure.
func SD(m Measure) Objective { return Objective{StatSD, 0, m} }

// Percentile is the least value with level per cent of the runs at or below it.
func Percentile(level float64, m Measure) Objective { return Objective{StatPercentile, level, m} }

// CVaR is the mean of the worst 100 − level per cent of the runs.
func CVaR(level float64, m Measure) Objective { return Objective{StatCVaR, level, m} }

// String gives the form that Parse reads.
func (o Objective) String() string {
	level := ""
	if o.Level != 0 {
		level = strconv.FormatFloat(o.Level, 'f', -1, 64)
	}
	return string(o.Statistic) + level + ":" + string(o.Measure)
}

// Validate says what is wrong with the objective, if anything.
func (o Objective) Validate() error {
	if !slices.Contains(Measures(), o.Measure) {
		var names []string
		for _, m := range Measures() {
			names = append(names, string(m))
		}
		return fmt.Errorf("unknown measure %q; use one of %s", o.Measure, strings.Join(names, ", "))
	}
	switch o.Statistic {
	case StatNominal, StatMean, StatSD:
		if o.Level != 0 {
			return errNoLevel(o.Statistic, o.Measure)
		}
	case StatPercentile, StatCVaR:
		if !(o.Level > 0 && o.Level < 100) {
			return fmt.Errorf("%s needs a level above 0 and below 100, as in %[1]s90:%s", o.Statistic, o.Measure)
		}
	default:
		return fmt.Errorf("unknown statistic %q; use nominal, mean, sd, pNN or cvarNN", o.Statistic)
	}
	return nil
}

// Parse reads STATISTIC:MEASURE, or a bare measure, which means its mean.
func Parse(text string) (Objective, error) {
	first, second, found := strings.Cut(strings.ToLower(text), ":")
	statistic, measure := first, second
	if !found {
		statistic, measure, second = string(StatMean), first, string(Makespan)
	}
	o, err := join(statistic, measure)
	if err == nil {
		return o, nil
	}
	if meant, err := join(first, second); err == nil {
		return Objective{}, fmt.Errorf("objective %q: the statistic needs a measure; write %s, for example", text, meant)
	}
	if meant, err := join(second, first); err == nil {
		return Objective{}, fmt.Errorf("objective %q: the statistic comes first; write %s", text, meant)
	}
	return Objective{}, fmt.Errorf("objective %q: %w", text, err)
}

func join(statistic, measure string) (Objective, error) {
	statistic = strings.TrimSpace(statistic)
	o := Objective{Statistic: Statistic(statistic), Measure: Measure(strings.TrimSpace(measure))}
	name := Statistic(strings.TrimRight(statistic, "0123456789."))
	digits := statistic[len(name):]
	switch {
	case digits == "":
	case name == StatNominal || name == StatMean || name == StatSD:
		return o, errNoLevel(name, o.Measure)
	case name == StatPercentile || name == StatCVaR:
		level, err := strconv.ParseFloat(digits, 64)
		if err != nil {
			return o, fmt.Errorf("the level %q is not a number; write it as in %s97.5", digits, name)
		}
		o.Statistic, o.Level = name, level
	}
	return o, o.Validate()
}

func errNoLevel(s Statistic, m Measure) error {
	return fmt.Errorf("%s takes no level; write %[1]s:%s", s, m)
}

// MarshalText writes the form that Parse reads.
func (o Objective) MarshalText() ([]byte, error) { return []byte(o.String()), o.Validate() }

// UnmarshalText reads the objective with Parse. An error leaves o as it was.
func (o *Objective) UnmarshalText(text []byte) error {
	parsed, err := Parse(string(text))
	if err == nil {
		*o = parsed
	}
	return err
}
