package flowcast

import (
	"context"
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/reduce"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/objective"
)

// factorySearch is the search for one factory's order, over all its turns.
type factorySearch struct {
	*factory
	task     *task
	problem  search.Problem
	progress func(done float64, order []int32, value float64)
	// whole is the budget of all turns, and spent the share of it that is gone.
	whole budget.Budget
	spent float64
	// end is when the present turn must end. It is zero under a budget in work.
	end time.Time
	// latest is the last turn, and turns counts those that were not cut short.
	latest turn
	turns  int
	// complete says that no turn was cut short or left out.
	complete bool
	// start is there where the best order depends on the start that a deadline allows.
	start *startSearch
	kept  selection
}

// turn is what one turn found.
type turn struct {
	search.Outcome
	// finished says that a method ended by its own rule.
	finished bool
	// bracket holds the deterministic and the stochastic finalist of sim-gneh.
	bracket []lineup
}

func (t *task) newFactorySearch(ctx context.Context, f *factory, progress func(float64, []int32, float64)) *factorySearch {
	o := t.options
	s := &factorySearch{factory: f, task: t, progress: progress, whole: budget.Budget{Work: o.Effort * budget.DefaultWork(f.model), Time: o.Time}}
	s.problem = search.Problem{
		Source: f.source, Truth: f.source, Objectives: o.Objectives, Kernels: kernel.Best(),
		Seed: f.seed, Threads: o.Threads, Frozen: f.frozen, Earlier: f.earlier, Factories: len(t.factories),
	}
	// A factory that has no part in the objective may as well finish early.
	if m := o.Objectives[0].Measure; lacking(f.model, m) != "" && (m == objective.SetupTime || !f.model.HasDue()) {
		s.problem.Objectives = []objective.Objective{objective.Mean(objective.Makespan)}
	}
	if t.method != nil && t.method.Rule {
		return s
	}
	s.beginStartSearch(ctx)
	if s.start == nil {
		s.searchFrom(0)
	}
	return s
}

func (s *factorySearch) reduceOptions(start float64) reduce.Options {
	earliness := slices.ContainsFunc(s.problem.Objectives, func(o objective.Objective) bool {
		return o.Measure == objective.Earliness || o.Measure == objective.EarlinessTardiness
	})
	return reduce.Options{Start: start, AtMeans: !s.sampled(), Earliness: earliness, AnyOrder: s.task.method != nil}
}

func (s *factorySearch) sampled() bool { return search.Sampled(s.source, s.problem.Objectives) }

// searchFrom makes the next searches see the shop as it is from that start.
func (s *factorySearch) searchFrom(start float64) {
	p, reduced := &s.problem, reduce.Shop(s.numbers, s.model, s.reduceOptions(start))
	p.Source, p.Start, p.Ahead, p.LongSetup = s.source, start, reduced.Ahead, reduced.LongSetup
	if reduced.Shop != s.numbers {
		p.Source = scenario.NewSource(reduced.Shop)
	}
}

// leastWork is the work below which a search of its own does not repay drawing for it.
func (s *factorySearch) leastWork() float64 { return 5e3 * float64(s.model.Jobs*s.model.Stages) }

// wantsTurn says whether the factory searches in this turn. A small one saves its budget
// for the last, in which it can try every order.
func (s *factorySearch) wantsTurn(last bool) bool {
	const fewJobs = 9
	return !s.latest.Optimal && (last || s.model.Jobs-len(s.frozen) > fewJobs)
}

// takeTurn searches until so much of the budget is spent.
func (s *factorySearch) takeTurn(ctx context.Context, until float64, last bool) (err error) {
	if ctx.Err() != nil && s.task.takesTurns() {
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
func (s *factorySearch) allot(until, part float64) (share float64) {
	p, from := &s.problem, s.spent
	share = (until - from) * part
	p.Budget, s.spent = budget.Budget{Work: s.whole.Work * share}, from+share
	if !s.end.IsZero() {
		p.Budget = budget.Budget{Time: max(time.Until(s.end), 1)}.Share(part)
	}
	if s.progress != nil {
		scale := 1 / (1 - search.SelectShare)
		if s.task.method != nil {
			scale = 1
		}
		p.Progress = func(done float64, order []int32, value float64) { s.progress((from+share*done)*scale, order, value) }
	}
	return share
}

// search runs our own search, or the method, for a part of what is left of the turn.
func (s *factorySearch) search(ctx context.Context, until, part float64) (turn, error) {
	share := s.allot(until, part)
	if s.task.method != nil {
		return s.task.runMethod(ctx, s.problem, share)
	}
	outcome, err := search.Run(ctx, s.problem)
	s.problem.Known = outcome.Found
	return turn{Outcome: outcome}, err
}

// selectPlans selects from the finalists, by their values from time 0.
func (s *factorySearch) selectPlans(ctx context.Context) (err error) {
	p := s.problem
	p.Start, p.Budget = 0, s.whole.Share(search.SelectShare)
	if s.whole.Time > 0 {
		p.Budget.Time = max(time.Until(s.end), 1)
	}
	s.kept, err = s.task.selectFrom(ctx, p, s.latest.Finalists)
	s.kept.stopped, s.kept.bracket = s.stopped(), s.latest.bracket
	return err
}

func (s *factorySearch) stopped() Stop {
	switch {
	case s.latest.Optimal:
		return StopOptimal
	case s.latest.Enumerated:
		return StopEnumerated
	case !s.complete:
		return StopInterrupted
	case s.latest.finished:
		return StopFinished
	case s.whole.Time > 0:
		return StopTime
	}
	return StopEffort
}
