package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/pareto"
	"github.com/flowcast/flowcast/objective"
)

// Judge gives the objectives of an order. The result holds until the next call.
type Judge func(order []int32) []float64

// NewJudge returns an exact judge of the problem's objectives at mean times.
func (p *Problem) NewJudge() Judge { return ExactJudge(p.Whole().Model, p.Start, p.Objectives) }

// ExactJudge gives each objective as it is where all times are fixed, by the plain timetable.
func ExactJudge(m *model.Model, start float64, objectives []objective.Objective) Judge {
	table, values := timetable.NewTable(m), make([]float64, len(objectives))
	table.Start = start
	var measures []*measure.Measure
	for _, o := range objectives {
		measures = append(measures, measure.Of(o.Measure))
	}
	return func(order []int32) []float64 {
		table.Run(order, &m.Means)
		for i, o := range objectives {
			if o.Statistic != objective.StatSD {
				values[i] = measures[i].Value(table)
			}
		}
		return values
	}
}

// RunningFirst moves the running jobs to the head of an order, unless that makes an objective worse at mean times.
func RunningFirst(p Problem, order []int32) []int32 {
	m := p.Whole().Model
	if m.Running == nil {
		return order
	}
	judge := p.NewJudge()
	moved, before := WithFirst(m.RunningJobs(), order, m.Jobs), slices.Clone(judge(order))
	if pareto.Covers(judge(moved), before) {
		return moved
	}
	return order
}

// Differ says that two values are further apart than the rounding of sums explains. Beside
// a huge time, a small share of a typical operation is still a difference.
func Differ(a, b, typical float64) bool {
	return timetable.Before(a, b) || timetable.Before(b, a) || math.Abs(a-b) > 1e-3*typical
}

// Best returns the index of the order with the least first objective. Ties go to
// the one that begins with the running jobs, then to the one nearest the earlier plan,
// then to the shorter makespan at mean times, and then to the first.
func Best(p Problem, orders [][]int32, values [][]float64) int {
	m := p.Whole().Model
	judge, running := ExactJudge(m, 0, []objective.Objective{objective.Nominal(objective.Makespan)}), m.RunningJobs()
	typical := m.Typical()
	span := func(i int) float64 { return judge(orders[i])[0] }
	misplaced := func(i int) int { return len(Without(running, orders[i][:max(len(p.Ahead), len(running))], m.Jobs)) }
	compare := func(a, b float64) int {
		if Differ(a, b, typical) {
			return cmp.Compare(a, b)
		}
		return 0
	}
	best := 0
	for i := 1; i < len(orders); i++ {
		verdict := compare(values[i][0], values[best][0])
		if verdict == 0 {
			moves := len(Moved(p.Earlier, orders[i])) - len(Moved(p.Earlier, orders[best]))
			verdict = cmp.Or(misplaced(i)-misplaced(best), moves, compare(span(i), span(best)))
		}
		if verdict < 0 {
			best = i
		}
	}
	return best
}
