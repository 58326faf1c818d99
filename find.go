package flowcast

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/flowcast/flowcast/internal/budget"
	"github.com/flowcast/flowcast/internal/kernel"
	"github.com/flowcast/flowcast/internal/parallel"
	"github.com/flowcast/flowcast/internal/search"
	"github.com/flowcast/flowcast/objective"
)

// find searches each factory on its own, side by side, and joins what they select.
func (t *task) find(ctx context.Context) (selection, error) {
	count, threads := len(t.factories), t.options.Threads
	kept, errs, progress := make([]selection, count), make([]error, count), t.newProgress()
	end := time.Now().Add(t.options.Time)
	parallel.Each(threads, count, func(_, i int) {
		p := t.problem(t.factories[i])
		// The factories of the last wave share all the threads.
		waves, wave := (count-1)/threads+1, i/threads
		p.Threads, p.Progress = threads/min(threads, count-wave*threads), progress(i)
		if t.options.Time > 0 {
			p.Budget.Time = max(time.Until(end)/time.Duration(waves-wave), 1)
		}
		kept[i], errs[i] = t.findIn(ctx, p)
	})
	if err := errors.Join(errs...); err != nil || count == 1 {
		return kept[0], err
	}
	whole := selection{lineups: make([]lineup, 1), stopped: StopOptimal}
	if kept[0].bracket != nil {
		whole.bracket = make([]lineup, len(kept[0].bracket))
	}
	weakness := []Stop{StopOptimal, StopEnumerated, StopFinished, StopEffort, StopTime, StopInterrupted}
	for _, part := range kept {
		whole.lineups[0] = append(whole.lineups[0], part.lineups[0]...)
		for i, l := range part.bracket {
			whole.bracket[i] = append(whole.bracket[i], l...)
		}
		whole.stopped = weakness[max(slices.Index(weakness, whole.stopped), slices.Index(weakness, part.stopped))]
	}
	return whole, nil
}

func (t *task) problem(f *factory) search.Problem {
	o := t.options
	p := search.Problem{
		Source: f.source, Objectives: o.Objectives, Kernels: kernel.Best(), Seed: f.seed, Frozen: f.frozen, Earlier: f.earlier,
		Budget: budget.Budget{Work: o.Effort * budget.DefaultWork(f.model)},
	}
	// A factory that has no part in the objective may as well finish early.
	if m := o.Objectives[0].Measure; lacking(f.model, m) != "" && (m == objective.SetupTime || !f.model.HasDue()) {
		p.Objectives = []objective.Objective{objective.Mean(objective.Makespan)}
	}
	return p
}

// findIn searches one factory, and selects from the finalists.
func (t *task) findIn(ctx context.Context, p search.Problem) (selection, error) {
	if t.method != nil {
		return t.runMethod(ctx, p)
	}
	whole := p.Budget
	p.Budget = whole.Share(1 - search.SelectShare)
	outcome, err := search.Run(ctx, p)
	if err != nil {
		return selection{}, inputError{err}
	}
	stopped := t.stop(ctx, outcome)
	p.Budget = whole.Share(search.SelectShare)
	kept, err := t.selectFrom(p, outcome.Finalists)
	kept.stopped = stopped
	return kept, err
}

func (t *task) stop(ctx context.Context, outcome search.Outcome) Stop {
	switch {
	// Orders that were all tried on coarse ticks prove nothing.
	case outcome.Optimal && !(outcome.Enumerated && slices.ContainsFunc(t.factories, (*factory).coarse)):
		return StopOptimal
	case outcome.Enumerated:
		return StopEnumerated
	case ctx.Err() != nil:
		return StopInterrupted
	case t.options.Time > 0:
		return StopTime
	}
	return StopEffort
}

// newProgress returns, for each factory, the function that its search reports to.
func (t *task) newProgress() func(factory int) func(float64, []int32, float64) {
	var mu sync.Mutex
	shares := make([]float64, len(t.factories))
	return func(i int) func(float64, []int32, float64) {
		if t.options.Progress == nil {
			return nil
		}
		return func(done float64, order []int32, value float64) {
			mu.Lock()
			defer mu.Unlock()
			shares[i] = done
			news := Progress{Factory: t.factories[i].name, Sequence: jobNames(t.factories[i].shop, order), Value: value}
			for _, share := range shares {
				news.Done = min(news.Done+share/float64(len(shares)), 1)
			}
			t.options.Progress(news)
		}
	}
}
