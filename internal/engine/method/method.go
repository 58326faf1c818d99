// Package method holds published methods and their baselines, each as its paper
// describes it, on the scoring of package score. docs/methods.md describes them.
package method

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
)

// Problem says what a method is to solve.
type Problem = search.Problem

// Outcome is what a method found.
type Outcome struct {
	// Orders holds the method's own pick for one objective, and else its front.
	Orders [][]int32
	// Deterministic and Stochastic are the two finalists of sim-gneh: its best order
	// at mean times, and its best in the short simulations.
	Deterministic, Stochastic []int32
	// Optimal says that Orders holds the best order, or the whole front, in the exact times of Source.
	Optimal bool
	// Enumerated says that every order was tried.
	Enumerated bool
	// Finished says that the method ended by its own rule, so that a larger budget
	// would change nothing. A count of generations or iterations is a budget.
	Finished bool
}

// Method is one algorithm. Callers do not change it.
type Method struct {
	Name, Summary string
	// Paper names the authors. It may be empty.
	Paper string
	// Objectives are those of its paper.
	Objectives []objective.Objective
	Params     []Param
	// Rule says that it sorts the jobs by their data, whatever the objective.
	Rule bool
	// Resumes says that it goes on from Problem.Known, so that its budget can be spent in turns.
	Resumes bool
	// Replans says that it keeps the jobs that are ahead or frozen first, and starts from an earlier plan.
	Replans bool
	// Enumerates says that it tries every order where it can.
	Enumerates bool
	// Share is the part of a budget that it searches with. The rest is set aside for search.Rescore.
	Share float64

	// single says that it takes only one objective, and steered that its moves are
	// judged at mean times, where there is no spread to go by.
	single, steered bool
	needsDue        bool
	// mostJobs is 0 where there is no limit.
	mostJobs int
	solve    func(*run) (Outcome, error)
}

// Param is a number that sets how a method works.
type Param struct {
	Name    string
	Default float64
	Doc     string
	// The value lies from Min to Max, and Whole forbids a fraction.
	Min, Max float64
	Whole    bool
}

// Range says in words which values the parameter takes.
func (p Param) Range() string {
	kind := "a number"
	if p.Whole {
		kind = "a whole number"
	}
	return fmt.Sprintf("%s from %s to %s", kind, strconv.FormatFloat(p.Min, 'f', -1, 64), strconv.FormatFloat(p.Max, 'f', -1, 64))
}

// Names lists the methods, the published ones before the baselines.
func Names() (names []string) {
	for _, m := range methods {
		names = append(names, m.Name)
	}
	return names
}

// Find returns the method of that name.
func Find(name string) (*Method, error) {
	if i := slices.Index(Names(), name); i >= 0 {
		m := *methods[i]
		if m.Paper != "" {
			m.Summary += " (" + m.Paper + ")"
		}
		return &m, nil
	}
	return nil, problem.New(problem.Unknown, "method", "there is no method %q; use auto or one of %s", name, strings.Join(Names(), ", "))
}

// All returns the catalogue: our own search, the published methods, and their baselines.
func All() []*Method { return append([]*Method{own}, methods...) }

// Choose returns the method of that name, or our own search for an empty one.
func Choose(name string, params map[string]float64) (*Method, error) {
	if name != "" && name != own.Name {
		if i := slices.Index(Names(), name); i >= 0 {
			return methods[i], nil
		}
		return Find(name)
	}
	if len(params) > 0 {
		return nil, problem.New(problem.Unknown, "params",
			"the method %s has no parameters; leave them out, or name the method that they are for", own.Name)
	}
	return own, nil
}

// CheckReplanning refuses, unless the method can freeze jobs and start from an earlier plan.
func (m *Method) CheckReplanning() error {
	if m.Replans {
		return nil
	}
	return problem.New(problem.Unsupported, "method",
		"the method %s plans from scratch, as it was published; use %s to freeze jobs or to start from an earlier plan", m.Name, own.Name)
}

// Solve works until the method ends, the budget is spent or the context ends. Without
// an error it returns at least one whole order.
func (m *Method) Solve(ctx context.Context, p search.Problem) (search.Outcome, error) {
	if m == own {
		return search.Run(ctx, p)
	}
	p.Known = nil
	outcome, err := m.Run(ctx, p)
	if err != nil {
		return search.Outcome{}, err
	}
	done := search.Outcome{Finished: outcome.Finished, Enumerated: outcome.Enumerated}
	done.Optimal = outcome.Optimal && p.Source == p.Truth && p.Start == 0
	if done.Enumerated && !done.Optimal && !search.Sampled(p.Truth, p.Objectives) {
		p.Budget.Work = math.Inf(1)
		if exact, ok, err := search.EnumerateExactly(ctx, p); err != nil {
			return search.Outcome{}, err
		} else if ok {
			done.Optimal, outcome.Orders = exact.Optimal, append(outcome.Orders, exact.Finalists...)
		}
	}
	for _, order := range outcome.Orders {
		done.Finalists = append(done.Finalists, search.RunningFirst(p, order))
	}
	if outcome.Deterministic != nil {
		done.Bracket = [][]int32{search.RunningFirst(p, outcome.Deterministic), search.RunningFirst(p, outcome.Stochastic)}
	}
	return done, nil
}

// Enumerate judges every order, if the method does that and the budget allows it at the
// price of one order, and says whether it did. Each thread gets a judge of its own.
func (m *Method) Enumerate(ctx context.Context, p search.Problem, price float64, newJudge func() search.Judge) (search.Outcome, bool, error) {
	if !m.Enumerates {
		return search.Outcome{}, false, nil
	}
	if m != own {
		p.Known, p.Budget.Work = nil, math.Inf(1)
	}
	return search.Enumerate(ctx, p, price, newJudge)
}

// Check says why the method cannot take on the shop, the objectives or the
// parameters, if so. No objectives means its own. It returns every parameter,
// with the defaults filled in.
func (m *Method) Check(model *model.Model, objectives []objective.Objective, params map[string]float64) (map[string]float64, error) {
	if m == own {
		return params, nil
	}
	if len(objectives) == 0 {
		objectives = m.Objectives
	}
	if err := m.checkObjectives(objectives); err != nil {
		return nil, err
	}
	if err := m.checkShop(model, objectives); err != nil {
		return nil, err
	}
	return m.fill(params)
}

// mostObjectives keeps a cell of the PAES grid within one word.
const mostObjectives = 4

func (m *Method) checkObjectives(objectives []objective.Objective) error {
	switch n, first := len(objectives), objectives[0]; {
	case m.single && n > 1:
		return problem.New(problem.Unsupported, "objectives", "the method %s takes one objective, and %d are given; keep one, or use auto, grasp-paes, mc-sim-grasp or nsga2 for a front", m.Name, n)
	case n > mostObjectives:
		return problem.New(problem.Unsupported, "objectives", "the method %s takes up to %d objectives, and %d are given; leave some out", m.Name, mostObjectives, n)
	case m.steered && first.Statistic == objective.StatSD:
		return problem.New(problem.Unsupported, "objectives", "the method %s moves jobs at mean times, so it cannot aim at %s; "+
			"it supports the nominal value, the mean, a percentile or a cvar of any measure", m.Name, first)
	}
	return nil
}

func (m *Method) checkShop(model *model.Model, objectives []objective.Objective) error {
	if m.mostJobs > 0 && model.Jobs > m.mostJobs {
		return problem.New(problem.Unsupported, "method", "the method %s takes up to %d jobs, and the shop has %d; use auto", m.Name, m.mostJobs, model.Jobs)
	}
	aimsAt := func(measures ...objective.Measure) bool {
		return slices.ContainsFunc(objectives, func(o objective.Objective) bool { return slices.Contains(measures, o.Measure) })
	}
	var data, columns []string
	lack := func(lacks bool, what, column string) {
		if lacks {
			data, columns = append(data, what), append(columns, strconv.Quote(column))
		}
	}
	lack(!model.HasDue() && (m.needsDue || aimsAt(objective.Tardiness, objective.EarlinessTardiness)), "due dates", "due")
	lack(!model.Customers.Given && aimsAt(objective.CustomerImportance), "customer levels", "customer")
	lack(!model.Products.Given && aimsAt(objective.ProductImportance), "product levels", "product")
	if data == nil {
		return nil
	}
	mend := "add a column " + strings.Join(columns, " and a column ")
	if model.HasDue() || !m.needsDue {
		mend += ", or give other objectives"
	}
	return problem.New(problem.Missing, "method", "the method %s needs %s, and no job has any; %s", m.Name, strings.Join(data, " and "), mend)
}

func (m *Method) fill(given map[string]float64) (map[string]float64, error) {
	filled := map[string]float64{}
	var names []string
	for _, p := range m.Params {
		filled[p.Name], names = p.Default, append(names, p.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i, value := slices.Index(names, name), given[name]
		if names == nil {
			return nil, problem.New(problem.Unknown, "params", "the method %s has no parameters; leave out %q", m.Name, name)
		} else if i < 0 {
			return nil, problem.New(problem.Unknown, "params", "the method %s has no parameter %q; it has %s", m.Name, name, strings.Join(names, ", "))
		}
		if p := m.Params[i]; !(value >= p.Min && value <= p.Max) || p.Whole && value != math.Trunc(value) {
			return nil, problem.New(problem.Invalid, "params", "the parameter %s of %s is %v; give %s", name, m.Name, value, p.Range())
		}
		filled[name] = value
	}
	if least, most := filled[minRuns], filled[maxRuns]; least > most {
		return nil, problem.New(problem.Conflict, "params", "the parameter %s of %s is %v, above %s, which is %v; lower the one or raise the other", minRuns, m.Name, least, maxRuns, most)
	}
	return filled, nil
}

// Run works until the method ends, the budget is spent or the context ends. Without
// an error it returns at least one whole order.
func (m *Method) Run(ctx context.Context, p Problem) (outcome Outcome, err error) {
	if len(p.Objectives) == 0 {
		p.Objectives = m.Objectives
	}
	if p.Params, err = m.Check(p.Source.Model, p.Objectives, p.Params); err != nil {
		return outcome, err
	}
	r, err := newRun(ctx, p)
	if err != nil {
		return outcome, err
	}
	if outcome, err = m.solve(r); err == nil {
		r.conclude(outcome.Orders)
	}
	return outcome, err
}
