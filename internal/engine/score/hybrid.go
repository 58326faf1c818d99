package score

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

type keyVec = kernel.Vec[uint32]

// hybridFeatures holds those that the hybrid engine supports.
const hybridFeatures = model.ParallelMachines | model.SkippedStages | model.RunningJobs |
	model.BusyMachines | model.Releases | model.SetupTimes

// hybrid is the engine for shops with parallel machines or skipped stages.
type hybrid struct {
	costEvaluator[uint32]
	set    *kernel.Set
	bank   *scenario.Bank
	work   *float64
	stages []hybridStage
	// perJob is the work of one job at all stages.
	perJob float64
	// machines is the sum of the stages' widths.
	machines int
	// resumes says that no stage needs a sort, so that a run can go on from its first jobs.
	resumes bool

	order []int32
	keep  int
	// whole lays out the loaded order.
	whole layout
	// lanes lays out the pieces in which the lanes of runPlaces differ from it.
	lanes  layout
	pieces []piece
	// stale holds the moves of both that the cache in use has not had.
	stale   layout
	caches  []*blockCache
	station kernel.Station

	// These are indexed by position. positions holds each one's own number.
	times, ends, positions []keyVec
	// These are indexed by machine, for the stage in hand.
	free, last []keyVec
	// rows and columns give each job's place in the bank's links.
	rows, columns []uint32
}

type hybridStage struct {
	// plain says that no machine starts busy or with a job, and there is no setup and no skip.
	plain bool
	// instant says that some job takes no time.
	instant bool
	// width is the number of machines that the jobs can use.
	width int
	price float64
}

func newHybrid(set *kernel.Set, bank *scenario.Bank, m *model.Grid, t *costTerms, work *float64) *hybrid {
	vecs := kernel.Make[uint32]
	e := &hybrid{
		costEvaluator: newCostEvaluator[uint32](set, bank, t), set: set, bank: bank, work: work, resumes: true,
		times: vecs(m.Jobs), ends: vecs(m.Jobs), positions: vecs(m.Jobs), caches: make([]*blockCache, cacheCount(bank)),
	}
	widest := 0
	for k, free := range m.Free {
		stage := hybridStage{plain: m.Setups[k] == nil && slices.Max(free) == 0, width: min(len(free), m.Jobs)}
		for _, r := range m.Running {
			stage.plain = stage.plain && m.Machines[r.Machine].Stage != k
		}
		for j := range m.Jobs {
			stage.plain = stage.plain && !m.Skipped(j, k)
			stage.instant = stage.instant || m.Times(j)[k] == 0
		}
		stage.price = workDispatchCell * float64(1+len(free))
		if stage.plain {
			stage.price = workQueueCell + float64(len(free))
		}
		e.perJob, e.machines = e.perJob+stage.price+workLayCell, e.machines+stage.width
		e.resumes = e.resumes && stage.plain && !stage.instant
		e.stages, widest = append(e.stages, stage), max(widest, len(free))
	}
	if len(t.charges) > 0 {
		e.perJob += workUnpack
	}
	e.free, e.last = vecs(widest), vecs(widest)
	for i := range e.positions {
		e.positions[i] = kernel.Same(uint32(i))
	}
	if bank.Links != nil {
		e.station.Rows, e.station.Columns = vecs(m.Jobs), vecs(m.Jobs)
		for j, row := range bank.Links.Rows {
			e.rows, e.columns = append(e.rows, uint32(row)), append(e.columns, uint32(j*m.Stages))
		}
	}
	return e
}

func (e *hybrid) price(jobs int) float64 {
	return workCall*float64(len(e.stages)) + e.perJob*float64(jobs)
}

func (e *hybrid) placesPrice(jobs, places int) float64 {
	return vectorPlacesPrice(e.price(jobs), places)
}

func (e *hybrid) load(order []int32, keep int) {
	from, to := changed(e.order, order)
	e.order, e.keep = append(e.order[:0], order...), keep
	e.place(order, from, to)
	e.whole.resize(len(order))
	for i := from; i < to; i++ {
		e.whole.set(i, piece{int32(i), order[i], kernel.All}, len(e.stages))
	}
	e.link(e.whole.byJob[from:to])
}

// link notes the rows and columns of the jobs' setups.
func (e *hybrid) link(moves []kernel.Move) {
	if e.rows != nil {
		e.loops.Splat(e.station.Rows, e.rows, moves, 1)
		e.loops.Splat(e.station.Columns, e.columns, moves, 1)
	}
}

func (e *hybrid) run(block int, costs []kernel.Costs) {
	e.simulate(block, costs)
	e.chargeRange(costs, e.ends, 0, len(e.order))
}

func (e *hybrid) runPlaces(first, last int, costs []kernel.Costs) {
	e.pieces, e.keep = appendPieces(e.pieces[:0], e.order, first, last), min(e.keep, first)
	e.lanes.resize(len(e.pieces))
	for i, p := range e.pieces {
		e.lanes.set(i, p, len(e.stages))
	}
	e.link(e.lanes.byJob)
	e.simulate(0, costs)
	e.link(e.whole.byJob[first : last+1])
	e.lanes.resize(0)
	e.chargeRange(costs, e.ends, 0, first)
	e.chargePieces(costs, e.ends, e.pieces)
	e.chargeRange(costs, e.ends, last+1, len(e.order))
}

// simulate runs a block, and leaves the costs ready for the charges on e.ends.
//
// The keys stay in one row, in which each plain stage moves them on by its width. So
// what the stages do to the row's first entries depends on no later job, and is kept.
func (e *hybrid) simulate(block int, costs []kernel.Costs) {
	n, bits, keep := len(e.order), e.bank.Bits&31, 0
	if e.resumes {
		keep = e.keep
	}
	b := e.cacheFor(block, keep)
	copy(b.keys[b.served:], b.arrivals[b.served:n])
	e.station.Spent = keyVec{}
	first, kept := 0, b.free
	for k, stage := range e.stages {
		times, from := e.timesAt(b, k), max(b.served, first)
		*e.work += workCall + stage.price*float64(first+n-from)
		if stage.plain {
			free, pause := e.free[:stage.width], max(keep, first)
			if from < pause {
				e.set.Queue(b.keys[from:pause], times, kept[:stage.width], bits)
			}
			kept = kept[copy(free, kept):]
			e.set.Queue(b.keys[pause:first+n], times, free, bits)
			first += copy(b.keys[first+n:], free)
		} else {
			e.set.Dispatch(e.stationAt(block, k, times), b.keys[first:][:n], bits)
		}
		if !stage.plain || stage.instant {
			e.set.Sort(b.keys[first:][:n])
		}
	}
	b.served = keep
	keys := b.keys[first:][:n]
	span, spent := keys[n-1], e.station.Spent
	for l := range span {
		span[l], spent[l] = span[l]>>bits, spent[l]>>bits
	}
	e.open(costs, block, e.bank.Wide.Releases(block), bits)
	e.close(costs, &span, &spent)
	if len(e.charges) > 0 {
		e.set.Unpack(e.ends, keys, bits)
		*e.work += workUnpack * float64(n)
	}
}

func (e *hybrid) stationAt(block, k int, times []keyVec) *kernel.Station {
	st, free := &e.station, e.bank.Wide.Free[k]
	st.Times, st.Free, st.Last, st.Setups = times, e.free[:len(free)], e.last[:len(free)], nil
	for c, time := range free {
		st.Free[c] = kernel.Same(time)
	}
	if setups := e.bank.Model.Setups[k]; setups != nil {
		st.Setups, st.Pool, st.NeedJob = e.bank.Links.Setups[k:], e.bank.Wide.Pool(block), setups.NeedJob
		first := kernel.Same(uint32(e.bank.Links.FirstRow))
		for c := range st.Last {
			st.Last[c] = first
		}
	}
	for _, r := range e.model.Running {
		machine := e.model.Machines[r.Machine]
		if machine.Stage != k {
			continue
		}
		st.Free[machine.Number] = e.bank.Wide.Releases(block)[r.Job]
		if st.Setups != nil {
			st.Last[machine.Number] = kernel.Same(e.rows[r.Job])
		}
	}
	return st
}
