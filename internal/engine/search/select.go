package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/internal/maths/pareto"
	"github.com/flowcast/flowcast/objective"
)

// SelectShare is the part of a budget that is set aside for Rescore.
const SelectShare = 0.04

// Rescore returns each objective of each order: nominal ones by the plain rules, and the
// others on the selection stream, which no search has seen. With a Start, those count
// from it. An ended context leaves few scenarios.
func Rescore(ctx context.Context, p Problem, orders [][]int32) ([][]float64, error) {
	const leastWork = 5e6
	values, judges := make([][]float64, len(orders)), make([]Judge, p.Threads)
	parallel.Each(p.Threads, len(orders), func(worker, i int) {
		if judges[worker] == nil {
			judges[worker] = p.newJudge()
		}
		values[i] = slices.Clone(judges[worker](orders[i]))
	})
	src := p.truthSource()
	sampled := slices.DeleteFunc(slices.Clone(p.Objectives), func(o objective.Objective) bool { return !Sampled(src, []objective.Objective{o}) })
	if len(sampled) == 0 {
		return values, nil
	}
	if p.Start > 0 {
		src = p.Source
	}
	simulate := p.onBank
	if src.Model.Range() > widestRange {
		simulate = p.onFreshRuns
	}
	var simulated [][]float64
	var err error
	work := max(p.Budget.Estimate(p.Kernels, p.Threads), leastWork)
	if ctx.Err() == nil {
		simulated, err = simulate(ctx, src, sampled, orders, work)
	}
	if ctx.Err() != nil {
		simulated, err = simulate(context.WithoutCancel(ctx), src, sampled, orders, min(work, stoppedWork/float64(max(p.Factories, 1))))
	}
	if err != nil {
		return nil, err
	}
	for i, point := range simulated {
		for k, value := range point {
			values[i][slices.Index(p.Objectives, sampled[k])] = max(value, 0)
		}
	}
	return values, nil
}

const (
	// Beyond widestRange, as model.Model gives it, ticks are too coarse to choose among good orders.
	widestRange = 1e5
	// stoppedWork is the most that the selections of all factories do after the context has ended.
	stoppedWork = 2e7
)

// onBank scores the orders on a bank that the work affords. The values are void if the context ends.
func (p *Problem) onBank(ctx context.Context, src *scenario.Source, objectives []objective.Objective, orders [][]int32, work float64) ([][]float64, error) {
	const mostBlocks = 2048
	m, blocks, perCell := src.Model, mostBlocks, 1.5
	if !m.IsLine() {
		perCell = 20
	}
	for blocks > 1 && perCell*float64(m.Jobs*(m.Stages+2)*len(orders)*blocks) > work {
		blocks /= 2
	}
	bank, err := src.Draw(p.spec(ctx, affordable(src, blocks, work), scenario.Select))
	if err != nil {
		return nil, err
	}
	values, scorers := make([][]float64, len(orders)), make([]*score.Scorer, p.Threads)
	parallel.Each(p.Threads, len(orders), func(worker, i int) {
		if ctx.Err() != nil {
			return
		}
		if scorers[worker] == nil {
			scorers[worker] = score.New(score.Banks{Kernels: p.Kernels, Sampled: bank}, objectives, new(float64))
			scorers[worker].Sharpen()
		}
		values[i] = slices.Clone(scorers[worker].Values(orders[i], 0))
	})
	return values, nil
}

// onFreshRuns is onBank in exact times. Runs are dearer there, so it takes more than the work.
func (p *Problem) onFreshRuns(ctx context.Context, src *scenario.Source, objectives []objective.Objective, orders [][]int32, work float64) ([][]float64, error) {
	const moreWork, leastRuns, mostValues = 3, 16, 1 << 22
	sample := &score.Sample{
		Source: src, Seed: scenario.NewSeed(p.Seed, scenario.Select), Threads: p.Threads,
		Orders: orders, Measures: score.MeasuresOf(objectives), Detailed: -1,
	}
	sample.Grow(ctx, int(max(min(moreWork*work/sample.Price(), mostValues/float64(len(orders)*len(objectives))), leastRuns)))
	values := make([][]float64, len(orders))
	for i := range orders {
		for _, o := range objectives {
			values[i] = append(values[i], score.Estimate(o, sample.Values(i, o.Measure)).Value)
		}
	}
	return values, nil
}

// newJudge returns a judge of the problem's objectives.
func (p *Problem) newJudge() Judge { return plainJudge(p.truthSource().Model, p.Start, p.Objectives) }

// plainJudge gives each objective as it is where all times are fixed.
func plainJudge(m *model.Model, start float64, objectives []objective.Objective) Judge {
	table, values := timetable.NewTable(m), make([]float64, len(objectives))
	table.Start = start
	return func(order []int32) []float64 {
		table.Run(order, &m.Means)
		for i, o := range objectives {
			if o.Statistic != objective.StatSD {
				values[i] = table.Measure(o.Measure)
			}
		}
		return values
	}
}

// RunningFirst moves the running jobs to the head of an order, unless that makes an objective worse at mean times.
func RunningFirst(p Problem, order []int32) []int32 {
	m := p.truthSource().Model
	if m.Running == nil {
		return order
	}
	judge := p.newJudge()
	moved, before := WithFirst(m.RunningJobs(), order, m.Jobs), slices.Clone(judge(order))
	if pareto.Covers(judge(moved), before) {
		return moved
	}
	return order
}

// differ says that two values are further apart than the rounding of sums explains. Beside
// a huge time, a small share of a typical operation is still a difference.
func differ(a, b, typical float64) bool {
	return timetable.Before(a, b) || timetable.Before(b, a) || math.Abs(a-b) > 1e-3*typical
}

// Best returns the index of the order with the least first objective. Ties go to
// the one that begins with the running jobs, then to the one nearest the earlier plan,
// then to the shorter makespan at mean times, and then to the first.
func Best(p Problem, orders [][]int32, values [][]float64) int {
	m := p.truthSource().Model
	judge, running := plainJudge(m, 0, []objective.Objective{objective.Nominal(objective.Makespan)}), m.RunningJobs()
	typical := m.Typical()
	span := func(i int) float64 { return judge(orders[i])[0] }
	misplaced := func(i int) int { return len(without(running, orders[i][:max(len(p.Ahead), len(running))], m.Jobs)) }
	compare := func(a, b float64) int {
		if differ(a, b, typical) {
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
