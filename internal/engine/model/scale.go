package model

import (
	"slices"

	"github.com/flowcast/flowcast/internal/maths/stats"
)

// Typical returns the median length of the operations that take time. Where none
// does it is the shortest setup above 0, or 0.
func (m *Model) Typical() float64 {
	positive := func(times []float64) []float64 {
		return slices.DeleteFunc(slices.Clone(times), func(time float64) bool { return time == 0 })
	}
	if times := positive(m.Means.Times); len(times) > 0 {
		return stats.Select(times, (len(times)-1)/2)
	}
	shortest := m.LongestSetup()
	for _, setups := range m.Setups {
		for _, row := range setups.Rows() {
			shortest = slices.Min(append(positive(row), shortest))
		}
	}
	return shortest
}

// LongestSetup returns the longest mean setup at any stage, or 0.
func (m *Model) LongestSetup() (longest float64) {
	for _, setups := range m.Setups {
		for _, row := range setups.Rows() {
			for _, setup := range row {
				if setup > longest {
					longest = setup
				}
			}
		}
	}
	return longest
}

// Range returns how many typical operations fit the farthest time that a bank must make
// room for: an operation, a release, a busy machine, or the longest setup at every step.
// A bank counts in 2²⁴ ticks at most, so a wide range rounds the operations away.
func (m *Model) Range() float64 {
	typical := m.Typical()
	if typical == 0 {
		return 0
	}
	setups := float64(m.Jobs+m.Stages) * m.LongestSetup()
	return max(slices.Max(m.Means.Times), slices.Max(m.Means.Releases), m.LastFree(), setups) / typical
}
