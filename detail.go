package flowcast

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/objective"
)

// detail fills in what only the chosen plan has.
func (t *task) detail(plan *Plan, samples score.Samples) {
	for i, f := range t.factories {
		sample := samples[i]
		order := sample.Orders[sample.Detailed]
		plan.Jobs = append(plan.Jobs, f.jobs(order, sample, t.options.Confidence)...)
		plan.Stages = append(plan.Stages, f.stages(sample)...)
		plan.Timetable = append(plan.Timetable, f.timetable(order, sample.Start)...)
	}
	plan.Distribution = distributionOf(t.measures(samples, samples[0].Detailed, score.Samples.Values)[objective.Makespan])
}

func (f *factory) jobs(order []int32, sample *score.Sample, confidence float64) []JobForecast {
	jobs := make([]JobForecast, len(order))
	for i, job := range order {
		finishes, due := sample.Finishes[job], f.model.Due[job]
		jobs[i] = JobForecast{
			Factory: f.name, Job: f.shop.JobName(int(job)), Finish: estimate(stats.Mean(finishes)),
			Promise: estimate(stats.Percentile(finishes, 100*confidence)), Band: bandOf(finishes),
		}
		j := &jobs[i]
		j.FinishDate, j.PromiseDate = finishDate(f.calendar, j.Finish.Value), finishDate(f.calendar, j.Promise.Value)
		if !math.IsInf(due, 1) {
			j.Due, j.DueDate, j.OnTime = &due, f.dueDate(job), new(chanceBy(due, finishes, f.source.Fixed()))
		}
	}
	return jobs
}

// chanceBy returns the share of the finishes that are not after the date.
func chanceBy(date float64, finishes []float64, fixed bool) Estimate {
	hits := 0
	for _, finish := range finishes {
		if !timetable.Before(date, finish) {
			hits++
		}
	}
	return chance(hits, len(finishes), fixed)
}

func chance(hits, runs int, fixed bool) Estimate {
	if share := float64(hits) / float64(runs); fixed {
		return Estimate{share, share, share}
	}
	return estimate(stats.Proportion(hits, runs))
}

func (f *factory) stages(sample *score.Sample) []StageLoad {
	stages, busiest := make([]StageLoad, len(sample.Loads)), 0
	for k, loads := range sample.Loads {
		load, machines := stats.Mean(loads), float64(max(f.shop.Stages[k].Machines, 1))
		load = stats.Interval{Value: load.Value / machines, Low: load.Low / machines, High: min(load.High/machines, 1)}
		stages[k] = StageLoad{Factory: f.name, Stage: f.shop.StageName(k), Utilisation: estimate(load)}
		if stages[k].Utilisation.Value > stages[busiest].Utilisation.Value {
			busiest = k
		}
	}
	stages[busiest].Bottleneck = stages[busiest].Utilisation.Value > 0
	return stages
}

// timetable lists the operations at mean times, job by job in plan order.
func (f *factory) timetable(order []int32, start float64) []Slot {
	table := timetable.NewTable(f.model)
	table.Record, table.Start = true, start
	table.Run(order, &f.model.Means)
	places := make([]int, len(order))
	for i, job := range order {
		places[job] = i
	}
	slices.SortFunc(table.Slots, func(a, b timetable.Slot) int {
		return cmp.Or(cmp.Compare(places[a.Job], places[b.Job]), cmp.Compare(a.Stage, b.Stage))
	})
	slots := make([]Slot, len(table.Slots))
	for i, s := range table.Slots {
		slots[i] = Slot{
			Factory: f.name, Job: f.shop.JobName(s.Job), Stage: f.shop.StageName(s.Stage), Machine: s.Machine + 1,
			Setup: s.Setup, Start: tidy(s.Start), End: tidy(s.End),
		}
	}
	f.dateSlots(slots)
	return slots
}
