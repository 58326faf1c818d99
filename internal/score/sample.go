package score

import (
	"context"
	"slices"

	"github.com/flowcast/flowcast/internal/parallel"
	"github.com/flowcast/flowcast/internal/scenario"
	"github.com/flowcast/flowcast/internal/timetable"
	"github.com/flowcast/flowcast/objective"
)

// Sample runs some orders through the plain timetable, on common fresh scenarios.
// Run r is the same scenario however many orders, runs or threads there are.
type Sample struct {
	Source   *scenario.Source
	Seed     scenario.Seed
	Threads  int
	Orders   [][]int32
	Measures []objective.Measure
	// Detailed is the order whose jobs and stages are recorded, or −1.
	Detailed int
	// Start holds every machine back until that time.
	Start float64

	runs int
	// values is indexed by order, measure and run.
	values [][][]float64
	// Finishes is indexed by job and run, and Loads by stage and run. A load is the
	// time worked at a stage over the makespan. On a large shop they hold the first runs only.
	Finishes, Loads [][]float64
	simulators      []*simulator
}

type simulator struct {
	fresh *scenario.Fresh
	table *timetable.Table
}

// maxDetails bounds the values kept for jobs and stages.
const maxDetails = 1 << 23

// Runs returns the number of runs so far.
func (s *Sample) Runs() int { return s.runs }

// Values returns a measure of one order in each run.
func (s *Sample) Values(order int, measure objective.Measure) []float64 {
	return s.values[order][slices.Index(s.Measures, measure)][:s.runs]
}

// Price returns about the work of one run.
func (s *Sample) Price() float64 {
	m := s.Source.Model
	const serve, overtake = 4, 20
	perOperation := float64(serve)
	if !m.IsLine() || m.HasSetups() {
		perOperation = overtake
	}
	perOrder := float64(m.Jobs)*(float64(m.Stages)*perOperation+serve*float64(len(s.Measures))) + 100
	return s.Source.Price() + perOrder*float64(len(s.Orders))
}

// Grow adds runs until there are so many, or the context ends.
func (s *Sample) Grow(ctx context.Context, runs int) {
	// A wave is short enough to stop soon, and a task long enough to share out.
	const wave, task = 2e8, 2e5
	price := s.Price()
	perTask := int(task/price) + 1
	for s.runs < runs && ctx.Err() == nil {
		from, to := s.runs, min(runs, s.runs+int(wave/price)+s.Threads)
		s.makeRoom(to)
		parallel.Each(s.Threads, (to-from+perTask-1)/perTask, func(worker, i int) {
			for run := from + i*perTask; run < min(from+(i+1)*perTask, to); run++ {
				s.run(worker, run)
			}
		})
		s.runs = to
	}
}

func (s *Sample) makeRoom(runs int) {
	m := s.Source.Model
	if s.values == nil {
		s.simulators = make([]*simulator, max(s.Threads, 1))
		for range s.Orders {
			s.values = append(s.values, make([][]float64, len(s.Measures)))
		}
		if s.Detailed >= 0 {
			s.Finishes, s.Loads = make([][]float64, m.Jobs), make([][]float64, m.Stages)
		}
	}
	lengthen := func(series [][]float64, length int) {
		for i := range series {
			series[i] = slices.Grow(series[i], length-len(series[i]))[:length]
		}
	}
	for _, measures := range s.values {
		lengthen(measures, runs)
	}
	detailed := min(runs, max(maxDetails/(m.Jobs+m.Stages), 200))
	lengthen(s.Finishes, detailed)
	lengthen(s.Loads, detailed)
}

func (s *Sample) run(worker, run int) {
	if s.simulators[worker] == nil {
		s.simulators[worker] = &simulator{s.Source.NewFresh(), timetable.NewTable(s.Source.Model)}
	}
	r := s.simulators[worker]
	r.table.Start = s.Start
	sc := r.fresh.Draw(s.Seed.Child(run))
	for i, order := range s.Orders {
		r.table.Run(order, sc)
		for slot, measure := range s.Measures {
			s.values[i][slot][run] = r.table.Measure(measure)
		}
		if i != s.Detailed || run >= len(s.Finishes[0]) {
			continue
		}
		for j, end := range r.table.Ends {
			s.Finishes[j][run] = end
		}
		span := r.table.Measure(objective.Makespan) - s.Start
		for k, worked := range r.table.Worked {
			if s.Loads[k][run] = 0; span > 0 {
				s.Loads[k][run] = worked / span
			}
		}
	}
}
