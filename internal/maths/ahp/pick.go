package ahp

import "slices"

// Priorities returns each plan's weighted sum of priorities, given each plan's
// values, which are 0 or more. On one objective the priorities are proportional
// to 1/value and sum to 1.
func Priorities(values [][]float64, weights []float64) []float64 {
	sums, column := make([]float64, len(values)), make([]float64, len(values))
	if len(values) == 0 {
		return sums
	}
	for k, weight := range weights {
		for i, plan := range values {
			column[i] = plan[k]
		}
		best, largest, total := slices.Min(column), slices.Max(column), 0.0
		// Each is 1/value times the best value, which cannot overflow.
		for i, value := range column {
			switch {
			case largest == 0:
				column[i] = 1
			case best == 0: // 1 % of the largest is added to all
				column[i] = 0.01 / (value/largest + 0.01)
			default:
				column[i] = best / value
			}
			total += column[i]
		}
		for i, priority := range column {
			sums[i] += weight * priority / total
		}
	}
	return sums
}

// Pick returns the index of the plan with the highest priority, and the first of equals.
func Pick(values [][]float64, weights []float64) int {
	priorities, best := Priorities(values, weights), 0
	for i, priority := range priorities {
		if priority > priorities[best]*(1+1e-12) {
			best = i
		}
	}
	return best
}
