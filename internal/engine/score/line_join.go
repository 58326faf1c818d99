package score

import (
	"math"
	"slices"
	"unsafe"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/objective"
)

// joiner is an engine that gives the makespan at all places of a move at once,
// from heads and tails (Taillard 1990). Both methods add to values.
type joiner interface {
	join(p *part, m Move, weights, values []float64)
	joinFixed(p *part, m Move, weights, values []float64)
	joins() bool
	newSweeper(work float64) sweeper
}

func (p *part) joiner() joiner {
	if j, ok := p.engine.(joiner); ok && j.joins() {
		return j
	}
	return nil
}

// joinBuffers holds what a line keeps from one insertion by heads and tails to the next.
type joinBuffers[T kernel.Tick] struct {
	inserted kernel.Added
	tails    []kernel.Vec[T]
	// spans holds the makespans by block and place, and sums their totals by place.
	spans []kernel.Vec[T]
	sums  []uint64
	// places lists those whose statistics are worked out.
	places []int
	// backwards says that the last insertion took the blocks from the last to the first.
	backwards bool
}

// joins says that the makespan is the only measure, and that no setup waits for its job.
func (e *line[T]) joins() bool {
	return len(e.unit) == 1 && len(e.totals[measure.LastFinish]) == 1 && len(e.charges) == 0 &&
		!slices.Contains(e.view.NeedJob, true)
}

// prepareInsertion loads a move, and makes room for the spans of so many blocks.
func (e *line[T]) prepareInsertion(m Move, blocks int) {
	e.load(m.Order, m.From)
	j, places := &e.joinBuffers, m.To-m.From+1
	j.inserted.Job, j.inserted.Into, j.inserted.OutOf = m.Job, j.inserted.Into[:0], j.inserted.OutOf[:0]
	for i, links := m.From, e.bank.Links; links != nil && i <= m.To; i++ {
		out := links.End
		if i < len(m.Order) {
			out = links.Link(m.Job, m.Order[i])
		}
		j.inserted.Into = append(j.inserted.Into, links.Link(before(m.Order, i), m.Job))
		j.inserted.OutOf = append(j.inserted.OutOf, out)
	}
	width, rest := e.view.Stages+1, len(m.Order)-m.From
	j.tails, j.spans = grow(j.tails, (rest+1)*width), grow(j.spans, places*blocks)
	clear(j.tails[rest*width:][:width])
	j.sums = append(j.sums[:0], make([]uint64, places)...)
}

func grow[T kernel.Tick](vecs []kernel.Vec[T], count int) []kernel.Vec[T] {
	if len(vecs) < count {
		return kernel.Make[T](count + count/4)
	}
	return vecs
}

// joinBlock writes the makespans of one block to spans.
func (e *line[T]) joinBlock(p *part, m Move, block int, spans []kernel.Vec[T]) {
	e.resume(block, p.block)
	links := e.linksFrom(m.From)
	if m.To == len(m.Order) {
		e.loops.Insert(&e.view, e.free, m.Order[m.From:], links, &e.joinBuffers.inserted, e.joinBuffers.tails, spans)
	} else {
		e.loops.Tails(&e.view, m.Order[m.From:], links, e.joinBuffers.tails)
		e.loops.Join(&e.view, e.free, m.Order[m.From:m.To], links, &e.joinBuffers.inserted, e.joinBuffers.tails, spans)
	}
	*e.work += e.price(len(m.Order)-m.From) + (workJoinFactor-1)*e.price(m.To-m.From)
}

func (e *line[T]) joinFixed(p *part, m Move, weights, values []float64) {
	e.prepareInsertion(m, 1)
	e.joinBlock(p, m, 0, e.joinBuffers.spans)
	for _, a := range p.aims {
		for i := range values {
			values[i] += weights[a.index] * p.fixedValue(a, float32(e.joinBuffers.spans[i][0]))
		}
	}
}

// processorCacheBytes is about the most times that stay in the processor's caches from one
// move to the next. Fetching those early only costs.
const processorCacheBytes = 6 << 20

func (e *line[T]) join(p *part, m Move, weights, values []float64) {
	j, places, a := &e.joinBuffers, len(values), p.aims[0]
	onlyMean := len(p.aims) == 1 && a.Statistic == objective.StatMean
	stride := places
	if onlyMean {
		stride = 0
	}
	e.prepareInsertion(m, 1+min(stride, 1)*p.blocks)
	// The blocks that the last move ended on are still in the cache. The sums are
	// whole numbers, so the direction changes no result.
	b, step := 0, 1
	j.backwards = !j.backwards
	if j.backwards {
		b, step = p.blocks-1, -1
	}
	far := p.blocks*p.jobs*e.view.Stages*int(unsafe.Sizeof(kernel.Vec[T]{})) > processorCacheBytes
	for left := p.blocks; left > 0; b, left = b+step, left-1 {
		e.view.Next = nil
		if far && left > 1 {
			e.view.Next = e.ticks.Times(p.first + b + step)
		}
		spans := j.spans[b*stride:][:places]
		e.joinBlock(p, m, p.first+b, spans)
		e.loops.Totals(j.sums, spans, 0, ^T(0))
	}
	if onlyMean {
		unit := weights[a.index] * e.unit[0] / float64(p.blocks*kernel.Lanes)
		for i, sum := range j.sums {
			values[i] += unit * float64(sum)
		}
		return
	}
	j.places = j.places[:0]
	for i := range places {
		j.places = append(j.places, i)
	}
	if len(p.aims) == 1 && a.Statistic != objective.StatSD {
		e.shortlist(p, m, values)
	}
	for _, i := range j.places {
		values[i] += p.goal(weights, e.column(p, i, places))
	}
}

// column gathers the makespans of one place.
func (e *line[T]) column(p *part, i, places int) orderCosts {
	p.own[0] = append(p.own[0][:0], make([]kernel.Costs, p.blocks)...)
	costs := p.own[0]
	for b := range costs {
		e.loops.Charge(kernel.Late, &costs[b], e.joinBuffers.spans[b*places+i:], firstRow)
	}
	*e.work += workMean * float64(p.blocks)
	return p.own
}

// shortlist spares ranking the runs at every place. It holds each makespan to the
// band of ranks that counts at one good place; the mean of what is left moves as
// the percentile or cvar does, to first order. Only the best by that stay in.
func (e *line[T]) shortlist(p *part, m Move, values []float64) {
	const stay = 2
	j, places := &e.joinBuffers, len(values)
	good := m.Home - m.From
	if m.Home < 0 {
		good = slices.Index(j.sums, slices.Min(j.sums))
	}
	low, high := p.band(p.aims[0].Objective, p.blocks*kernel.Lanes)
	band := p.between(e.column(p, good, places)[0], low, high)
	floor, ceiling := T(band[0]), max(T(band[len(band)-1]), T(band[0])+1)
	if p.aims[0].Statistic == objective.StatCVaR {
		ceiling = ^T(0)
	}
	clear(j.sums)
	for b := range p.blocks {
		e.loops.Totals(j.sums, j.spans[b*places:][:places], floor, ceiling)
	}
	*e.work += workCharge * float64(places*p.blocks)
	j.places, j.sums[good] = append(j.places[:0], good), math.MaxUint64
	for range min(stay, places-1) {
		best := slices.Index(j.sums, slices.Min(j.sums))
		j.places, j.sums[best] = append(j.places, best), math.MaxUint64
	}
	for i, sum := range j.sums {
		if sum != math.MaxUint64 {
			values[i] = math.Inf(1)
		}
	}
}
