package solver

import (
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/pareto"
	"github.com/flowcast/flowcast/internal/maths/round"
	"github.com/flowcast/flowcast/objective"
)

// judge compares plans with lists in exact times, on a part of the selection stream.
type judge struct {
	search.Problem
	// work is what it may spend in all.
	work float64
	// spent is the work so far. A large shop's fewest runs can take more than their share.
	spent float64
	// updated, if set, is the earlier plan brought up to date, which gives way only for a gain.
	updated *model.Plan
}

// tolerance is the share of a figure under uncertain times that counts as nothing. The forecast itself is no more precise.
const tolerance = 0.001

func newJudge(p search.Problem, b budget.Budget) *judge {
	const leastWork = 2e7
	return &judge{Problem: p, work: max(b.Estimate(p.Kernels, p.Threads), leastWork)}
}

// runs holds the runs of each objective for one plan. One at mean times has a single run.
type runs [][]float64

// run simulates the plans on common scenarios, for about that share of the work. With a Start, which only a deadline gives,
// a makespan counts from there. It is the later of that and the finish from time 0, as a plan that is late if it
// starts early has no latest start. A strict list after another rule can be so.
func (j *judge) run(ctx context.Context, plans []model.Plan, share float64) []runs {
	if j.Start == 0 {
		return j.runFrom(ctx, 0, plans, share)
	}
	late, early := j.runFrom(ctx, j.Start, plans, share/2), j.runFrom(ctx, 0, plans, share/2)
	for i := range plans {
		// A stop can leave fewer runs of one than of the other.
		spans := make([]float64, min(len(late[i][0]), len(early[i][0])))
		for run := range spans {
			spans[run] = max(late[i][0][run], early[i][0][run]) - j.Start
		}
		late[i][0] = spans
	}
	return late
}

func (j *judge) runFrom(ctx context.Context, start float64, plans []model.Plan, share float64) []runs {
	const leastRuns, mostRuns = 16, 20_000
	src := j.Whole()
	samples := score.Samples{{
		Source: src, Seed: scenario.NewSeed(j.Seed, scenario.Select).Child(task.ComparingLists), Threads: j.Threads,
		Plans: plans, Measures: measure.InObjectives(j.Objectives), Detailed: -1, Start: start,
	}}
	if search.Sampled(src, j.Objectives) {
		samples.Grow(ctx, int(min(max(share*j.work/samples.Price(), leastRuns), mostRuns)))
		j.spent += float64(samples.Runs()) * samples.Price()
	}
	j.spent += float64(len(plans)) * score.ReferencePrice(src.Model)
	all := make([]runs, len(plans))
	for i := range plans {
		var nominal map[objective.Measure][]float64
		for _, o := range j.Objectives {
			if search.Sampled(src, []objective.Objective{o}) {
				all[i] = append(all[i], samples[0].Values(i, o.Measure))
				continue
			}
			if nominal == nil {
				nominal = samples.Nominal(i)
			}
			all[i] = append(all[i], nominal[o.Measure])
		}
	}
	return all
}

// values returns each objective of each plan.
func (j *judge) values(ctx context.Context, plans []model.Plan, share float64) [][]float64 {
	values := make([][]float64, len(plans))
	for i, plan := range j.run(ctx, plans, share) {
		for k, o := range j.Objectives {
			values[i] = append(values[i], max(score.Estimate(o, plan[k]).Value, 0))
		}
	}
	return values
}

// selectPlans keeps the best of the plans, or their front, each as simple as costs nothing. Of equal plans the first wins.
func (j *judge) selectPlans(ctx context.Context, t *task.Task, plans []model.Plan) Selection {
	values := j.values(ctx, plans, 0.3)
	best := []int{0}
	if len(j.Objectives) > 1 {
		best = pareto.Front(values)
	} else {
		for i := range plans {
			if timetable.Before(values[i][0], values[best[0]][0]) {
				best[0] = i
			}
		}
	}
	plans = pareto.At(plans, best)
	for i, plan := range plans {
		plans[i] = j.simplify(ctx, plan, t.Rules(), 0.55/float64(len(plans)))
	}
	switch {
	case j.updated == nil:
	case len(j.Objectives) > 1:
		plans = slices.Insert(plans, 0, *j.updated)
	case !j.gains(ctx, *j.updated, plans[0], 0.2):
		plans[0] = *j.updated
	}
	values = j.values(ctx, plans, 0.15)
	if len(j.Objectives) > 1 {
		return selectFront(t, plans, values)
	}
	return Selection{Plans: []task.Plan{{plans[0]}}, Values: [][]float64{round.All(values[0])}}
}

// noWorse says that the runs leave no doubt that the other plan is as good on every objective.
func (j *judge) noWorse(ctx context.Context, plan, other model.Plan, share float64) bool {
	both := j.run(ctx, []model.Plan{plan, other}, share)
	for k, o := range j.Objectives {
		before, after := both[0][k], both[1][k]
		value := score.Estimate(o, before).Value
		if len(before) == 1 && timetable.Before(value, score.Estimate(o, after).Value) ||
			len(before) > 1 && (score.Difference(o, after, before).High > tolerance*value || ctx.Err() != nil) {
			return false
		}
	}
	return true
}
