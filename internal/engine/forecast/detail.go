package forecast

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/round"
	"github.com/flowcast/flowcast/internal/maths/stats"
)

// Details is what only the chosen plan has.
type Details struct {
	Factories []FactoryDetails
	// Percentiles and Histogram describe the whole shop's finish, as in the root package's Distribution.
	Percentiles []float64
	Histogram   []Bin
}

// FactoryDetails are the details of one factory.
type FactoryDetails struct {
	// Jobs are in plan order.
	Jobs []Job
	// Utilisation is, for each stage, the expected share of its open hours, up to the makespan, that a machine works.
	Utilisation []stats.Interval
	// Bottleneck is the busiest stage, or −1 where none works.
	Bottleneck int
	// Slots is the timetable at mean times, job by job in plan order.
	Slots []timetable.Slot
}

// Job says when a job will be done.
type Job struct {
	Number int32
	// Finish is the expected finish, and Promise the one that holds at the confidence.
	Finish, Promise stats.Interval
	// P10 and P90 are percentiles of the finish.
	P10, P90 float64
	// OnTime is the chance of meeting the due date, for a job that has one.
	OnTime *stats.Interval
}

func (f *Forecaster) details(samples score.Samples) *Details {
	d := &Details{}
	for i, factory := range f.Factories {
		sample := samples[i]
		plan := sample.Plans[sample.Detailed]
		own := FactoryDetails{Jobs: jobs(factory, plan.Order, sample, f.Confidence), Slots: Timetable(factory.Model, plan, sample.Start)}
		own.Utilisation, own.Bottleneck = utilisation(factory, sample)
		d.Factories = append(d.Factories, own)
	}
	d.Percentiles, d.Histogram = distribution(f.finishes(samples, samples[0].Detailed))
	return d
}

func jobs(f *task.Factory, order []int32, sample *score.Sample, confidence float64) []Job {
	jobs := make([]Job, len(order))
	for i, job := range order {
		finishes := sample.Finishes[job]
		jobs[i] = Job{
			Number: job, Finish: round.Figure(stats.Mean(finishes)), Promise: round.Figure(stats.Percentile(finishes, 100*confidence)),
			P10: round.Tidy(stats.Percentile(finishes, 10).Value), P90: round.Tidy(stats.Percentile(finishes, 90).Value),
		}
		if due := f.Model.Due[job]; !math.IsInf(due, 1) {
			jobs[i].OnTime = new(chanceBy(due, finishes, f.Source.Fixed()))
		}
	}
	return jobs
}

func utilisation(f *task.Factory, sample *score.Sample) (shares []stats.Interval, bottleneck int) {
	bottleneck, most := -1, 0.0
	for k, loads := range sample.Loads {
		load, machines := stats.Mean(loads), float64(max(model.MachineCount(f.Shop.Stages[k]), 1))
		share := round.Figure(stats.Interval{Value: load.Value / machines, Low: load.Low / machines, High: min(load.High/machines, 1)})
		if share.Value > most {
			bottleneck, most = k, share.Value
		}
		shares = append(shares, share)
	}
	return shares, bottleneck
}

// Timetable lists the operations at mean times, job by job in plan order.
func Timetable(m *model.Model, p model.Plan, start float64) []timetable.Slot {
	table := timetable.NominalPlan(m, p, start)
	places := make([]int, m.Jobs)
	for i, job := range p.Order {
		places[job] = i
	}
	slices.SortFunc(table.Slots, func(a, b timetable.Slot) int {
		return cmp.Or(cmp.Compare(places[a.Job], places[b.Job]), cmp.Compare(a.Operation, b.Operation))
	})
	for i := range table.Slots {
		s := &table.Slots[i]
		s.Start, s.End = round.Tidy(s.Start), round.Tidy(s.End)
	}
	return table.Slots
}

// Bin holds the share of the runs that finish after From and by To.
type Bin struct{ From, To, Share float64 }

func distribution(finishes []float64) (percentiles []float64, histogram []Bin) {
	const fewestBins, mostBins, runsPerBin = 5, 40, 25
	runs := slices.Clone(finishes)
	slices.Sort(runs)
	percentiles = []float64{round.Tidy(runs[0])}
	for level := 1.0; level <= 100; level++ {
		percentiles = append(percentiles, round.Tidy(runs[stats.Rank(len(runs), level)]))
	}
	first, last := percentiles[0], round.Tidy(runs[stats.Rank(len(runs), 99.9)])
	if first == last {
		return percentiles, nil
	}
	bins := min(max(len(runs)/runsPerBin, fewestBins), mostBins)
	edge := func(i int) float64 { return round.Tidy(first + (last-first)*float64(i)/float64(bins)) }
	next := 0
	for i := range bins {
		bin, before := Bin{From: edge(i), To: edge(i + 1)}, next
		if i == bins-1 {
			bin.To = last
		}
		next = sort.Search(len(runs), func(run int) bool { return round.Tidy(runs[run]) > bin.To })
		bin.Share = round.Tidy(float64(next-before) / float64(len(runs)))
		histogram = append(histogram, bin)
	}
	return percentiles, histogram
}
