package solver

import (
	"context"
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/reduce"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/objective"
)

// factorySearch is the search for one factory's order, over all its turns.
type factorySearch struct {
	*task.Factory
	task     *task.Task
	problem  search.Problem
	progress func(done float64, order []int32, value float64)
	// whole is the budget of all turns.
	whole budget.Budget
	// spent is the share of it that is gone.
	spent float64
	// end is when the present turn must end. It is zero under a budget in work.
	end time.Time
	// latest is what the last turn found.
	latest search.Outcome
	// turns counts those that were not cut short.
	turns int
	// complete says that no turn was cut short or left out.
	complete bool
	// start is there where the best order depends on the start that a deadline allows.
	start *startSearch
	kept  Selection
}

func newFactorySearch(ctx context.Context, t *task.Task, f *task.Factory, share float64,
	progress func(float64, []int32, float64),
) *factorySearch {
	s := &factorySearch{Factory: f, task: t, progress: progress, whole: budgetOf(t, f, share)}
	s.problem = search.Problem{
		Source: f.Source, Truth: f.Source, Objectives: t.Objectives, Params: t.Params, Kernels: kernel.Best(),
		Seed: f.Seed, Threads: t.Threads, Frozen: f.Frozen, Earlier: f.Earlier, Factories: len(t.Factories),
	}
	// A factory that has no part in the objective may as well finish early.
	if measure.Of(t.Objectives[0].Measure).AlwaysZero(f.Model.Given) {
		s.problem.Objectives = []objective.Objective{objective.Mean(objective.Makespan)}
	}
	if t.Algorithm.Rule {
		return s
	}
	s.beginStartSearch(ctx)
	if s.start == nil {
		s.searchFrom(0)
	}
	return s
}

func (s *factorySearch) reduceOptions(start float64) reduce.Options {
	return reduce.Options{
		Start: start, AtMeans: !s.sampled(), Irregular: measure.AnyIrregular(s.problem.Objectives), AnyOrder: !s.task.Algorithm.Replans,
	}
}

func (s *factorySearch) sampled() bool { return search.Sampled(s.Source, s.problem.Objectives) }

// searchFrom makes the next searches see the shop as it is from that start.
func (s *factorySearch) searchFrom(start float64) {
	p, reduced := &s.problem, reduce.Model(s.Model, s.reduceOptions(start))
	p.Source, p.Start, p.Ahead, p.LongSetup = s.Source, start, reduced.Ahead, reduced.LongSetup
	if reduced.Model != s.Model {
		p.Source = scenario.NewSource(reduced.Model)
	}
}

// leastWork is the work below which a search of its own does not repay drawing for it.
func (s *factorySearch) leastWork() float64 { return 5e3 * float64(len(s.Model.Operations)) }

// wantsTurn says whether the factory searches in this turn. A small one saves its budget
// for the last, in which it can try every order.
func (s *factorySearch) wantsTurn(last bool) bool {
	const fewJobs = 9
	return !s.latest.Optimal && (last || s.Model.Jobs-len(s.Frozen) > fewJobs)
}

// takeTurn searches until so much of the budget is spent.
func (s *factorySearch) takeTurn(ctx context.Context, until float64, last bool) (err error) {
	if ctx.Err() != nil && takesTurns(s.task) {
		return nil
	}
	if s.start != nil {
		err = s.searchForStart(ctx, until)
	} else {
		s.latest, err = s.search(ctx, until, 1)
	}
	if ctx.Err() == nil {
		s.turns, s.complete = s.turns+1, last
	}
	return err
}

// catchUp is a short turn by the clock, after the search has been stopped.
func (s *factorySearch) catchUp(ctx context.Context) error {
	if s.start != nil {
		s.searchFrom(max(s.start.latest, 0))
	}
	before := s.latest.Finalists
	found, err := s.search(ctx, s.spent, 1)
	if err != nil {
		return err
	}
	if s.start != nil {
		return s.keepLater(ctx, found, true)
	}
	s.latest, s.latest.Finalists = found, slices.Concat(before, found.Finalists)
	return nil
}

// allot gives the problem a part of what is left of the turn, which ends when so much of the budget is spent.
func (s *factorySearch) allot(until, part float64) {
	p, from := &s.problem, s.spent
	share := (until - from) * part
	p.Budget, p.Effort, s.spent = budget.Budget{Work: s.whole.Work * share}, s.task.Effort*share, from+share
	if !s.end.IsZero() {
		p.Budget = budget.Budget{Time: max(time.Until(s.end), 1)}.Share(part)
	}
	if s.progress != nil {
		scale := 1 / s.task.Algorithm.Share
		p.Progress = func(done float64, order []int32, value float64) { s.progress((from+share*done)*scale, order, value) }
	}
}

// search runs the method for a part of what is left of the turn.
func (s *factorySearch) search(ctx context.Context, until, part float64) (search.Outcome, error) {
	s.allot(until, part)
	outcome, err := s.task.Algorithm.Solve(ctx, s.problem)
	s.problem.Known = outcome.Found
	return outcome, err
}

// selectPlans selects from the finalists, by their values from time 0.
func (s *factorySearch) selectPlans(ctx context.Context) (err error) {
	p := s.problem
	p.Start, p.Budget = 0, s.whole.Share(search.SelectShare)
	if s.whole.Time > 0 {
		p.Budget.Time = max(time.Until(s.end), 1)
	}
	s.kept, err = selectFrom(ctx, s.task, p, s.latest.Finalists)
	s.kept.Stopped = s.stopped()
	for _, order := range s.latest.Bracket {
		s.kept.Bracket = append(s.kept.Bracket, task.Plan{{Order: order}})
	}
	return err
}

func (s *factorySearch) stopped() Stop {
	switch {
	case s.latest.Optimal:
		return Optimal
	case s.latest.Enumerated:
		return Enumerated
	case !s.complete:
		return Interrupted
	case s.latest.Finished:
		return Finished
	case s.whole.Time > 0:
		return Time
	}
	return Effort
}
