package history

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/flowcast/flowcast/internal/problem"
)

// checkFit warns where the best law deserves little trust.
func (s *Stage) checkFit(best Candidate) {
	if s.Freedom < thinFreedom {
		// The standard error of a normal sample's spread is 1/√(2·freedom) of it, and skew adds to that.
		s.warn("thin data: with %d times the spread may be off by %.0f %% or more, and the laws cannot be told apart",
			s.Used, 196/math.Sqrt(2*float64(s.Freedom)))
	}
	// 1.36/√n is the 5 % point for a law that was not fitted. The floor lets a long history off for slight faults.
	if best.KS > max(1.36/math.Sqrt(float64(s.Used)), 0.05) {
		s.warn("the best law fits poorly (KS distance %.2f); the times may be coarsely rounded, or mix kinds of work; "+
			"%s draws them as they are", best.KS, problem.Setting{Field: "history_law", Value: "empirical"})
	}
}

// findOutliers names the times that lie far from the rest. They stay in the fit, as
// the rare long time is what a promise must allow for.
func (s *Stage) findOutliers(groups [][]record) {
	// The fences are in interquartile ranges of the logarithms. On that scale most
	// laws have a long tail to the short side, so the lower one is far out.
	const above, below, narrowest = 3, 8, 0.05
	var logs []float64
	for _, g := range groups {
		values := s.Basis.values(g)
		sorted := slices.Sorted(slices.Values(values))
		middle := math.Log(sorted[len(g)/2]*sorted[(len(g)-1)/2]) / 2
		for _, x := range values {
			logs = append(logs, math.Log(x)-middle)
		}
	}
	sorted := slices.Sorted(slices.Values(logs))
	q1, q3 := stat.Quantile(0.25, stat.Empirical, sorted, nil), stat.Quantile(0.75, stat.Empirical, sorted, nil)
	width := max(q3-q1, narrowest)
	if len(groups) > 1 { // a small group's median draws its times towards it
		width *= float64(s.Used) / float64(s.Freedom)
	}
	var far []record
	var rest sample
	for _, g := range groups {
		var near []record
		for i, t := range g {
			if logs[i] > q3+above*width || logs[i] < q1-below*width {
				far = append(far, t)
			} else {
				near = append(near, t)
			}
		}
		logs = logs[len(g):]
		if len(near) > 1 {
			rest = append(rest, newGroup(s.Basis.values(near)))
		}
	}
	if len(far) > 0 && len(rest) > 0 {
		cv := math.Sqrt(rest.sum(func(g *group) float64 { return g.squares }) / rest.freedom())
		s.warn("far from the rest, and kept: %s; the rest have a cv of %.2f; correct or remove any slip", rowsOf(far), cv)
	}
}

func rowsOf(times []record) string {
	rows := make([]int, len(times))
	for i, t := range times {
		rows[i] = t.Row
	}
	return rowList(rows)
}

func rowList(rows []int) string {
	slices.Sort(rows)
	numbers := make([]string, len(rows))
	for i, row := range rows {
		numbers[i] = strconv.Itoa(row)
	}
	if len(rows) == 1 {
		return "row " + numbers[0]
	}
	return "rows " + list(numbers)
}

// list names the first few items, and counts the rest.
func list(items []string) string {
	const most = 8
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}
