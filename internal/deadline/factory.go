// Package deadline finds the latest start at which independent factories all
// finish by a deadline with a given probability.
package deadline

import (
	"context"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/parallel"
	"github.com/flowcast/flowcast/internal/scenario"
	"github.com/flowcast/flowcast/internal/score"
	"github.com/flowcast/flowcast/internal/timetable"
	"github.com/flowcast/flowcast/objective"
)

// Factory is one shop with its order. A start holds its machines back, and leaves
// its releases where they are. A start before 0 says by how much the deadline is
// missed: it moves the whole timetable, releases and all.
type Factory struct {
	Source   *scenario.Source
	Order    []int32
	Deadline float64
	// Seed and Threads are for its runs.
	Seed    scenario.Seed
	Threads int

	// latest holds, in rising order, the latest start that is in time in each run.
	latest []float64
}

// anchored says that something happens at a fixed time, so that a later start
// need not delay the finish by as much.
func (f *Factory) anchored() bool {
	m := f.Source.Model
	return m.HasReleases() || m.Running != nil || slices.ContainsFunc(m.Free, func(free []float64) bool { return slices.Max(free) > 0 })
}

// Simulate makes so many runs, or after the context ends at least the least.
func (f *Factory) Simulate(ctx context.Context, runs, least int) {
	if f.Source.Fixed() {
		runs = 1
	}
	anchored := f.anchored()
	for len(f.latest) < runs && (ctx.Err() == nil || len(f.latest) < least) {
		from := len(f.latest)
		to := min(runs, from+max(least, runs/16))
		if !anchored {
			f.latest = append(f.latest, f.slacks(from, to)...)
			continue
		}
		f.latest = append(f.latest, f.each(from, to, func(finish func(float64) float64) float64 {
			return latestStart(finish, f.Deadline, anchored)
		})...)
	}
	slices.Sort(f.latest)
}

// slacks gives the deadline less the makespan, for some runs.
func (f *Factory) slacks(from, to int) []float64 {
	slacks, perTask := make([]float64, to-from), int(1e6/f.Price())+1
	runners := make([]*score.Runner, f.Threads)
	parallel.Each(f.Threads, (len(slacks)+perTask-1)/perTask, func(worker, task int) {
		if runners[worker] == nil {
			runners[worker] = score.NewRunner(f.Source)
		}
		r, first := runners[worker], from+task*perTask
		r.Each(f.Seed, first, min(first+perTask, to), [][]int32{f.Order}, 0, func(_, run int) {
			r.Measure([]objective.Measure{objective.Makespan}, [][]float64{slacks}, run-from)
		})
	})
	for i, span := range slacks {
		slacks[i] = f.Deadline - span
	}
	return slacks
}

// Price returns about the work of one run.
func (f *Factory) Price() float64 {
	if f.anchored() {
		// Only where jobs overtake does a run need a bisection.
		tables := 16.0
		if f.Source.Model.IsLine() {
			tables = 3
		}
		return f.Source.Price() + tables*score.PlainPrice(f.Source.Model) + 200
	}
	return f.Source.Price() + score.TablePrice(f.Source) + 200
}

// each gives, for some runs, a figure of the run's finish as a function of the start.
func (f *Factory) each(from, to int, figure func(finish func(start float64) float64) float64) []float64 {
	figures, perTask := make([]float64, to-from), int(1e6/f.Price())+1
	draws := make([]*scenario.Fresh, f.Threads)
	parallel.Each(f.Threads, (len(figures)+perTask-1)/perTask, func(worker, task int) {
		if draws[worker] == nil {
			draws[worker] = f.Source.NewFresh()
		}
		var sc *timetable.Scenario
		finish := f.finisher(&sc)
		for i := task * perTask; i < min((task+1)*perTask, len(figures)); i++ {
			sc = draws[worker].Draw(f.Seed.Child(from + i))
			figures[i] = figure(finish)
		}
	})
	return figures
}

func (f *Factory) finisher(sc **timetable.Scenario) func(start float64) float64 {
	table := timetable.NewTable(f.Source.Model)
	return func(start float64) float64 {
		table.Start = max(start, 0)
		table.Run(f.Order, *sc)
		return slices.Max(table.Ends) + min(start, 0)
	}
}

// latestStart returns the largest start whose finish is not after the deadline.
func latestStart(finish func(start float64) float64, deadline float64, anchored bool) float64 {
	low := deadline - finish(0)
	if !anchored || low < 0 {
		return low
	}
	// From the deadline on, the releases that can be met have all passed. So this
	// start is right unless one of them still holds a job back.
	high := deadline - (finish(deadline) - deadline)
	if high >= 0 && !timetable.Before(deadline, finish(high)) {
		return high
	}
	return latestGood(deadline, deadline-high, 20, func(start float64) bool { return !timetable.Before(deadline, finish(start)) })
}

// latestGood steps back from a start that is too late, by strides that double, and then
// bisects. So its error follows the lead time, however far off time 0 is. It takes 0 to be good.
func latestGood(late, stride float64, steps int, good func(float64) bool) float64 {
	for stride = max(stride, late*0x1p-40); late > stride && !good(late-stride); stride *= 2 {
		late -= stride
	}
	return bisect(max(late-stride, 0), late, steps, good)
}

// bisect returns a point that is good, near one that is not. It takes low to be good.
func bisect(low, high float64, steps int, good func(float64) bool) float64 {
	for range steps {
		if middle := (low + high) / 2; good(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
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

// settle returns startAt, mended where jobs overtake and releases bind. There a later
// start may finish sooner, so no one start divides a run's hits from its misses.
func (f *Factory) settle(probability float64) float64 {
	start := f.startAt(probability)
	if f.Source.Model.IsLine() || !f.anchored() || f.Source.Fixed() || start <= 0 {
		return start
	}
	// The runs' own starts miscount the misses by nearly as many at any start nearby.
	ends := f.each(0, len(f.latest), func(finish func(float64) float64) float64 { return finish(start) })
	misses := len(slices.DeleteFunc(ends, func(end float64) bool { return !timetable.Before(f.Deadline, end) }))
	allowed := max(f.allowed(probability), 1)
	if misses <= allowed {
		return start
	}
	return max(f.latest[max(2*allowed-misses, allowed/2, 1)-1], 0)
}

// NominalStart returns the latest start that is in time at mean times.
func (f *Factory) NominalStart() float64 {
	means := &f.Source.Model.Means
	return latestStart(f.finisher(&means), f.Deadline, f.anchored())
}

// MeanStart returns the latest start whose expected finish is in time.
func (f *Factory) MeanStart() float64 {
	mean := func(xs []float64) (sum float64) {
		for _, x := range xs {
			sum += x
		}
		return sum / float64(len(xs))
	}
	if !f.anchored() {
		return mean(f.latest)
	}
	runs := int(math.Ceil(float64(len(f.latest)) / 8))
	return latestStart(func(start float64) float64 {
		return mean(f.each(0, runs, func(finish func(float64) float64) float64 { return finish(start) }))
	}, f.Deadline, true)
}
