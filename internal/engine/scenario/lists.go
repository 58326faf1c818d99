package scenario

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/maths/parallel"
)

// Rows numbers the rows of lanes that the loops for lists read. The operations come first,
// then the jobs' releases, and then each operation's time under each factor that it has.
type Rows struct {
	// Scaled describes the last of those.
	Scaled []Scaled

	model *model.Model
	first int
	// of gives, for each operation with factors, the row for each of its machines.
	of [][]int32
}

// Scaled is an operation's time under one factor.
type Scaled struct {
	Operation int32
	Factor    float64
}

func newRows(m *model.Model) *Rows {
	r := &Rows{model: m, first: len(m.Operations) + m.Jobs, of: make([][]int32, len(m.Operations))}
	for id, op := range m.Operations {
		for i, factor := range op.Factors {
			row := int32(r.Count())
			if earlier := slices.Index(op.Factors, factor); earlier < i {
				row = r.of[id][earlier]
			} else {
				r.Scaled = append(r.Scaled, Scaled{int32(id), factor})
			}
			r.of[id] = append(r.of[id], row)
		}
	}
	return r
}

// Count returns the number of rows.
func (r *Rows) Count() int { return r.first + len(r.Scaled) }

// On returns the row of an operation's time on a machine that may do it.
func (r *Rows) On(operation, machine int32) int32 {
	if r.of[operation] == nil {
		return operation
	}
	return r.of[operation][slices.Index(r.model.Operations[operation].Machines, machine)]
}

// Operation returns the one whose time a row holds, or −1 for a release.
func (r *Rows) Operation(row int32) int32 {
	switch {
	case int(row) >= r.first:
		return r.Scaled[int(row)-r.first].Operation
	case int(row) >= len(r.of):
		return -1
	}
	return row
}

// drawForLists fills a bank for lists.
func (src *Source) drawForLists(bank *Bank, spec Spec) {
	m, rows, b := src.Model, src.Rows(), src.newSampler(spec)
	bank.Scale, bank.Horizon = kernel.Latest/max(spec.ListsUntil, m.Typical()), kernel.Latest
	// Where the fixed times can be whole ticks, their ties are kept.
	if unit := commonUnit(b.fixedTimes(spec.ListsUntil)); unit*bank.Scale >= 1 {
		bank.Scale = math.Floor(unit*bank.Scale) / unit
		bank.Exact = (bank.AtMeans || src.Fixed()) && !m.Uses.Has(noZeroTimes)
	}
	t := &Ticks[uint16]{
		cells: kernel.Make[uint16](bank.Blocks * rows.Count()), width: rows.Count(),
		operations: len(m.Operations), jobs: m.Jobs, released: m.Uses.Has(model.Releases),
	}
	r := rounding[uint16]{scale: bank.Scale, least: 1, limit: kernel.Latest}
	fillUncertain(b, t, r)
	parallel.Each(b.spec.Threads, bank.Blocks, func(_, block int) {
		if !spec.stopped() {
			b.fillTheRest(t.Rows(block), r)
		}
	})
	bank.Narrow, bank.ListSetups, bank.Hours = t, src.tickSetups(bank), map[*model.Hours]*TickHours{}
	for _, c := range m.Machines {
		if c.Hours != nil && bank.Hours[c.Hours] == nil {
			bank.Hours[c.Hours] = bank.tickHours(c.Hours)
		}
	}
}

// TooCoarse says that a bank for lists cannot tell short work from long, as nearly
// all of its ticks go to something else: a far release or start, a long closure or wait, or a forbidden setup.
func (b *Bank) TooCoarse() bool {
	const leastTicks, leastShare = 2, 1.0 / 16
	work, operations := 0.0, 0.0
	for job := range int32(b.Model.Jobs) {
		for _, op := range b.Model.Ahead(job) {
			if time := b.Model.Operations[op].Shortest(); time > 0 {
				work, operations = work+time, operations+1
			}
		}
	}
	return work*b.Scale < min(leastTicks*operations, leastShare*kernel.Latest)
}

// noZeroTimes holds the features under which every operation takes a tick at least.
// The lanes cannot say when work of no length is done on a closed machine, or in a circle of lists.
const noZeroTimes = model.MachineHours | model.BackFlow

// fixedTimes returns those above 0, and the moments up to a time at which a machine opens or closes.
func (b *sampler) fixedTimes(until float64) []float64 {
	m := b.src.Model
	times := []float64{m.Origin}
	for cell, mean := range b.src.means {
		if !b.isUncertain[cell] {
			times = append(times, mean)
		}
	}
	for _, scaled := range b.src.Rows().Scaled {
		if !b.isUncertain[scaled.Operation] {
			times = append(times, b.src.means[scaled.Operation]*scaled.Factor)
		}
	}
	for _, l := range b.src.fixedLevels().list {
		if b.spec.Blocks == 0 || b.src.setupLaws[l.stage].IsFixed() {
			times = append(times, l.mean)
		}
	}
	for _, c := range m.Machines {
		times = append(times, c.Free)
		for i := 0; c.Hours != nil && i < len(c.Hours.Closed) && c.Hours.Closed[i].From < until; i++ {
			times = append(times, c.Hours.Closed[i].From, c.Hours.Closed[i].To)
		}
	}
	return slices.DeleteFunc(times, func(time float64) bool { return time == 0 || time > until })
}

// fillTheRest fills the rows of a block that are fixed, or scaled.
func (b *sampler) fillTheRest(block []kernel.Vec[uint16], r rounding[uint16]) {
	least := uint16(0)
	if b.src.Model.Uses.Has(noZeroTimes) {
		least = 1
	}
	for cell, mean := range b.src.means {
		if b.isUncertain[cell] {
			continue
		}
		if block[cell] = kernel.Same(r.one(mean)); mean == 0 && b.src.isWork(int32(cell)) {
			block[cell] = kernel.Same(least)
		}
	}
	for i, scaled := range b.src.Rows().Scaled {
		row := &block[len(b.src.means)+i]
		if !b.isUncertain[scaled.Operation] {
			*row = kernel.Same(max(r.one(b.src.means[scaled.Operation]*scaled.Factor), least))
			continue
		}
		for lane, time := range &block[scaled.Operation] {
			row[lane] = max(toTick(float64(float64(time)*scaled.Factor)), 1)
		}
	}
}

// Tick returns a time in the ticks of a bank for lists.
func (b *Bank) Tick(time float64) uint16 { return toTick(float64(time * b.Scale)) }

// toTick rounds a time to the nearest tick.
func toTick(ticks float64) uint16 {
	if ticks > kernel.Latest {
		return kernel.Latest
	}
	return uint16(int32(ticks + 0.5))
}

// TickHours holds model.Hours.Working and Finish as tables.
type TickHours struct{ Working, Finish [math.MaxUint16 + 1]uint16 }

func (b *Bank) tickHours(h *model.Hours) *TickHours {
	t, closed, working := new(TickHours), h.Closed, 0
	for tick := range uint16(kernel.Latest) {
		for len(closed) > 0 && b.Tick(closed[0].To) <= tick {
			closed = closed[1:]
		}
		if len(closed) == 0 || tick < b.Tick(closed[0].From) {
			working++
			t.Finish[working] = tick + 1
		}
		t.Working[tick+1] = uint16(working)
	}
	for working++; working < len(t.Finish); working++ {
		t.Finish[working] = kernel.Latest
	}
	return t
}
