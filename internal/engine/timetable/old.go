package timetable

import (
	"math"

	"github.com/flowcast/flowcast/objective"
)

// Measure returns a measure of the last run.
func (t *Table) Measure(measure objective.Measure) (value float64) {
	switch measure {
	case objective.SetupTime:
		return t.SetupTime
	case objective.Makespan:
		for _, job := range t.Order {
			value = max(value, t.Ends[job])
		}
	case objective.MaxTardiness:
		for _, job := range t.Order {
			value = max(value, t.tardiness(job))
		}
	default:
		cost := t.jobCost(measure)
		for position, job := range t.Order {
			value += cost(job, position)
		}
	}
	return value
}

// jobCost returns one job's part in a measure that is a sum.
func (t *Table) jobCost(measure objective.Measure) func(job int32, position int) float64 {
	m := t.Model
	ifLate := func(cost func(int32, int) float64) func(int32, int) float64 {
		return func(job int32, position int) float64 {
			if t.Late(job) {
				return cost(job, position)
			}
			return 0
		}
	}
	switch measure {
	case objective.Flowtime:
		return func(job int32, _ int) float64 { return t.Ends[job] - t.Releases[job] }
	case objective.Tardiness:
		return func(job int32, _ int) float64 { return t.tardiness(job) }
	case objective.WeightedTardiness:
		return func(job int32, _ int) float64 { return m.Weight[job] * t.tardiness(job) }
	case objective.Earliness:
		return func(job int32, _ int) float64 { return t.earliness(job) }
	case objective.EarlinessTardiness:
		return func(job int32, _ int) float64 { return t.earliness(job) + t.tardiness(job) }
	case objective.CustomerImportance:
		return ifLate(m.Customers.Late)
	case objective.ProductImportance:
		return ifLate(m.Products.Late)
	default:
		return ifLate(func(int32, int) float64 { return 1 })
	}
}

func (t *Table) tardiness(job int32) float64 {
	if t.Late(job) {
		return t.Ends[job] - t.Model.Due[job]
	}
	return 0
}

func (t *Table) earliness(job int32) float64 {
	if due := t.Model.Due[job]; !math.IsInf(due, 1) && Before(t.Ends[job], due) {
		return due - t.Ends[job]
	}
	return 0
}
