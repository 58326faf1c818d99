package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/measure"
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

// Rescore returns each objective of each order: nominal ones in exact times, and the others
// on the selection stream, which no search has seen. With a Start, those others count from
// it. An ended context leaves few scenarios.
func Rescore(ctx context.Context, p Problem, orders [][]int32) ([][]float64, error) {
	values := scoreEach(p.Threads, orders, p.NewJudge)
	src := p.Whole()
	sampled := slices.DeleteFunc(slices.Clone(p.Objectives), func(o objective.Objective) bool {
		return !Sampled(src, []objective.Objective{o})
	})
	if len(sampled) == 0 {
		return values, nil
	}
	if p.Start > 0 {
		src = p.Source
	}
	simulated, err := selection{&p, src, sampled, orders}.simulate(ctx)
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

// scoreEach judges the orders side by side, with a judge for each thread.
func scoreEach(threads int, orders [][]int32, newJudge func() Judge) [][]float64 {
	values, judges := make([][]float64, len(orders)), make([]Judge, threads)
	parallel.Each(threads, len(orders), func(thread, i int) {
		if judges[thread] == nil {
			judges[thread] = newJudge()
		}
		values[i] = slices.Clone(judges[thread](orders[i]))
	})
	return values
}

// selection is orders to simulate on the selection stream.
type selection struct {
	*Problem
	src *scenario.Source
	// sampled are the objectives that depend on scenarios.
	sampled []objective.Objective
	orders  [][]int32
}

// simulate returns the sampled objectives of each order.
func (s selection) simulate(ctx context.Context) (values [][]float64, err error) {
	const (
		leastWork = 5e6
		// stoppedWork is the most that the selections of all factories do after the context has ended.
		stoppedWork = 2e7
		// Beyond widestRange, as model.Model gives it, ticks are too coarse to choose among good orders.
		widestRange = 1e5
	)
	simulate := s.onBank
	if s.src.Model.Range() > widestRange || !score.InVectors(s.src.Model, s.sampled) {
		simulate = s.onFreshRuns
	}
	work := max(s.Budget.Estimate(s.Kernels, s.Threads), leastWork)
	if ctx.Err() == nil {
		values, err = simulate(ctx, work)
	}
	if ctx.Err() != nil {
		return simulate(context.WithoutCancel(ctx), min(work, stoppedWork/float64(max(s.Factories, 1))))
	}
	return values, err
}

// onBank scores the orders on a bank that the work affords. The values are void if the context ends.
func (s selection) onBank(ctx context.Context, work float64) ([][]float64, error) {
	const mostBlocks = 2048
	// An operation is much cheaper to score where no job can overtake.
	m, blocks, perOperation := s.src.Model, mostBlocks, 20.0
	if m.Uses.Within(model.KeepOrder) {
		perOperation = 1.5
	}
	for blocks > 1 && perOperation*float64((len(m.Operations)+2*m.Jobs)*len(s.orders)*blocks) > work {
		blocks /= 2
	}
	bank, err := s.draw(ctx, s.src, UsualSizing.Fit(m, blocks, work), scenario.NewSeed(s.Seed, scenario.Select))
	if err != nil || ctx.Err() != nil {
		return nil, err
	}
	return scoreEach(s.Threads, s.orders, func() Judge {
		scorer := score.New(score.Banks{Kernels: s.Kernels, Sampled: bank}, s.sampled, new(float64))
		scorer.KeepDefinitions()
		return func(order []int32) []float64 {
			if ctx.Err() != nil {
				return nil
			}
			return scorer.Values(order, 0)
		}
	}), nil
}

// onFreshRuns is onBank in exact times. Runs are dearer there, so it takes more than the work.
func (s selection) onFreshRuns(ctx context.Context, work float64) ([][]float64, error) {
	const moreWork, leastRuns, mostValues = 3, 16, 1 << 22
	sample := &score.Sample{
		Source: s.src, Seed: scenario.NewSeed(s.Seed, scenario.Select), Threads: s.Threads,
		Plans: model.PlansOf(s.orders), Measures: measure.InObjectives(s.sampled), Detailed: -1,
	}
	sample.Grow(ctx, int(max(min(moreWork*work/sample.Price(), mostValues/float64(len(s.orders)*len(s.sampled))), leastRuns)))
	values := make([][]float64, len(s.orders))
	for i := range s.orders {
		for _, o := range s.sampled {
			values[i] = append(values[i], score.Estimate(o, sample.Values(i, o.Measure)).Value)
		}
	}
	return values, nil
}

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
