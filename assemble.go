package flowcast

import (
	"time"

	"github.com/flowcast/flowcast/internal/engine/forecast"
	"github.com/flowcast/flowcast/internal/engine/solver"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/internal/saved"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// This file turns the engine's numbers into the public types, with names and dates.

// newResult returns a result without plans.
func newResult(t *task.Task, s *shop.Shop, given ...task.Plan) *Result {
	return &Result{
		Format: saved.Format, Objectives: t.Objectives, Options: recordedOptions(t), Shop: s, Version: Version(),
		LowerBound: t.LowerBound(given...), StartDate: worktime.FinishDate(t.Clock.Calendar, 0), CalendarTime: t.Clock.CalendarTime,
	}
}

func newFront(t *task.Task, f *solver.Front) *Front {
	if f == nil {
		return nil
	}
	return &Front{
		Weights: t.Weighing.Weights, ConsistencyRatio: t.Weighing.Ratio,
		NPS: f.NPS, MID: f.MID, SNS: f.SNS, RAS: f.RAS, Hypervolume: f.Hypervolume,
	}
}

// newBracket takes the deterministic and the stochastic finalist, or none.
func newBracket(finalists []Plan) *Bracket {
	if len(finalists) == 0 {
		return nil
	}
	return &Bracket{
		Deterministic: finalists[0], Stochastic: finalists[1],
		Low:  finalists[0].Values[objective.Nominal(objective.Makespan)].Value,
		High: finalists[0].Values[objective.Mean(objective.Makespan)].Value,
	}
}

// newPlans describes the forecasts. The first n are of plans, and the rest are only compared with those.
func newPlans(t *task.Task, forecasts []forecast.Plan, n int) []Plan {
	plans := make([]Plan, len(forecasts))
	for i, f := range forecasts {
		p := &plans[i]
		p.Sequence = t.Roster.Sequence(f.Orders())
		if f.Details != nil || f.HasLists() || t.WithLists() {
			p.Lists = newLists(t, f.Plan)
		}
		p.Values, p.Dates, p.Gains = convert[Estimate](f.Values), t.Clock.Dates(f.Values), convert[Estimate](f.Gains)
		if i < n && len(t.From) > 0 {
			p.Changes = &Changes{}
			p.Changes.Moved, p.Changes.Added, p.Changes.Removed, p.Changes.Stages = t.Changes(f.Plan)
		}
		for k, part := range f.Factories {
			p.Factories = append(p.Factories, newFactoryPlan(t.Factories[k], t.Roster.JobNames(k, f.Plan[k].Order), part))
		}
		if f.Deadline != nil {
			p.Deadline, p.Chance = newDeadlineForecast(&t.Clock, f.Deadline), newChance(f.Deadline.Chance)
		}
		if f.Details != nil {
			p.setDetails(t, f.Details)
		}
	}
	return plans
}

// convert turns the engine's intervals into estimates, or back. Nil stays nil.
func convert[To, From Estimate | stats.Interval](values map[objective.Objective]From) map[objective.Objective]To {
	if values == nil {
		return nil
	}
	converted := make(map[objective.Objective]To, len(values))
	for o, value := range values {
		converted[o] = To(value)
	}
	return converted
}

func newChance(i stats.Interval) Chance { return Chance{&i.Value, &i.Low, &i.High} }

func newFactoryPlan(f *task.Factory, sequence []string, part forecast.Factory) FactoryPlan {
	p := FactoryPlan{
		Name: f.Shop.FactoryName(0), Sequence: sequence,
		Makespan: Estimate(part.Makespan), FinishDate: worktime.FinishDate(f.Calendar, part.Finish),
	}
	if s := part.Start; s != nil {
		p.Start, p.StartDate = &s.Time, worktime.StartDate(f.Calendar, s.Time)
		p.Chance, p.Share, p.Safety = newChance(s.Chance), s.Share, new(Estimate(s.Safety))
	}
	return p
}

func newDeadlineForecast(clock *task.Clock, d *forecast.Deadline) *DeadlineForecast {
	curve := make([]CurvePoint, len(d.Curve))
	for i, point := range d.Curve {
		curve[i] = CurvePoint(point)
	}
	return &DeadlineForecast{
		Date: worktime.WholeSecond(clock.Deadline), Met: d.Met, Curve: curve, ProbabilityNow: Estimate(d.ChanceNow),
		LeadTime: d.LeadTime, Cost: d.Cost, EqualLeadTime: d.EqualLeadTime, EqualCost: d.EqualCost,
		Earliest: Estimate(d.Earliest), EarliestDate: worktime.FinishDate(clock.Calendar, d.Earliest.High),
		Values: convert[Estimate](d.Values), Dates: clock.Dates(d.Values), Gains: convert[Estimate](d.Gains),
	}
}

// setDetails fills in what only the chosen plan has.
func (p *Plan) setDetails(t *task.Task, d *forecast.Details) {
	for i, f := range t.Factories {
		own := d.Factories[i]
		for _, job := range own.Jobs {
			p.Jobs = append(p.Jobs, newJobForecast(f, job))
		}
		for k, share := range own.Utilisation {
			load := StageLoad{Factory: f.Name, Stage: f.Shop.StageName(k), Utilisation: Estimate(share), Bottleneck: k == own.Bottleneck}
			if !f.Shop.Stages[k].NoMachine {
				p.Stages = append(p.Stages, load)
			}
		}
		p.Timetable = append(p.Timetable, newSlots(f, own.Slots)...)
	}
	p.Distribution = &Distribution{Percentiles: d.Percentiles}
	for _, bin := range d.Histogram {
		p.Distribution.Histogram = append(p.Distribution.Histogram, Bin(bin))
	}
}

func newJobForecast(f *task.Factory, job forecast.Job) JobForecast {
	j := JobForecast{
		Factory: f.Name, Job: f.Shop.JobName(int(job.Number)), Band: &Band{job.P10, job.P90},
		Finish: Estimate(job.Finish), FinishDate: worktime.FinishDate(f.Calendar, job.Finish.Value),
		Promise: Estimate(job.Promise), PromiseDate: worktime.FinishDate(f.Calendar, job.Promise.Value),
	}
	if job.OnTime != nil {
		j.Due, j.DueDate, j.OnTime = new(f.Model.Due[job.Number]), f.DueDate(job.Number), new(Estimate(*job.OnTime))
	}
	return j
}

// newSlots takes each job's operations together, in the order of its route. The wait after a step joins that step's slot.
func newSlots(f *task.Factory, operations []timetable.Slot) (slots []Slot) {
	for i, op := range operations {
		step, follows := f.Model.Operations[op.Operation].Step, i > 0 && operations[i-1].Job == op.Job
		if follows && step == f.Model.Operations[operations[i-1].Operation].Step {
			slots[len(slots)-1].Wait = f.Model.Means.Times[op.Operation]
			continue
		}
		slot := Slot{
			Factory: f.Name, Job: f.Shop.JobName(op.Job), Stage: f.Shop.StageName(op.Stage),
			Machine: op.Machine + 1, MachineName: f.Shop.MachineName(op.Stage, op.Machine), Setup: op.Setup, Start: op.Start, End: op.End,
		}
		if route := f.Shop.Jobs[op.Job].Route; len(route) > 0 {
			slot.Step, slot.Label = int(step)+1, route[step].Label
		}
		var before *time.Time
		if follows {
			before = &slots[len(slots)-1].EndDate
		}
		slot.StartDate, slot.EndDate = worktime.OperationDates(f.Calendar, op.Start, op.End, before)
		slots = append(slots, slot)
	}
	return slots
}
