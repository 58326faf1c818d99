// Package deadline finds the latest start at which independent factories all
// finish by a deadline with a given probability.
package deadline

import (
	"context"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/internal/maths/stats"
)

// Factory is one shop with its plan. A start holds its machines back, and leaves
// its releases where they are. A start before 0 says by how much the deadline is
// missed: it moves the whole timetable, releases and all.
type Factory struct {
	Source   *scenario.Source
	Plan     model.Plan
	Deadline float64
	// Seed and Threads are for its runs.
	Seed    scenario.Seed
	Threads int

	// latest holds, in rising order, the latest start that is in time in each run.
	latest []float64
	// misses holds what missesFrom has counted.
	misses map[float64]int
	// rough is what startFinder has made for starts that need not be exact.
	rough func(finish func(start float64) float64) float64
}

// timeless holds the features under which nothing happens at a fixed time, so that a
// later start delays the finish by just as much.
const timeless = model.ParallelMachines | model.SkippedStages | model.SetupTimes |
	model.UnlikeMachines | model.LastFamilies | model.Waits | model.OwnRoutes | model.JobsAfterJobs

func (f *Factory) hasFixedEvents() bool {
	return !f.Source.Model.Uses.Within(timeless) || f.Plan.NotBefore != nil
}

func (f *Factory) hasHours() bool { return f.Source.Model.Uses.Has(model.MachineHours) }

func (f *Factory) keepsOrder() bool {
	return f.Source.Model.Uses.Within(model.KeepOrder) && !f.Plan.HasLists()
}

// Simulate makes so many runs of each factory. An ended context leaves fewer, but some, and
// as many of each. It returns their number.
func Simulate(ctx context.Context, factories []*Factory, runs int) (made int) {
	step := score.Wave(Price(factories), factories[0].Threads)
	for made < runs && (made == 0 || ctx.Err() == nil) {
		made = min(runs, made+step)
		for _, f := range factories {
			f.extend(made)
		}
	}
	for _, f := range factories {
		slices.Sort(f.latest)
		f.misses = map[float64]int{}
	}
	return made
}

// Price returns about the work of one run of all the factories.
func Price(factories []*Factory) (price float64) {
	for _, f := range factories {
		price += f.price()
	}
	return price
}

// extend adds runs until there are so many, or one at fixed times.
func (f *Factory) extend(runs int) {
	if f.Source.Fixed() {
		runs = 1
	}
	switch from := len(f.latest); {
	case from == runs:
	case f.hasFixedEvents():
		f.latest = append(f.latest, f.each(context.Background(), from, runs, f.startFinder(f.Source.Fixed()))...)
	default:
		f.latest = append(f.latest, f.slacks(from, runs)...)
	}
}

// slacks gives the deadline less the makespan, for some runs.
func (f *Factory) slacks(from, to int) []float64 {
	slacks, perTask := make([]float64, to-from), int(1e6/f.price())+1
	runners := make([]*score.Makespans, f.Threads)
	parallel.Each(f.Threads, (len(slacks)+perTask-1)/perTask, func(worker, task int) {
		if runners[worker] == nil {
			runners[worker] = score.NewMakespans(f.Source, f.Plan)
		}
		first := task * perTask
		runners[worker].Fill(slacks[first:min(first+perTask, len(slacks))], f.Seed, from+first)
	})
	for i, span := range slacks {
		slacks[i] = f.Deadline - span
	}
	return slacks
}

// price returns about the work of one run.
func (f *Factory) price() float64 {
	if f.hasHours() && !f.Source.Fixed() {
		return f.Source.Price() + roughTables*score.PlainPrice(f.Source.Model) + 200
	}
	if f.hasFixedEvents() {
		return f.Source.Price() + f.NominalPrice() + 200
	}
	return f.Source.Price() + score.TablePrice(f.Source, f.Plan) + 200
}

// each gives, for some runs, a figure of the run's finish as a function of the start.
// The figures are void if the context ends.
func (f *Factory) each(ctx context.Context, from, to int, figure func(finish func(start float64) float64) float64) []float64 {
	figures, perTask := make([]float64, to-from), int(1e6/f.price())+1
	draws := make([]*scenario.Fresh, f.Threads)
	parallel.Each(f.Threads, (len(figures)+perTask-1)/perTask, func(worker, task int) {
		if ctx.Err() != nil {
			return
		}
		if draws[worker] == nil {
			draws[worker] = f.Source.NewFresh()
		}
		var sc *model.Scenario
		finish := f.finisher(&sc)
		for i := task * perTask; i < min((task+1)*perTask, len(figures)); i++ {
			sc = draws[worker].Draw(f.Seed.Child(from + i))
			figures[i] = figure(finish)
		}
	})
	return figures
}

func (f *Factory) finisher(sc **model.Scenario) func(start float64) float64 {
	table := timetable.NewTable(f.Source.Model)
	return func(start float64) float64 {
		table.Start = max(start, 0)
		table.RunPlan(f.Plan, *sc)
		return slices.Max(table.Ends) + min(start, 0)
	}
}

// startAt returns the latest start that is in time with the given probability. Of n
// runs, the k-th earliest of their latest starts is too late k times in n+1 on average.
func (f *Factory) startAt(probability float64) float64 {
	return f.latest[max(f.allowed(probability), 1)-1]
}

// smoothStartAt is the mean of startAt over some probabilities around that one.
func (f *Factory) smoothStartAt(probability float64) (start float64) {
	const side = 32
	step := 0.3 * min(probability, 1-probability) / side
	for i := -side; i <= side; i++ {
		start += f.startAt(probability + float64(i)*step)
	}
	return start / (2*side + 1)
}

func (f *Factory) allowed(probability float64) int {
	return min(int((1-probability)*float64(len(f.latest)+1)+1e-9), len(f.latest))
}

// settle returns startAt, mended where jobs overtake, and releases or hours bind. There a later
// start may finish sooner, so no one start divides a run's hits from its misses.
func (f *Factory) settle(ctx context.Context, probability float64) float64 {
	start := f.startAt(probability)
	if f.keepsOrder() || !f.hasFixedEvents() || f.Source.Fixed() || start <= 0 {
		return start
	}
	// The runs' own starts miscount the misses by nearly as many at any start nearby. Under
	// hours the next start can be a night away, so it is checked in its turn.
	allowed, checks := max(f.allowed(probability), 1), 1
	if f.hasHours() {
		checks = 3
	}
	for rank := allowed; checks > 0 && start > 0; checks-- {
		misses := f.missesFrom(ctx, start)
		if misses <= allowed || ctx.Err() != nil {
			break
		}
		rank = max(rank-(misses-allowed), rank/2, 1)
		start = max(f.latest[rank-1], 0)
	}
	return start
}

// missesFrom counts the runs that are late from a start. The count is void if the context ends.
func (f *Factory) missesFrom(ctx context.Context, start float64) int {
	if misses, known := f.misses[start]; known {
		return misses
	}
	ends := f.each(ctx, 0, len(f.latest), func(finish func(float64) float64) float64 { return finish(start) })
	misses := len(slices.DeleteFunc(ends, func(end float64) bool { return !timetable.Before(f.Deadline, end) }))
	if ctx.Err() == nil {
		f.misses[start] = misses
	}
	return misses
}

// NominalStart returns the latest start that is in time at mean times.
func (f *Factory) NominalStart() float64 { return f.NominalStarts()(f.Plan.Order) }

// NominalStarts returns a function that gives the NominalStart of any order. One
// goroutine may use it at a time.
func (f *Factory) NominalStarts() func(order []int32) float64 {
	other, means, find := *f, &f.Source.Model.Means, f.startFinder(true)
	finish := other.finisher(&means)
	return func(order []int32) float64 {
		other.Plan.Order = order
		return find(finish)
	}
}

// NominalPrice returns about the work of one NominalStart.
func (f *Factory) NominalPrice() float64 {
	if f.hasHours() {
		return exactTables * score.PlainPrice(f.Source.Model)
	}
	// Only where jobs overtake does it need a bisection.
	if f.keepsOrder() {
		return 3 * score.PlainPrice(f.Source.Model)
	}
	return 16 * score.PlainPrice(f.Source.Model)
}

// MeanStart returns the latest start whose expected finish is in time. If the context
// ends first, it is the mean or the median of the runs' own starts, which is near that.
func (f *Factory) MeanStart(ctx context.Context) float64 { return f.meanStart(ctx, 0) }

// SafeErrors is how many standard errors a start on the safe side allows for.
const SafeErrors = 3

// SafeMeanStart is MeanStart for an expected finish at the high end of what the runs allow.
func (f *Factory) SafeMeanStart(ctx context.Context) float64 { return f.meanStart(ctx, SafeErrors) }

func (f *Factory) meanStart(ctx context.Context, errors float64) float64 {
	if !f.hasFixedEvents() {
		return stats.Mean(f.latest).Value
	}
	runs := int(math.Ceil(float64(len(f.latest)) / 8))
	start := f.startFinder(f.Source.Fixed())(func(start float64) float64 {
		end := stats.Mean(f.each(ctx, 0, runs, func(finish func(float64) float64) float64 { return finish(start) }))
		// The interval reaches about two standard errors.
		return end.Value + errors*(end.High-end.Value)/2
	})
	if ctx.Err() != nil && f.hasHours() {
		// The mean might fall in closed hours.
		return f.startAt(0.5)
	} else if ctx.Err() != nil {
		return stats.Mean(f.latest).Value
	}
	return start
}
