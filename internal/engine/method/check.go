package method

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
)

// Check says why the method cannot take on the shop, the objectives or the
// parameters, if so. No objectives means its own. It returns every parameter,
// with the defaults filled in.
func (m *Method) Check(shop *model.Model, objectives []objective.Objective, params map[string]float64) (map[string]float64, error) {
	if len(objectives) == 0 {
		objectives = m.Objectives
	}
	if err := m.checkObjectives(objectives); err != nil {
		return nil, err
	}
	if err := m.checkShop(shop); err != nil {
		return nil, err
	}
	if err := m.checkData(shop.Given, objectives); err != nil {
		return nil, err
	}
	return m.fill(params)
}

// CheckReplanning refuses, unless the method can freeze jobs and start from an earlier plan.
func (m *Method) CheckReplanning() error {
	if m.Replans {
		return nil
	}
	return problem.New(problem.Unsupported, "method",
		"the method %s plans from scratch, as it was published; use auto to freeze jobs or to start from an earlier plan", m.Name)
}

// mostObjectives keeps a cell of the PAES grid within one word.
const mostObjectives = 4

func (m *Method) checkObjectives(objectives []objective.Objective) error {
	switch n, first := len(objectives), objectives[0]; {
	case m.oneObjective && n > 1:
		return problem.New(problem.Unsupported, "objectives",
			"the method %s takes one objective, and %d are given; keep one, or use auto, grasp-paes, mc-sim-grasp or nsga2 for a front",
			m.Name, n)
	case n > mostObjectives:
		return problem.New(problem.OverLimit, "objectives",
			"the method %s takes up to %d objectives, and %d are given; leave some out", m.Name, mostObjectives, n)
	case m.movesAtMeans && first.Statistic == objective.StatSD:
		return problem.New(problem.Unsupported, "objectives", "the method %s moves jobs at mean times, so it cannot aim at %s; "+
			"it supports the nominal value, the mean, a percentile or a cvar of any measure", m.Name, first)
	}
	return nil
}

func (m *Method) checkShop(shop *model.Model) error {
	if beyond := shop.Uses.Beyond(m.Supports); beyond != 0 {
		mend := "leave that out of the shop"
		if own := catalogue[0]; shop.Uses.Within(own.Supports) {
			mend = "use " + own.Name
		}
		return problem.New(problem.Unsupported, "method", "the method %s cannot plan with %v; %s", m.Name, beyond, mend)
	}
	if m.mostJobs > 0 && shop.Jobs > m.mostJobs {
		return problem.New(problem.OverLimit, "method",
			"the method %s takes up to %d jobs, and the shop has %d; use auto", m.Name, m.mostJobs, shop.Jobs)
	}
	return nil
}

// paperData is the optional data that the papers' problems have, with its column in a table.
var paperData = []struct {
	data         model.Data
	name, column string
}{
	{model.DueDates, "due dates", "due"},
	{model.CustomerLevels, "customer levels", "customer"},
	{model.ProductLevels, "product levels", "product"},
}

// checkData refuses a factory that lacks what the method works with, or what a paper's measure is made of.
// What else an objective needs is asked of the whole shop, by the caller.
func (m *Method) checkData(given model.Data, objectives []objective.Objective) error {
	if m.takesAnyData {
		return nil
	}
	needs := m.needs
	for _, o := range objectives {
		needs |= paperNeeds(o.Measure)
	}
	var names, columns []string
	for _, d := range paperData {
		if needs.Has(d.data) && !given.Has(d.data) {
			names, columns = append(names, d.name), append(columns, strconv.Quote(d.column))
		}
	}
	if names == nil {
		return nil
	}
	mend := "add a column " + strings.Join(columns, " and a column ")
	if m.needs&^given == 0 {
		mend += ", or give other objectives"
	}
	return problem.New(problem.Missing, "method",
		"the method %s needs %s, and no job has any; %s", m.Name, strings.Join(names, " and "), mend)
}

// paperNeeds returns what a paper's measure is made of: its levels, if it has any. It is 0 for a measure that no paper has.
func paperNeeds(name objective.Measure) model.Data {
	if !slices.ContainsFunc(catalogue, func(m *Method) bool { return slices.Contains(measure.InObjectives(m.Objectives), name) }) {
		return 0
	}
	needs := measure.Of(name).Needs
	return cmp.Or(needs&(model.CustomerLevels|model.ProductLevels), needs)
}
