package flowcast

import (
	"cmp"
	"context"

	"github.com/flowcast/flowcast/internal/method"
	"github.com/flowcast/flowcast/internal/search"
	"github.com/flowcast/flowcast/objective"
)

const ownMethod = "auto"

// findMethod returns the method asked for, or nil for our own, and fills in its objectives.
func (o *Options) findMethod() (*method.Method, error) {
	if o.Method = cmp.Or(o.Method, ownMethod); o.Method == ownMethod {
		if len(o.Params) > 0 {
			return nil, refuse("the method %s has no parameters; leave them out, or name the method that they are for", ownMethod)
		}
		return nil, nil
	}
	m, err := method.Find(o.Method)
	if err != nil {
		return nil, inputError{err}
	}
	if len(o.Objectives) == 0 && o.Deadline == nil && o.DeadlineDate == "" {
		o.Objectives = m.Objectives
	}
	return m, nil
}

// checkMethod says whether the method suits each factory, and fills in its parameters.
func (t *task) checkMethod() (err error) {
	if t.method == nil {
		return nil
	}
	for _, f := range t.factories {
		t.options.Params, err = t.method.Check(f.model, t.options.Objectives, t.options.Params)
		if err != nil && f.name != "" {
			return refuse("factory %q: %w", f.name, err)
		} else if err != nil {
			return inputError{err}
		}
	}
	return nil
}

// runMethod is findIn for a published method, which makes its own pick.
func (t *task) runMethod(ctx context.Context, p search.Problem) (selection, error) {
	outcome, err := t.method.Run(ctx, method.Problem{
		Source: p.Source, Objectives: p.Objectives, Kernels: p.Kernels, Budget: p.Budget, Seed: p.Seed,
		Threads: p.Threads, Progress: p.Progress, Effort: t.options.Effort, Params: t.options.Params,
	})
	if err != nil {
		return selection{}, inputError{err}
	}
	stopped := t.stop(ctx, search.Outcome{Optimal: outcome.Optimal, Enumerated: outcome.Enumerated})
	if outcome.Finished && (stopped == StopEffort || stopped == StopTime) {
		stopped = StopFinished
	}
	p.Budget = p.Budget.Share(search.SelectShare)
	kept, err := t.selectFrom(p, outcome.Orders)
	if kept.stopped = stopped; outcome.Deterministic != nil {
		kept.bracket = []lineup{{outcome.Deterministic}, {outcome.Stochastic}}
	}
	return kept, err
}

func newBracket(deterministic, stochastic Plan) *Bracket {
	return &Bracket{
		Deterministic: deterministic, Stochastic: stochastic,
		Low:  deterministic.Values[objective.Nominal(objective.Makespan)].Value,
		High: deterministic.Values[objective.Mean(objective.Makespan)].Value,
	}
}
