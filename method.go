package flowcast

import (
	"cmp"
	"context"
	"math"

	"github.com/flowcast/flowcast/internal/engine/method"
	"github.com/flowcast/flowcast/internal/engine/search"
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

// runMethod is search.Run for a published method, with a share of its usual counts of steps.
func (t *task) runMethod(ctx context.Context, p search.Problem, share float64) (turn, error) {
	outcome, err := t.method.Run(ctx, method.Problem{
		Source: p.Source, Objectives: p.Objectives, Kernels: p.Kernels, Budget: p.Budget, Seed: p.Seed,
		Threads: p.Threads, Progress: p.Progress, Effort: t.options.Effort * share, Params: t.options.Params,
	})
	if err != nil {
		return turn{}, err
	}
	done := turn{finished: outcome.Finished}
	done.Enumerated, done.Optimal = outcome.Enumerated, outcome.Optimal && p.Source == p.Truth && p.Start == 0
	if done.Enumerated && !done.Optimal && !search.Sampled(p.Truth, p.Objectives) {
		// Every order was tried in rounded times, so every order is tried again in exact ones.
		p.Budget.Work = math.Inf(1)
		if exact, ok, err := search.EnumerateExactly(ctx, p); err != nil {
			return turn{}, err
		} else if ok {
			done.Optimal, outcome.Orders = exact.Optimal, append(outcome.Orders, exact.Finalists...)
		}
	}
	for _, order := range outcome.Orders {
		done.Finalists = append(done.Finalists, search.RunningFirst(p, order))
	}
	if outcome.Deterministic != nil {
		done.bracket = []lineup{{search.RunningFirst(p, outcome.Deterministic)}, {search.RunningFirst(p, outcome.Stochastic)}}
	}
	return done, nil
}

func newBracket(deterministic, stochastic Plan) *Bracket {
	return &Bracket{
		Deterministic: deterministic, Stochastic: stochastic,
		Low:  deterministic.Values[objective.Nominal(objective.Makespan)].Value,
		High: deterministic.Values[objective.Mean(objective.Makespan)].Value,
	}
}
