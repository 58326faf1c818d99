package search

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/parallel"
	"github.com/flowcast/flowcast/internal/scenario"
	"github.com/flowcast/flowcast/internal/score"
	"github.com/flowcast/flowcast/internal/timetable"
	"github.com/flowcast/flowcast/objective"
)

// SelectShare is the part of a budget that is set aside for Rescore.
const SelectShare = 0.04

// Rescore returns each objective of each order: nominal ones by the plain rules,
// and the others on the selection stream, which no search has seen.
func Rescore(p Problem, orders [][]int32) ([][]float64, error) {
	m, values := p.Source.Model, make([][]float64, len(orders))
	var sampled []objective.Objective
	for _, o := range p.Objectives {
		if Sampled(p.Source, []objective.Objective{o}) {
			sampled = append(sampled, o)
		}
	}
	banks := score.Banks{Kernels: p.Kernels}
	if sampled != nil {
		const mostBlocks, leastWork = 2048, 5e6
		work, blocks := max(p.Budget.Estimate(p.Kernels, p.Threads), leastWork), mostBlocks
		perCell := 1.5
		if !m.IsLine() {
			perCell = 20
		}
		for blocks > 1 && perCell*float64(m.Jobs*(m.Stages+2)*len(orders)*blocks) > work {
			blocks /= 2
		}
		var err error
		if banks.Sampled, err = p.Source.Draw(p.spec(affordable(p.Source, blocks, work), scenario.Select)); err != nil {
			return nil, err
		}
	}
	scorers := make([]*score.Scorer, p.Threads)
	parallel.Each(p.Threads, len(orders), func(worker, i int) {
		values[i] = nominalValues(m, p.Objectives, orders[i])
		if sampled == nil {
			return
		}
		if scorers[worker] == nil {
			scorers[worker] = score.New(banks, sampled, new(float64))
			scorers[worker].Sharpen()
		}
		for k, value := range scorers[worker].Values(orders[i], 0) {
			values[i][slices.Index(p.Objectives, sampled[k])] = max(value, 0)
		}
	})
	return values, nil
}

// nominalValues returns each objective as it is where all times are fixed.
func nominalValues(m *timetable.Model, objectives []objective.Objective, order []int32) []float64 {
	table, values := timetable.NewTable(m), make([]float64, len(objectives))
	table.Run(order, &m.Means)
	for i, o := range objectives {
		if o.Statistic != objective.StatSD {
			values[i] = table.Measure(o.Measure)
		}
	}
	return values
}

// Best returns the index of the order with the least first objective. Ties go to
// the one nearest the earlier plan, then to the shorter makespan at mean times, and
// then to the first.
func Best(p Problem, orders [][]int32, values [][]float64) int {
	span := func(i int) float64 {
		return nominalValues(p.Source.Model, []objective.Objective{objective.Nominal(objective.Makespan)}, orders[i])[0]
	}
	compare := func(a, b float64) int {
		if timetable.Before(a, b) || timetable.Before(b, a) {
			return cmp.Compare(a, b)
		}
		return 0
	}
	best := 0
	for i := 1; i < len(orders); i++ {
		verdict := compare(values[i][0], values[best][0])
		if verdict == 0 {
			moves := len(Moved(p.Earlier, orders[i])) - len(Moved(p.Earlier, orders[best]))
			verdict = cmp.Or(moves, compare(span(i), span(best)))
		}
		if verdict < 0 {
			best = i
		}
	}
	return best
}
