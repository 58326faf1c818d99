package flowcast

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/score"
	"github.com/flowcast/flowcast/internal/stats"
	"github.com/flowcast/flowcast/internal/timetable"
)

// detail fills in what only the chosen plan has.
func (t *task) detail(plan *Plan, sample *score.Sample) {
	order := sample.Orders[sample.Detailed]
	plan.Jobs, plan.Stages, plan.Timetable = t.jobs(order, sample), t.stages(sample), t.timetable(order)
}

func (t *task) jobs(order []int32, sample *score.Sample) []JobForecast {
	jobs := make([]JobForecast, len(order))
	for i, job := range order {
		finishes, due := sample.Finishes[job], t.source.Model.Due[job]
		jobs[i] = JobForecast{
			Job: t.shop.JobName(int(job)), Finish: estimate(stats.Mean(finishes)),
			Promise: estimate(stats.Percentile(finishes, 100*t.options.Confidence)),
		}
		if !math.IsInf(due, 1) {
			chance := t.chanceBy(due, finishes)
			jobs[i].OnTime = &chance
		}
	}
	return jobs
}

// chanceBy returns the share of the finishes that are not after the date.
func (t *task) chanceBy(date float64, finishes []float64) Estimate {
	hits := 0
	for _, finish := range finishes {
		if !timetable.Before(date, finish) {
			hits++
		}
	}
	if t.source.Fixed() {
		return Estimate{float64(hits), float64(hits), float64(hits)}
	}
	return estimate(stats.Proportion(hits, len(finishes)))
}

func (t *task) stages(sample *score.Sample) []StageLoad {
	stages, busiest := make([]StageLoad, len(sample.Loads)), 0
	for k, loads := range sample.Loads {
		load, machines := stats.Mean(loads), float64(max(t.shop.Stages[k].Machines, 1))
		load = stats.Interval{Value: load.Value / machines, Low: max(load.Low/machines, 0), High: min(load.High/machines, 1)}
		stages[k] = StageLoad{Stage: t.shop.StageName(k), Utilisation: estimate(load)}
		if stages[k].Utilisation.Value > stages[busiest].Utilisation.Value {
			busiest = k
		}
	}
	stages[busiest].Bottleneck = stages[busiest].Utilisation.Value > 0
	return stages
}

// timetable lists the operations at mean times, job by job in plan order.
func (t *task) timetable(order []int32) []Slot {
	table := timetable.NewTable(t.source.Model)
	table.Record = true
	table.Run(order, &t.source.Model.Means)
	places := make([]int, len(order))
	for i, job := range order {
		places[job] = i
	}
	slices.SortFunc(table.Slots, func(a, b timetable.Slot) int {
		return cmp.Or(cmp.Compare(places[a.Job], places[b.Job]), cmp.Compare(a.Stage, b.Stage))
	})
	slots := make([]Slot, len(table.Slots))
	for i, s := range table.Slots {
		slots[i] = Slot{t.shop.JobName(s.Job), t.shop.StageName(s.Stage), s.Machine + 1, s.Setup, tidy(s.Start), tidy(s.End)}
	}
	return slots
}
