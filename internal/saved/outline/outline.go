// Package outline checks that the parts of a result fit together.
package outline

import (
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// Result holds the parts of a result that must fit together.
type Result struct {
	Format       string
	Shop         *shop.Shop
	Objectives   []objective.Objective
	Options      task.Options
	Chosen, Runs int
	Plans        []Plan
	// Others holds, by their paths in the JSON, the plans that are only compared with those.
	Others map[string]Plan
	Front  *Front
}

// Front holds the numbers of a front's weights and plans.
type Front struct{ Weights, NPS int }

// Plan is the outline of a plan.
type Plan struct {
	Sequence               []string
	Values, DeadlineValues map[objective.Objective]stats.Interval
	Selection              []float64
	HasDeadline, HasChance bool
	Factories              []Factory
	Jobs, Stages           []Name
	Slots                  []Slot
}

// Factory is the outline of a factory's part in a plan.
type Factory struct {
	Sequence []string
	// Dated says whether it has a start, a safety time and a chance, as it must with a deadline.
	Dated [3]bool
}

// Name is that of a job or a stage.
type Name struct{ Factory, Name string }

// Slot says where an operation of the timetable stands.
type Slot struct {
	Factory, Job, Stage string
	Step, Machine       int
	Wait                float64
}
