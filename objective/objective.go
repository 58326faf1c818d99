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
			return fmt.Errorf("%s takes no level; write %[1]s:%s", o.Statistic, o.Measure)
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
	statistic, measure, found := strings.Cut(strings.ToLower(text), ":")
	if !found {
		statistic, measure = string(StatMean), statistic
	}
	statistic = strings.TrimSpace(statistic)
	name := strings.TrimRight(statistic, "0123456789.")
	o := Objective{Statistic: Statistic(name), Measure: Measure(strings.TrimSpace(measure))}
	if digits := statistic[len(name):]; digits != "" {
		var err error
		if o.Level, err = strconv.ParseFloat(digits, 64); err != nil {
			return Objective{}, fmt.Errorf("objective %q: the level %q is not a number; write it as in p97.5", text, digits)
		}
	}
	if err := o.Validate(); err != nil {
		return Objective{}, fmt.Errorf("objective %q: %w", text, err)
	}
	return o, nil
}

// MarshalText writes the form that Parse reads.
func (o Objective) MarshalText() ([]byte, error) { return []byte(o.String()), o.Validate() }

// UnmarshalText reads the objective with Parse.
func (o *Objective) UnmarshalText(text []byte) (err error) {
	*o, err = Parse(string(text))
	return err
}
