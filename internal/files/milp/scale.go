package milp

import (
	"fmt"
	"slices"
)

// Solvers take a number within up to 1e-5 of 1 for 1, so that a row with a constant M may be off by M·1e-5.
// These are the largest constants that keep the error to 2 % of a short time, and within the shortest time.
const (
	mostOverShort    = 2_000
	mostOverShortest = 100_000
	// mostAtAll and leastTime leave room for solvers' absolute tolerances, of up to 1e-6.
	mostAtAll = 1e7
	leastTime = 1e-3
	// mostOverWork tells constants that come from waiting or huge setups from those that come from the work.
	mostOverWork = 10
)

// scale sums up a factory's processing times above 0. Where there are none, it takes them for 1.
type scale struct {
	// short is their lower quartile.
	shortest, short, work float64
}

func (f *factory) measureScale() scale {
	var times []float64
	var work float64
	for _, time := range f.Means.Times {
		if time > 0 {
			times, work = append(times, time), work+time
		}
	}
	if times == nil {
		return scale{1, 1, float64(f.Jobs)}
	}
	slices.Sort(times)
	return scale{times[0], times[(len(times)-1)/4], work}
}

// safe is the largest constant that solvers' default tolerances allow.
func (s scale) safe() float64 {
	return min(mostOverShort*s.short, mostOverShortest*s.shortest, mostAtAll)
}

// doubts says why a solver may be wrong, given the model's largest constant and a lower bound on its optimum.
func (s scale) doubts(constant, tardiness float64) (warnings []string) {
	if constant > s.safe() {
		warnings = append(warnings, fmt.Sprintf("the model has constants of up to %.3g beside times of %.3g, so a solver's default "+
			"tolerances may give a wrong optimum: set its integer tolerance to 1e-9 and check that its jobs do not overlap, or "+
			"give every job a near due date, shorten huge times and setups, or use a larger unit", constant, s.short))
	}
	if tardiness > mostOverShort*s.short {
		warnings = append(warnings, fmt.Sprintf("the total tardiness is at least %.3g beside times of %.3g, so a solver may stop "+
			"short of the optimum, within its default gap of 0.01 %%: set its relative gap to 0", tardiness, s.short))
	}
	if s.short < leastTime {
		warnings = append(warnings, fmt.Sprintf("times of %.3g are close to a solver's tolerances, which may give a wrong optimum: "+
			"use a smaller unit", s.short))
	}
	return warnings
}
