package score

import (
	"slices"

	"github.com/flowcast/flowcast/internal/kernel"
	"github.com/flowcast/flowcast/internal/scenario"
)

type keyVec = kernel.Vec[uint32]

// hybrid is the engine for shops with parallel machines or skipped stages.
type hybrid struct {
	till[uint32]
	set    *kernel.Set
	bank   *scenario.Bank
	work   *float64
	stages []hybridStage
	perJob float64

	order []int32
	// byJob and byRow lay out tables with one entry, or one row of stages, for
	// each job by plan position.
	byJob, byRow []kernel.Move
	pieces       []piece
	station      kernel.Station

	keys, times, ends, free, last, positions []keyVec
	rows, columns                            []uint32
}

type hybridStage struct {
	// plain says that no machine starts busy or with a job, and there is no setup and no skip.
	plain bool
	// instant says that some job takes no time.
	instant bool
}

func newHybrid(set *kernel.Set, bank *scenario.Bank, t *tariff, work *float64) *hybrid {
	m := bank.Model
	vecs := kernel.Make[uint32]
	e := &hybrid{
		till: newTill[uint32](set, bank, t), set: set, bank: bank, work: work,
		keys: vecs(m.Jobs), times: vecs(m.Jobs), ends: vecs(m.Jobs), positions: vecs(m.Jobs),
	}
	widest := 0
	for k, free := range m.Free {
		stage := hybridStage{plain: m.Setups[k] == nil && slices.Max(free) == 0}
		for _, r := range m.Running {
			stage.plain = stage.plain && r.Stage != k
		}
		for j := range m.Jobs {
			stage.plain = stage.plain && !m.Skipped(j, k)
			stage.instant = stage.instant || m.Means.Times[j*m.Stages+k] == 0
		}
		if stage.plain {
			e.perJob += workQueueCell + float64(len(free))
		} else {
			e.perJob += workDispatchCell * float64(1+len(free))
		}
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

func (e *hybrid) load(order []int32, _ int) {
	from, to := changed(e.order, order)
	e.order = append(e.order[:0], order...)
	e.place(order, from, to)
	e.lay(0, -1)
}

// lay sets the moves for the loaded order, with e.pieces at positions first to last.
func (e *hybrid) lay(first, last int) {
	e.byJob, e.byRow = e.byJob[:0], e.byRow[:0]
	add := func(p piece) {
		e.byJob = append(e.byJob, kernel.Move{To: p.position, From: p.job, Mask: p.mask})
		e.byRow = append(e.byRow, kernel.Move{To: p.position, From: p.job * int32(len(e.stages)), Mask: p.mask})
	}
	for i, job := range e.order {
		if i < first || i > last {
			add(piece{int32(i), job, kernel.All})
		}
	}
	if first <= last {
		for _, p := range e.pieces {
			add(p)
		}
	}
	if e.rows != nil {
		e.loops.Splat(e.station.Rows, e.rows, e.byJob, 1)
		e.loops.Splat(e.station.Columns, e.columns, e.byJob, 1)
	}
}

func (e *hybrid) run(block int, costs []kernel.Costs) {
	e.simulate(block, costs)
	e.chargeRange(costs, e.ends, 0, len(e.order))
}

func (e *hybrid) spread(first, last int, costs []kernel.Costs) {
	e.pieces = appendPieces(e.pieces[:0], e.order, first, last)
	e.lay(first, last)
	e.simulate(0, costs)
	e.chargeRange(costs, e.ends, 0, first)
	e.chargePieces(costs, e.ends, e.pieces)
	e.chargeRange(costs, e.ends, last+1, len(e.order))
}

// simulate runs a block, and leaves the costs ready for the charges on e.ends.
func (e *hybrid) simulate(block int, costs []kernel.Costs) {
	ticks, bits, keys := e.bank.Wide, e.bank.Bits&31, e.keys[:len(e.order)]
	releases, times := ticks.Releases(block), ticks.Times(block)
	if releases == nil {
		copy(keys, e.positions)
	} else {
		e.loops.Merge(keys, releases, e.byJob, 1)
		e.set.Stamp(keys)
	}
	e.station.Spent = keyVec{}
	for k, stage := range e.stages {
		e.loops.Merge(e.times, times[k:], e.byRow, 1)
		if stage.plain {
			e.set.Queue(keys, e.times[:len(keys)], e.free[:min(len(ticks.Free[k]), len(keys))], bits)
		} else {
			e.set.Dispatch(e.stationAt(block, k), keys, bits)
		}
		if !stage.plain || stage.instant {
			e.set.Sort(keys)
		}
	}
	span, spent := keys[len(keys)-1], e.station.Spent
	for l := range span {
		span[l], spent[l] = span[l]>>bits, spent[l]>>bits
	}
	e.open(costs, block, releases, bits)
	e.close(costs, &span, &spent)
	if len(e.charges) > 0 {
		e.set.Unpack(e.ends, keys, bits)
	}
	*e.work += e.price(len(keys))
}

func (e *hybrid) stationAt(block, k int) *kernel.Station {
	st, free := &e.station, e.bank.Wide.Free[k]
	st.Times, st.Free, st.Last, st.Setups = e.times[:len(e.order)], e.free[:len(free)], e.last[:len(free)], nil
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
	for _, r := range e.running {
		if r.Stage != k {
			continue
		}
		if st.Free[r.Machine] = e.bank.Wide.Releases(block)[r.Job]; st.Setups != nil {
			st.Last[r.Machine] = kernel.Same(e.rows[r.Job])
		}
	}
	return st
}
