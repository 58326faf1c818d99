package score

import (
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/objective"
)

// Sample runs some plans on common fresh scenarios.
// Run r is the same scenario however many plans, runs or threads there are.
type Sample struct {
	Source   *scenario.Source
	Seed     scenario.Seed
	Threads  int
	Plans    []model.Plan
	Measures []objective.Measure
	// Detailed is the plan whose jobs and stages are recorded, or −1.
	Detailed int
	// Start holds every machine back until that time.
	Start float64

	runs int
	// tablePrice is 0 until Price has been asked for.
	tablePrice float64
	// values is indexed by plan, measure and run.
	values [][][]float64
	// Finishes is indexed by job and run, and Loads by stage and run. A load is the
	// time worked at a stage over a machine's open hours up to the makespan.
	// On a large shop they hold the first runs only.
	Finishes, Loads [][]float64
	runners         []*runner
}

// maxDetails bounds the values kept for jobs and stages.
const maxDetails = 1 << 23

// Values returns a measure of one plan in each run.
func (s *Sample) Values(plan int, measure objective.Measure) []float64 {
	return s.values[plan][slices.Index(s.Measures, measure)][:s.runs]
}

// Price returns about the work of one run.
func (s *Sample) Price() float64 {
	m := s.Source.Model
	// Each figure of a run is stored, and later read several times for its statistics.
	const figure = 25
	if s.tablePrice == 0 {
		s.tablePrice = runnerPrice(s.Source, describe(s.Measures), s.Plans...)
	}
	perPlan := s.tablePrice + float64((workMeasure*m.Jobs+2*figure)*len(s.Measures))
	price := s.Source.Price() + perPlan*float64(len(s.Plans))
	if s.Detailed >= 0 {
		price += figure * float64(m.Jobs+m.Stages)
	}
	return price
}

// Grow adds runs until there are so many, or the context ends.
func (s *Sample) Grow(ctx context.Context, runs int) { Samples{s}.Grow(ctx, runs) }

// extend adds runs until there are so many, with room for those likely to come.
func (s *Sample) extend(to, likely int) {
	// A task is long enough to share out, and fills the lanes if that is cheap.
	const task, slow = 2e5, 2e6
	from, price, perTask := s.runs, s.Price(), 1
	if price < slow {
		perTask = (int(task/price)/kernel.ExactLanes + 1) * kernel.ExactLanes
	}
	s.makeRoom(to, likely)
	parallel.Each(s.Threads, (to-from+perTask-1)/perTask, func(worker, i int) {
		if s.runners[worker] == nil {
			s.runners[worker] = newRunner(s.Source, describe(s.Measures), s.Plans)
		}
		r := s.runners[worker]
		r.table.Start = s.Start
		r.each(s.Seed, from+i*perTask, min(from+(i+1)*perTask, to), func(plan, run int) {
			r.writeMeasures(s.values[plan], run)
			if plan == s.Detailed {
				r.writeDetails(s.Finishes, s.Loads, run)
			}
		})
	})
	s.runs = to
}

// makeRoom lengthens the series to so many runs. One that must move gets room for those likely to come.
func (s *Sample) makeRoom(runs, likely int) {
	m := s.Source.Model
	if s.values == nil {
		s.runners = make([]*runner, max(s.Threads, 1))
		for range s.Plans {
			s.values = append(s.values, make([][]float64, len(s.Measures)))
		}
		if s.Detailed >= 0 {
			s.Finishes, s.Loads = make([][]float64, m.Jobs), make([][]float64, m.Stages)
		}
	}
	for _, measures := range s.values {
		lengthen(measures, runs, likely)
	}
	detailed := max(maxDetails/(m.Jobs+m.Stages), 200)
	lengthen(s.Finishes, min(runs, detailed), min(likely, detailed))
	lengthen(s.Loads, min(runs, detailed), min(likely, detailed))
}

// lengthen moves series that are too short to one new array, with so much room for each.
func lengthen(series [][]float64, length, room int) {
	if len(series) > 0 && cap(series[0]) < length {
		// With an odd number of cache lines in each, they do not compete for a place in the cache.
		room = (room/kernel.ExactLanes + 1 | 1) * kernel.ExactLanes
		all := kernel.MakeFloats(len(series) * room)
		for i, old := range series {
			series[i] = append(all[i*room:][:0:room], old...)
		}
	}
	for i := range series {
		series[i] = series[i][:length]
	}
}
