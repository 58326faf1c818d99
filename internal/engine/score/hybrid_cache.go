package score

import (
	"slices"
	"unsafe"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

// layout fills tables by plan position from those with one entry, or one row of
// stages, for each job.
type layout struct{ byJob, byRow []kernel.Move }

func (l *layout) resize(moves int) {
	more := max(moves-len(l.byJob), 0)
	l.byJob, l.byRow = slices.Grow(l.byJob, more)[:moves], slices.Grow(l.byRow, more)[:moves]
}

func (l *layout) set(i int, p piece, stages int) {
	l.byJob[i] = kernel.Move{To: p.position, From: p.job, Mask: p.mask}
	l.byRow[i] = kernel.Move{To: p.position, From: p.job * int32(stages), Mask: p.mask}
}

// blockCache is one block of a hybrid shop, laid out for the order that it last ran. The
// next order mostly differs in a few positions, and only those are laid out again.
type blockCache struct {
	block int
	order []int32
	// arrivals are the keys at the first stage.
	arrivals []keyVec
	// times is indexed by stage and position. It is nil where the shop is too large to keep them.
	times []keyVec
	// keys is the row in which the stages work.
	keys []keyVec
	// served counts the first keys that have been through all stages.
	served int
	// free holds each stage's machines as those keys left them.
	free []keyVec
}

// cacheBytes is about the most that an engine's caches hold.
const cacheBytes = 4 << 20

func timesBytes(m *model.Model) int { return m.Jobs * m.Stages * int(unsafe.Sizeof(keyVec{})) }

func cacheCount(bank *scenario.Bank) int {
	return min(max(cacheBytes/timesBytes(bank.Model), 1), bank.Blocks)
}

// cacheFor returns a cache with the block laid out for the loaded order, and
// at most keep keys served.
func (e *hybrid) cacheFor(block, keep int) *blockCache {
	m, n, vecs := e.bank.Model, len(e.order), kernel.Make[uint32]
	b := e.caches[block%len(e.caches)]
	if b == nil {
		b = &blockCache{arrivals: e.positions, keys: vecs(m.Jobs + e.machines), free: vecs(e.machines)}
		if e.bank.Wide.Releases(block) != nil {
			b.arrivals = vecs(m.Jobs)
		}
		if timesBytes(m) <= cacheBytes {
			b.times = vecs(m.Jobs * m.Stages)
		}
		e.caches[block%len(e.caches)] = b
	}
	if b.block != block {
		b.block, b.order = block, b.order[:0]
	}
	from, to := changed(b.order, e.order)
	if b.served > min(from, keep) {
		b.served = 0
		clear(b.free)
	}
	// A swap changes only the two ends of its range.
	e.stale.resize(0)
	for i := from; i < to; i++ {
		if i >= len(b.order) || b.order[i] != e.order[i] {
			e.stale.byJob, e.stale.byRow = append(e.stale.byJob, e.whole.byJob[i]), append(e.stale.byRow, e.whole.byRow[i])
		}
	}
	e.stale.byJob, e.stale.byRow = append(e.stale.byJob, e.lanes.byJob...), append(e.stale.byRow, e.lanes.byRow...)
	b.order = append(b.order[:0], e.order...)
	for _, move := range e.lanes.byJob {
		b.order[move.To] = model.NoJob
	}
	if releases := e.bank.Wide.Releases(block); releases != nil {
		e.loops.Merge(b.arrivals, releases, e.stale.byJob, 1)
		e.set.Stamp(b.arrivals[:n])
	}
	return b
}

// timesAt returns a stage's times by position. A run asks once for each stage.
func (e *hybrid) timesAt(b *blockCache, k int) []keyVec {
	n, source := len(e.order), e.bank.Wide.Times(b.block)[k:]
	if b.times == nil {
		e.loops.Merge(e.times, source, e.whole.byRow, 1)
		e.loops.Merge(e.times, source, e.lanes.byRow, 1)
		*e.work += workLayCell * float64(n)
		return e.times[:n]
	}
	times := b.times[k*e.bank.Model.Jobs:][:n]
	e.loops.Merge(times, source, e.stale.byRow, 1)
	*e.work += workLayCell * float64(len(e.stale.byRow))
	return times
}
