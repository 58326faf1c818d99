package measure

import (
	"math"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/objective"
)

// catalogue has an entry for each of objective.Measures.
var catalogue = []Measure{
	{
		Name: objective.Makespan, Words: "makespan", Largest: true,
		Value: (*timetable.Table).Makespan, Vector: &Vector{Total: LastFinish},
	},
	{
		Name: objective.Flowtime, Words: "total flow time",
		Value: sum(flowTime), Vector: &Vector{LessReleases, []Term{{Kind: TimeLate, FromZero: true}}},
	},
	{
		Name: objective.Tardiness, Words: "total tardiness", Needs: model.DueDates,
		Value: sum(tardiness), Vector: terms(Term{Kind: TimeLate}),
	},
	{
		Name: objective.WeightedTardiness, Words: "weighted tardiness", Needs: model.DueDates | model.Weights,
		Value: sum(weightedTardiness), Vector: terms(Term{Kind: TimeLate, Weighted: true}),
	},
	{
		Name: objective.MaxTardiness, Words: "largest tardiness", Needs: model.DueDates, Largest: true,
		Value: largest(tardiness), Vector: terms(Term{Kind: MostLate}),
	},
	{
		Name: objective.TardyJobs, Words: "number of late jobs", Needs: model.DueDates, Stepped: true, CountsJobs: true,
		Value: sum(isLate), Vector: terms(Term{Kind: IsLate}),
	},
	{
		Name: objective.Earliness, Words: "total earliness", Needs: model.DueDates, Irregular: true,
		Value: sum(earliness), Vector: terms(Term{Kind: TimeEarly}),
	},
	{
		Name: objective.EarlinessTardiness, Words: "earliness plus tardiness", Needs: model.DueDates, Irregular: true,
		Value: sum(deviation), Vector: terms(Term{Kind: TimeEarly}, Term{Kind: TimeLate}),
	},
	{
		Name: objective.SetupTime, Words: "total setup time", Needs: model.SetupMatrix,
		Value: func(t *timetable.Table) float64 { return t.SetupTime }, Vector: &Vector{Total: AllSetups},
	},
	{
		Name: objective.CustomerImportance, Words: "customer penalty", Needs: model.DueDates | model.CustomerLevels, Stepped: true,
		Value: sum(penalty(customers)), Vector: terms(Term{Kind: IsLate, Penalty: customers}),
	},
	{
		Name: objective.ProductImportance, Words: "product penalty", Needs: model.DueDates | model.ProductLevels, Stepped: true,
		Value: sum(penalty(products)), Vector: terms(Term{Kind: IsLate, Penalty: products}),
	},
}

func terms(list ...Term) *Vector { return &Vector{Terms: list} }

// jobCost is the part in a measure of the job at a position of the plan.
type jobCost func(t *timetable.Table, job int32, position int) float64

func sum(cost jobCost) func(*timetable.Table) float64 {
	return func(t *timetable.Table) (value float64) {
		for position, job := range t.Order {
			value += cost(t, job, position)
		}
		return value
	}
}

func largest(cost jobCost) func(*timetable.Table) float64 {
	return func(t *timetable.Table) (value float64) {
		for position, job := range t.Order {
			value = max(value, cost(t, job, position))
		}
		return value
	}
}

func flowTime(t *timetable.Table, job int32, _ int) float64 { return t.Ends[job] - t.Releases[job] }

func tardiness(t *timetable.Table, job int32, _ int) float64 {
	if t.Late(job) {
		return t.Ends[job] - t.Model.Due[job]
	}
	return 0
}

func weightedTardiness(t *timetable.Table, job int32, position int) float64 {
	return t.Model.Weight[job] * tardiness(t, job, position)
}

func earliness(t *timetable.Table, job int32, _ int) float64 {
	if due := t.Model.Due[job]; !math.IsInf(due, 1) && timetable.Before(t.Ends[job], due) {
		return due - t.Ends[job]
	}
	return 0
}

func deviation(t *timetable.Table, job int32, position int) float64 {
	return earliness(t, job, position) + tardiness(t, job, position)
}

func isLate(t *timetable.Table, job int32, _ int) float64 {
	if t.Late(job) {
		return 1
	}
	return 0
}

func penalty(of func(*model.Model) *model.Penalty) jobCost {
	return func(t *timetable.Table, job int32, position int) float64 {
		if t.Late(job) {
			return of(t.Model).Late(job, position)
		}
		return 0
	}
}

func customers(m *model.Model) *model.Penalty { return &m.Customers }

func products(m *model.Model) *model.Penalty { return &m.Products }
