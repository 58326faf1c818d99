package score

import (
	"context"
	"math"

	"github.com/flowcast/flowcast/internal/timetable"
	"github.com/flowcast/flowcast/objective"
)

// Samples holds a Sample for each factory of a shop, all with the same measures and
// as many orders. The shop's makespan is the latest finish, and its sums add up.
type Samples []*Sample

// Grow is Sample.Grow for each.
func (all Samples) Grow(ctx context.Context, runs int) {
	for _, s := range all {
		s.Grow(ctx, runs)
	}
}

// Runs returns the number of runs that all have.
func (all Samples) Runs() int {
	runs := math.MaxInt
	for _, s := range all {
		runs = min(runs, s.runs)
	}
	return runs
}

// Price returns about the work of one run.
func (all Samples) Price() (price float64) {
	for _, s := range all {
		price += s.Price()
	}
	return price
}

// Values returns the shop's measures in each run, where each factory takes its
// order of that number. They are not to be changed.
func (all Samples) Values(order int) map[objective.Measure][]float64 {
	values, runs := map[objective.Measure][]float64{}, all.Runs()
	for _, measure := range all[0].Measures {
		if len(all) == 1 {
			values[measure] = all[0].Values(order, measure)
			continue
		}
		whole := make([]float64, runs)
		for _, s := range all {
			for run, value := range s.Values(order, measure)[:runs] {
				whole[run] = combine(measure, whole[run], value)
			}
		}
		values[measure] = whole
	}
	return values
}

// Nominal is Values for the one run at mean times.
func (all Samples) Nominal(order int) map[objective.Measure][]float64 {
	values := map[objective.Measure][]float64{}
	for _, measure := range all[0].Measures {
		values[measure] = []float64{0}
	}
	for _, s := range all {
		table := timetable.NewTable(s.Source.Model)
		table.Start = s.Start
		table.Run(s.Orders[order], &s.Source.Model.Means)
		for measure, value := range values {
			value[0] = combine(measure, value[0], table.Measure(measure))
		}
	}
	return values
}

func combine(measure objective.Measure, a, b float64) float64 {
	if measure == objective.Makespan || measure == objective.MaxTardiness {
		return max(a, b)
	}
	return a + b
}
