package score

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/objective"
)

// laneFeatures holds those under which a runner works in vector lanes.
const laneFeatures = model.BusyMachines | model.Releases

// Beyond this many operations a batch would leave the caches, and take 128 bytes for each.
const maxLaneOperations = 1 << 18

// runner works out timetables on fresh scenarios: several at once in vector lanes where it can, and else
// one by one. Both give the bits of timetable.Table, though lists add up in another order. One goroutine may use it at a time.
type runner struct {
	table    *timetable.Table
	measures []*measure.Measure
	plans    []model.Plan
	// runs is the number of runs in hand.
	runs int
	// fresh is nil where the runner works in lanes, and the fields after it are set only there.
	fresh *scenario.Fresh

	batch *scenario.Batch
	loops *kernel.Floats
	// free and worked are indexed by stage, and ends by job.
	free, worked, ends []kernel.Exact
	// lists is there where a plan has lists.
	lists *exactLists
}

// inLanes says whether a runner works in lanes. Those give each job's finish and little else,
// which is enough for the measures that the vector scorers know.
func inLanes(src *scenario.Source, measures []*measure.Measure, plans []model.Plan) bool {
	m := src.Model
	supported := m.Uses.Within(laneFeatures)
	if slices.ContainsFunc(plans, model.Plan.HasLists) {
		supported = suitsExactLists(src)
	}
	return supported && !src.Fixed() && len(m.Operations) <= maxLaneOperations && allInVectors(measures)
}

func newRunner(src *scenario.Source, measures []*measure.Measure, plans []model.Plan) *runner {
	m := src.Model
	r := &runner{table: timetable.NewTable(m), measures: measures, plans: plans}
	if !inLanes(src, measures, plans) {
		r.fresh = src.NewFresh()
		return r
	}
	r.batch, r.loops, r.table.Releases = src.NewBatch(), &kernel.Best().Floats, make([]float64, m.Jobs)
	rows := kernel.MakeRows[kernel.Exact]
	r.free, r.worked, r.ends = rows(m.Stages), rows(m.Stages), rows(m.Jobs)
	if slices.ContainsFunc(plans, model.Plan.HasLists) {
		r.lists = newExactLists(src, r.batch, plans)
		r.ends = r.lists.ready
	}
	return r
}

// Makespans works out makespans on fresh scenarios. One goroutine may use it at a time.
type Makespans struct{ runner *runner }

// NewMakespans returns one for a plan.
func NewMakespans(src *scenario.Source, p model.Plan) *Makespans {
	return &Makespans{newRunner(src, []*measure.Measure{measure.Of(objective.Makespan)}, []model.Plan{p})}
}

// Fill sets dst[i] to the makespan in the scenario of seed.Child(first+i).
func (m *Makespans) Fill(dst []float64, seed scenario.Seed, first int) {
	series := [][]float64{dst}
	m.runner.each(seed, first, first+len(dst), func(_, run int) { m.runner.writeMeasures(series, run-first) })
}

// TablePrice returns about the work of one timetable of Makespans.
func TablePrice(src *scenario.Source, p model.Plan) float64 { return runnerPrice(src, nil, p) }

// runnerPrice returns about the work of one run of a plan, on average. Lists in
// lanes have the price of the timetable by stage, as they can take as long.
func runnerPrice(src *scenario.Source, measures []*measure.Measure, plans ...model.Plan) float64 {
	if slices.ContainsFunc(plans, model.Plan.HasLists) {
		price, lanes := float64(workStageCell*len(src.Model.Operations)), inLanes(src, measures, plans)
		slow := slices.DeleteFunc(slices.Clone(plans), func(p model.Plan) bool { return lanes && InLanes(src, p) })
		return price + max(PlainPrice(src.Model)-price, 0)*float64(len(slow))/float64(len(plans))
	}
	if m := src.Model; inLanes(src, measures, plans) {
		return scenario.VectorPrice(workLaneCell)*float64(len(m.Operations)) + 2*float64(m.Stages)
	}
	return PlainPrice(src.Model)
}

// ReferencePrice returns about the work of one run of the reference simulation.
func ReferencePrice(m *model.Model) float64 { return float64(workEventCell * len(m.Operations)) }

// PlainPrice returns about the work of one run of a timetable.Table.
func PlainPrice(m *model.Model) float64 {
	each := workEventCell
	switch {
	case m.Uses.Within(laneFeatures):
		each = workPlainCell
	case m.Uses.Within(timetable.StageFeatures):
		each = workStageCell
	case m.Uses.Has(model.MachineHours | model.UnlikeMachines):
		each = workRealCell
	}
	return float64(each * len(m.Operations))
}

// each runs each plan in the scenarios of seed.Child(from) to seed.Child(to−1). It calls take
// for a few runs at a time, from run on. writeMeasures and writeDetails speak of those.
func (r *runner) each(seed scenario.Seed, from, to int, take func(plan, run int)) {
	for run := from; run < to; run += r.runs {
		var sc *model.Scenario
		if r.fresh != nil {
			r.runs, sc = 1, r.fresh.Draw(seed.Child(run))
		} else {
			r.runs = min(to-run, kernel.ExactLanes)
			r.batch.Draw(seed, run, r.runs)
		}
		for i, p := range r.plans {
			switch r.table.Order = p.Order; {
			case r.fresh != nil:
				r.table.RunPlan(p, sc)
			case r.lists != nil:
				r.lists.run(i, r.runs, r.table, r.worked)
			default:
				r.runLanes(p.Order)
			}
			take(i, run)
		}
	}
}

func (r *runner) runLanes(order []int32) {
	for k, machine := range r.table.Model.Machines {
		at := max(machine.Free, r.table.Start)
		for l := range kernel.ExactLanes {
			r.free[k][l] = at
		}
	}
	clear(r.worked)
	r.loops.Pass(r.free, r.worked, r.batch.Times, r.batch.Releases, r.ends, order)
}

// makespans returns those in the lanes. On a line, that is when the last machine is free.
func (r *runner) makespans() []float64 {
	if r.lists != nil {
		return r.lists.makespans[:r.runs]
	}
	return r.free[len(r.free)-1][:r.runs]
}

// writeMeasures writes each measure to its series, from index at on.
func (r *runner) writeMeasures(series [][]float64, at int) {
	if r.fresh == nil && len(r.measures) == 1 && r.measures[0].Name == objective.Makespan {
		copy(series[0][at:], r.makespans())
		return
	}
	for l := range r.runs {
		for j := range r.ends {
			r.table.Ends[j], r.table.Releases[j] = r.ends[j][l], r.batch.Releases[j][l]
		}
		if r.lists != nil {
			r.table.SetupTime = r.lists.setupTime[l]
		}
		for slot, m := range r.measures {
			series[slot][at+l] = m.Value(r.table)
		}
	}
}

// writeDetails writes each job's finish and each stage's load to its series, from index at
// on and as far as the series go. A load is the time worked over a machine's open hours up to the makespan.
func (r *runner) writeDetails(finishes, loads [][]float64, at int) {
	runs := min(r.runs, len(finishes[0])-at)
	load := func(stage int, worked, makespan float64) float64 {
		if span := r.table.Model.OpenTime(stage, r.table.Start, makespan); span > 0 {
			return worked / span
		}
		return 0
	}
	switch {
	case runs <= 0:
	case r.fresh != nil:
		for j, end := range r.table.Ends {
			finishes[j][at] = end
		}
		makespan := r.table.Makespan()
		for k, worked := range r.table.Worked {
			loads[k][at] = load(k, worked, makespan)
		}
	default:
		for j := range r.ends {
			copy(finishes[j][at:], r.ends[j][:runs])
		}
		for k := range r.worked {
			for l, makespan := range r.makespans()[:runs] {
				loads[k][at+l] = load(k, r.worked[k][l], makespan)
			}
		}
	}
}
