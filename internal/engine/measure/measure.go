// Package measure describes each measure of package objective in one place: the data that it
// needs, its value in a timetable, its form for the vector scorers and its words in a report.
package measure

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/objective"
)

// Measure describes one figure of a timetable. No measure is ever below 0.
type Measure struct {
	Name objective.Measure
	// Words names the measure in a report, where it can follow "the".
	Words string
	// Needs is the data without which the measure makes no sense.
	Needs model.Data
	// Value works the measure out from the last run of a table, whose Slots may be empty.
	Value func(*timetable.Table) float64
	// Vector is nil where the vector scorers cannot work the measure out. Plain timetables then score it.
	Vector *Vector
	// Largest says that the measure is a maximum over the jobs, and so over factories. The others are sums.
	Largest bool
	// Irregular says that a job's later finish can lower the measure.
	Irregular bool
	// Stepped says that the measure is no time, and moves in steps.
	Stepped bool
	// CountsJobs says that the measure is at most the number of jobs.
	CountsJobs bool
}

// Vector is a measure as the vector scorers work it out: a total that their engines keep, and terms for each job.
type Vector struct {
	Total Total
	Terms []Term
}

// Total is a figure of a whole timetable.
type Total int

// The totals.
const (
	NoTotal      Total = iota
	LastFinish         // the latest finish of any job
	AllSetups          // the sum of all setups
	LessReleases       // the sum of the jobs' releases, negated
	Totals             // the number of these constants
)

// Term is what a job adds to a measure for its finish.
type Term struct {
	Kind Kind
	// FromZero compares the finish with time 0, and not with the due date.
	FromZero bool
	// Weighted multiplies the term by the job's weight.
	Weighted bool
	// Penalty, if set, gives the cost of a late job in place of 1.
	Penalty func(*model.Model) *model.Penalty
}

// Kind is a way to compare a finish with a due date.
type Kind int

// The kinds of term.
const (
	TimeLate  Kind = iota // the time by which the job is late
	TimeEarly             // the time by which it is early
	IsLate                // 1 if it is late
	MostLate              // as TimeLate, but only the largest counts
)

// Of returns the description of a valid measure. It is not to be changed.
func Of(name objective.Measure) *Measure {
	for i := range catalogue {
		if catalogue[i].Name == name {
			return &catalogue[i]
		}
	}
	return nil
}

// InObjectives lists the objectives' measures, each once.
func InObjectives(objectives []objective.Objective) (names []objective.Measure) {
	for _, o := range objectives {
		if !slices.Contains(names, o.Measure) {
			names = append(names, o.Measure)
		}
	}
	return names
}

// AnyIrregular says whether a job's later finish can lower the measure of some objective.
func AnyIrregular(objectives []objective.Objective) bool {
	return slices.ContainsFunc(objectives, func(o objective.Objective) bool { return Of(o.Measure).Irregular })
}

// AnySumsSetups says whether the vector scorers must add up all setups for some objective.
func AnySumsSetups(objectives []objective.Objective) bool {
	return slices.ContainsFunc(objectives, func(o objective.Objective) bool {
		vector := Of(o.Measure).Vector
		return vector != nil && vector.Total == AllSetups
	})
}

// Combine returns the measure of two factories together.
func (m *Measure) Combine(a, b float64) float64 {
	if m.Largest {
		return max(a, b)
	}
	return a + b
}

// Limit returns the most that the measure can be in a shop of so many jobs, or +Inf.
func (m *Measure) Limit(jobs int) float64 {
	if m.CountsJobs {
		return float64(jobs)
	}
	return math.Inf(1)
}

// needs says how to give each kind of data, in the order in which a planner is asked for them.
var needs = []struct {
	data model.Data
	mend string
}{
	{model.SetupMatrix, `setups, and the shop has none; add a "setups" matrix to a stage`},
	{model.DueDates, `due dates, and no job has one; add a column "due"`},
	{model.Weights, `weights, and no job has one; add a column "weight", or use tardiness`},
	{model.CustomerLevels, `customer levels, and no job has one; add a column "customer", with 1 for the most important`},
	{model.ProductLevels, `product levels, and no job has one; add a column "product", with 1 for the most important`},
}

// Lacking names the data that the measure needs and is not given, in words that can follow "needs".
// It is empty where nothing is lacking.
func (m *Measure) Lacking(given model.Data) string {
	for _, need := range needs {
		if (m.Needs &^ given).Has(need.data) {
			return need.mend
		}
	}
	return ""
}

// AlwaysZero says that the measure is 0 for every plan of a factory with that data.
func (m *Measure) AlwaysZero(given model.Data) bool {
	const withDefaults = model.Weights | model.CustomerLevels | model.ProductLevels
	return m.Needs&^given&^withDefaults != 0
}
