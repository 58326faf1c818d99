package score

import (
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/objective"
)

// Runner works out timetables on fresh scenarios: in vector lanes on a line without
// setups, and else one by one. Both give the bits of timetable.Table. One goroutine
// may use it at a time.
type Runner struct {
	src   *scenario.Source
	table *timetable.Table
	fresh *scenario.Fresh
	// lanes is the number of runs in hand.
	lanes int

	batch              *scenario.Batch
	loops              *kernel.Floats
	free, worked, ends []kernel.Exact
	releases           []float64
}

// Beyond this many operations a batch would leave the caches, and take 128 bytes for each.
const maxLaneOperations = 1 << 18

func inLanes(src *scenario.Source) bool {
	m := src.Model
	return !src.Fixed() && m.Jobs*m.Stages <= maxLaneOperations && m.IsLine() && !m.HasSetups()
}

// NewRunner returns a runner for the shop.
func NewRunner(src *scenario.Source) *Runner {
	m := src.Model
	r := &Runner{src: src, table: timetable.NewTable(m)}
	if !inLanes(src) {
		r.fresh = src.NewFresh()
		return r
	}
	r.batch, r.loops, r.releases = src.NewBatch(), &kernel.Best().Floats, make([]float64, m.Jobs)
	r.free, r.worked, r.ends = kernel.MakeExact(m.Stages), kernel.MakeExact(m.Stages), kernel.MakeExact(m.Jobs)
	return r
}

// TablePrice returns about the work of one timetable in a Runner.
func TablePrice(src *scenario.Source) float64 {
	const lane = 0.3
	if m := src.Model; inLanes(src) {
		return scenario.VectorPrice(lane)*float64(m.Jobs*m.Stages) + 2*float64(m.Stages)
	}
	return PlainPrice(src.Model)
}

// PlainPrice returns about the work of one run of a timetable.Table.
func PlainPrice(m *model.Model) float64 {
	const serve, overtake = 4, 20
	if m.IsLine() && !m.HasSetups() {
		return serve * float64(m.Jobs*m.Stages)
	}
	return overtake * float64(m.Jobs*m.Stages)
}

// Each runs each order, held back until start, in the scenarios of seed.Child(from) to
// seed.Child(to−1). It calls take for a few runs at a time, from run on. Measure and
// Detail speak of those.
func (r *Runner) Each(seed scenario.Seed, from, to int, orders [][]int32, start float64, take func(order, run int)) {
	r.table.Start = start
	for run := from; run < to; run += r.lanes {
		var sc *model.Scenario
		if r.batch == nil {
			r.lanes, sc = 1, r.fresh.Draw(seed.Child(run))
		} else {
			r.lanes = min(to-run, kernel.ExactLanes)
			r.batch.Draw(seed, run, r.lanes)
		}
		for i, order := range orders {
			if r.batch == nil {
				r.table.Run(order, sc)
			} else {
				r.pass(order)
			}
			take(i, run)
		}
	}
}

func (r *Runner) pass(order []int32) {
	for k, free := range r.src.Model.Free {
		at := max(free[0], r.table.Start)
		for l := range kernel.ExactLanes {
			r.free[k][l] = at
		}
	}
	clear(r.worked)
	r.loops.Pass(r.free, r.worked, r.batch.Times, r.batch.Releases, r.ends, order)
	r.table.Adopt(order, r.releases)
}

// spans returns the makespans in the lanes: when the last machine is free.
func (r *Runner) spans() []float64 { return r.free[len(r.free)-1][:r.lanes] }

// Measure writes each measure to its series, from index at on.
func (r *Runner) Measure(measures []objective.Measure, series [][]float64, at int) {
	if r.batch != nil && len(measures) == 1 && measures[0] == objective.Makespan {
		copy(series[0][at:], r.spans())
		return
	}
	for l := range r.lanes {
		if r.batch != nil {
			for j := range r.ends {
				r.table.Ends[j], r.releases[j] = r.ends[j][l], r.batch.Releases[j][l]
			}
		}
		for slot, measure := range measures {
			series[slot][at+l] = r.table.Measure(measure)
		}
	}
}

// Detail writes each job's finish and each stage's load to its series, from index at
// on and as far as the series go. A load is the time worked over the makespan.
func (r *Runner) Detail(finishes, loads [][]float64, at int) {
	lanes := min(r.lanes, len(finishes[0])-at)
	load := func(worked, makespan float64) float64 {
		if span := makespan - r.table.Start; span > 0 {
			return worked / span
		}
		return 0
	}
	switch {
	case lanes <= 0:
	case r.batch == nil:
		for j, end := range r.table.Ends {
			finishes[j][at] = end
		}
		makespan := r.table.Measure(objective.Makespan)
		for k, worked := range r.table.Worked {
			loads[k][at] = load(worked, makespan)
		}
	default:
		for j := range r.ends {
			copy(finishes[j][at:], r.ends[j][:lanes])
		}
		for k := range r.worked {
			for l, makespan := range r.spans()[:lanes] {
				loads[k][at+l] = load(r.worked[k][l], makespan)
			}
		}
	}
}
