// Package method is the catalogue of the ways to search: our own, and published methods with
// their baselines, each as its paper describes it. All work in the frame of package search.
// docs/research/methods.md describes them.
package method

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/method/auto"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
)

// Method is an entry of the catalogue. Callers do not change it.
type Method struct {
	Name    string
	Summary string
	// Paper names the authors. It may be empty.
	Paper string
	// Objectives are those that it takes where none are given.
	Objectives []objective.Objective
	Params     []Param
	// Supports holds the rules of a timetable that it can plan with. It refuses any other.
	Supports model.Features

	// Rule says that it sorts the jobs by their data, whatever the objective.
	Rule bool
	// Resumes says that it goes on from Problem.Known, so that its budget can be spent in turns.
	Resumes bool
	// Replans says that it keeps the jobs that are ahead or frozen first, and starts from an earlier plan.
	Replans bool
	// MakesLists says that its orders may be the start of a search over lists.
	MakesLists bool
	// Enumerates says that it tries every order where it can.
	Enumerates bool
	// Share is the part of a budget that it searches with. The rest is set aside for search.Rescore.
	Share float64

	// oneObjective says that it gives no front.
	oneObjective bool
	// movesAtMeans says that its moves are judged at mean times, where there is no spread to go by.
	movesAtMeans bool
	// needs is the data that it works with, whatever the objective.
	needs model.Data
	// takesAnyData says that it plans a factory that lacks the data for an objective.
	takesAnyData bool
	// mostJobs is the size of the largest shop that it takes, or 0 for any. Up to that size, it enumerates whatever the work.
	mostJobs int
	solve    solver
}

type solver func(context.Context, search.Problem) (search.Outcome, error)

// All returns the catalogue: our own search, the published methods, and their baselines.
func All() []*Method { return slices.Clone(catalogue) }

// Choose returns the method of that name, or our own search for an empty one. Parameters
// beside our own search are refused at once, as the name has then most likely been forgotten.
func Choose(name string, params map[string]float64) (*Method, error) {
	own := catalogue[0]
	if name == "" || name == own.Name {
		if len(params) > 0 {
			return nil, problem.New(problem.Unknown, "params",
				"the method %s has no parameters; leave them out, or name the method that they are for", own.Name)
		}
		return own, nil
	}
	var others []string
	for _, m := range catalogue[1:] {
		if m.Name == name {
			return m, nil
		}
		others = append(others, m.Name)
	}
	return nil, problem.New(problem.Unknown, "method",
		"there is no method %q; use %s or one of %s", name, own.Name, strings.Join(others, ", "))
}

// Solve works until the method ends, the budget is spent or the context ends. Without
// an error it returns at least one whole order. No objectives means the method's own.
func (m *Method) Solve(ctx context.Context, p search.Problem) (search.Outcome, error) {
	p, err := m.admit(p)
	if err != nil {
		return search.Outcome{}, err
	}
	return m.solve(ctx, p)
}

// Enumerate judges every order, if the method does that and the budget allows it at the
// price of one order, and says whether it did. Each thread gets a judge of its own.
func (m *Method) Enumerate(
	ctx context.Context, p search.Problem, price float64, newJudge func() search.Judge,
) (outcome search.Outcome, ok bool, err error) {
	p, err = m.admit(p)
	if err != nil || !m.Enumerates {
		return outcome, false, err
	}
	if m.mostJobs > 0 {
		p.Budget.Work = math.Inf(1)
	}
	return auto.Enumerate(ctx, p, price, newJudge)
}

// admit checks a problem, and returns it as the method takes it.
func (m *Method) admit(p search.Problem) (_ search.Problem, err error) {
	if len(p.Objectives) == 0 {
		p.Objectives = m.Objectives
	}
	if !m.Resumes {
		p.Known = nil
	}
	if len(p.Ahead)+len(p.Frozen)+len(p.Earlier) > 0 {
		if err := m.CheckReplanning(); err != nil {
			return p, err
		}
	}
	p.Params, err = m.Check(p.Whole().Model, p.Objectives, p.Params)
	return p, err
}
