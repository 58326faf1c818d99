package score

import (
	"context"
	"runtime"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/objective"
)

// Samples holds a Sample for each factory of a shop, all with the same measures and
// as many plans. The shop's makespan is the latest finish, and its sums add up.
type Samples []*Sample

// Grow adds runs to all alike, until there are so many or the context ends. It always
// makes two, if asked, since an interval needs those.
func (all Samples) Grow(ctx context.Context, runs int) {
	const roomFor = 8e8
	price := all.Price()
	step := Wave(price, all[0].Threads)
	if step > kernel.ExactLanes {
		step -= step % kernel.ExactLanes
	}
	for all.Runs() < runs && (ctx.Err() == nil || all.Runs() < 2) {
		to := min(runs, all.Runs()+step)
		for _, s := range all {
			s.extend(to, min(runs, max(4*to, int(roomFor/price))))
		}
	}
}

// Wave returns how many runs at that price to make between two looks at the context.
// They take little enough to stop soon, and give each thread something to do.
func Wave(price float64, threads int) int {
	const work = 4e7
	return max(int(work/price), 1) * min(max(threads, 1), runtime.GOMAXPROCS(0))
}

// Runs returns the number of runs that each has.
func (all Samples) Runs() int { return all[0].runs }

// Truncate keeps only the first runs. No more may be added after it.
func (all Samples) Truncate(runs int) {
	for _, s := range all {
		s.runs = min(s.runs, runs)
		for _, details := range [][][]float64{s.Finishes, s.Loads} {
			for i, series := range details {
				details[i] = series[:min(len(series), runs)]
			}
		}
	}
}

// Price returns about the work of one run.
func (all Samples) Price() (price float64) {
	for _, s := range all {
		price += s.Price()
	}
	return price
}

// Values returns the shop's measures in each run, where each factory takes its
// plan of that number. They are not to be changed.
func (all Samples) Values(plan int) map[objective.Measure][]float64 {
	values, runs := map[objective.Measure][]float64{}, all.Runs()
	for _, m := range describe(all[0].Measures) {
		if len(all) == 1 {
			values[m.Name] = all[0].Values(plan, m.Name)
			continue
		}
		whole := make([]float64, runs)
		for _, s := range all {
			for run, value := range s.Values(plan, m.Name)[:runs] {
				whole[run] = m.Combine(whole[run], value)
			}
		}
		values[m.Name] = whole
	}
	return values
}

// Nominal is Values for the one run at mean times.
func (all Samples) Nominal(plan int) map[objective.Measure][]float64 {
	values := map[objective.Measure][]float64{}
	for _, name := range all[0].Measures {
		values[name] = []float64{0}
	}
	for _, s := range all {
		table := timetable.NominalPlan(s.Source.Model, s.Plans[plan], s.Start)
		for name, value := range values {
			m := measure.Of(name)
			value[0] = m.Combine(value[0], m.Value(table))
		}
	}
	return values
}
