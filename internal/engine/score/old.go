package score

import (
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/objective"
)

// MeasuresOf is measure.InObjectives.
func MeasuresOf(objectives []objective.Objective) []objective.Measure {
	return measure.InObjectives(objectives)
}

// Runner is Makespans.
type Runner = Makespans

// NewRunner is NewMakespans.
func NewRunner(src *scenario.Source) *Runner { return NewMakespans(src) }

// Each runs the orders.
func (m *Makespans) Each(seed scenario.Seed, from, to int, orders [][]int32, _ float64, take func(order, run int)) {
	m.runner.each(seed, from, to, orders, take)
}

// Measure writes the makespans.
func (m *Makespans) Measure(_ []objective.Measure, series [][]float64, at int) {
	m.runner.writeMeasures(series, at)
}
