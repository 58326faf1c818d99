// Package timetable states what a plan means: the rules that turn a plan and one scenario
// into a timetable, in plain float64. The simulation in reference.go defines them, and every faster
// engine is tested against it.
package timetable

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// Before says that time a is earlier than time b, which is not negative.
func Before(a, b float64) bool { return a < b*(1-model.Tie) }

// Compare orders two times, with 0 for the same moment.
func Compare(a, b float64) int {
	if Before(a, b) || Before(b, a) {
		return cmp.Compare(a, b)
	}
	return 0
}

// Table is the timetable of one plan in one scenario. Run fills it anew.
type Table struct {
	Model *model.Model
	// Start holds back, until that time, all work that has not begun.
	Start float64

	// Order and Releases are those of the last run.
	Order    []int32
	Releases []float64
	// Ends is each job's finish.
	Ends []float64
	// Worked is the time that each stage spends on processing and setups.
	Worked []float64
	// SetupTime is the sum of all setups.
	SetupTime float64
	// Slots holds the operations by list, those of one machine in the order in which it does them, and then the waits.
	// Only the tables of Nominal and NewReference have them.
	Slots []Slot

	engine interface {
		run(*Table, model.Plan, *model.Scenario)
	}
}

// Slot is one operation in a timetable. Machine is its number within the stage, or −1 for a wait.
type Slot struct {
	Job, Stage, Machine int
	Setup, Start, End   float64
	Operation           int32
}

// NewTable returns an empty timetable, on the fastest engine that supports the model.
func NewTable(m *model.Model) *Table { return newTable(m, false) }

func newTable(m *model.Model, withSlots bool) *Table {
	t := NewReference(m)
	if g := m.Grid(StageFeatures); g != nil {
		t.engine = newByStage(g, withSlots)
	}
	return t
}

// NewReference returns an empty timetable that the reference simulation fills.
func NewReference(m *model.Model) *Table {
	return &Table{Model: m, Ends: make([]float64, m.Jobs), Worked: make([]float64, m.Stages), engine: new(simulation)}
}

// Nominal is NominalPlan for a plan that is one order.
func Nominal(m *model.Model, order []int32, start float64) *Table {
	return NominalPlan(m, model.Plan{Order: order}, start)
}

// NominalPlan returns the timetable of a plan at mean times, by the reference simulation.
//
// Where the plan lasts so long that operations come near the size of a tie, a time can tie with two
// that do not tie with each other, and engines may settle that differently. The engine of the
// forecast then gives the timetable, so that the two agree.
func NominalPlan(m *model.Model, p model.Plan, start float64) *Table {
	const mostTypicals = 1e-5 / model.Tie
	t := NewReference(m)
	t.Start = start
	t.RunPlan(p, &m.Means)
	if t.Makespan() > mostTypicals*m.Typical() {
		t.engine = newTable(m, true).engine
		t.RunPlan(p, &m.Means)
	}
	return t
}

// Run works out the timetable of a plan that is one order, which may hold only some of the jobs.
func (t *Table) Run(order []int32, sc *model.Scenario) { t.RunPlan(model.Plan{Order: order}, sc) }

// RunPlan works out the timetable of any plan.
func (t *Table) RunPlan(p model.Plan, sc *model.Scenario) {
	t.Order, t.Releases, t.SetupTime, t.Slots = p.Order, sc.Releases, 0, t.Slots[:0]
	t.engine.run(t, p, sc)
}

// WithSequence returns a plan with lists, with its Order set to that in which the jobs start at mean
// times. Ties keep the order that it had. A plan without lists stays as it is.
func WithSequence(m *model.Model, p model.Plan) model.Plan {
	if p.Lists == nil {
		return p
	}
	t, starts := newTable(m, true), slices.Repeat([]float64{math.Inf(1)}, m.Jobs)
	t.RunPlan(p, &m.Means)
	for _, slot := range t.Slots {
		starts[slot.Job] = min(starts[slot.Job], slot.Start)
	}
	p.Order = slices.Clone(p.Order)
	slices.SortStableFunc(p.Order, func(a, b int32) int { return Compare(starts[a], starts[b]) })
	return p
}

// Makespan returns the latest finish in the last run.
func (t *Table) Makespan() (latest float64) {
	for _, job := range t.Order {
		latest = max(latest, t.Ends[job])
	}
	return latest
}

// Late says whether the job missed its due date in the last run.
func (t *Table) Late(job int32) bool { return Before(t.Model.Due[job], t.Ends[job]) }
