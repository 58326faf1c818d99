package score

import (
	"context"
	"runtime"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/objective"
)

// Samples holds a Sample for each factory of a shop, all with the same measures and
// as many orders. The shop's makespan is the latest finish, and its sums add up.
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
// order of that number. They are not to be changed.
func (all Samples) Values(order int) map[objective.Measure][]float64 {
	values, runs := map[objective.Measure][]float64{}, all.Runs()
	for _, measure := range all[0].Measures {
		if len(all) == 1 {
			values[measure] = all[0].Values(order, measure)
			continue
		}
		whole := make([]float64, runs)
		for _, s := range all {
			for run, value := range s.Values(order, measure)[:runs] {
				whole[run] = combine(measure, whole[run], value)
			}
		}
		values[measure] = whole
	}
	return values
}

// Nominal is Values for the one run at mean times.
func (all Samples) Nominal(order int) map[objective.Measure][]float64 {
	values := map[objective.Measure][]float64{}
	for _, measure := range all[0].Measures {
		values[measure] = []float64{0}
	}
	for _, s := range all {
		table := timetable.NewTable(s.Source.Model)
		table.Start = s.Start
		table.Run(s.Orders[order], &s.Source.Model.Means)
		for measure, value := range values {
			value[0] = combine(measure, value[0], table.Measure(measure))
		}
	}
	return values
}

func combine(measure objective.Measure, a, b float64) float64 {
	if measure == objective.Makespan || measure == objective.MaxTardiness {
		return max(a, b)
	}
	return a + b
}
