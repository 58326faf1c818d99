package score

import (
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

// laneLine is a short line whose lanes hold different jobs.
type laneLine[T kernel.Tick] struct {
	kernel.Line[T]
	setups      []kernel.Vec[T]
	jobs, links []int32
	pieces      []piece
	moves       []kernel.Move
}

// laneRows is the positions in which the lanes of runPlaces differ, and the one
// after them, whose setup does.
const laneRows = kernel.Lanes + 1

func (e *line[T]) newLaneLine() *laneLine[T] {
	m := e.view.Stages
	l := &laneLine[T]{Line: kernel.Line[T]{Stages: m, Times: kernel.Make[T](laneRows * m), NeedJob: e.view.NeedJob}}
	for row := range int32(laneRows) {
		l.jobs, l.links = append(l.jobs, row), append(l.links, row*int32(m))
	}
	if e.view.Releases != nil {
		l.Releases = kernel.Make[T](laneRows)
	}
	if e.links != nil {
		l.setups = kernel.Make[T](laneRows * m)
		l.Pool = kernel.Flat(l.setups)
		for i := range l.setups {
			l.Setups = append(l.Setups, int32(i*kernel.Lanes))
		}
	}
	return l
}

// runPlaces needs the order to be loaded with its first jobs kept.
func (e *line[T]) runPlaces(first, last int, costs []kernel.Costs) {
	e.resume(0, costs)
	if e.lanes == nil {
		e.lanes = e.newLaneLine()
	}
	l, m, end := e.lanes, e.view.Stages, min(last+2, len(e.order))
	l.pieces = appendPieces(l.pieces[:0], e.order, first, last)
	if end > last+1 {
		l.pieces = append(l.pieces, piece{int32(last + 1), e.order[last+1], kernel.All})
	}
	e.loops.Merge(l.Times, e.view.Times, l.rowMoves(first, m), m)
	if l.Releases != nil {
		e.loops.Merge(l.Releases, e.view.Releases, l.rowMoves(first, 1), 1)
	}
	if l.Setups != nil {
		e.loops.Splat(l.setups, e.ticks.Setups(), l.linkMoves(e.bank.Links, before(e.order, first), first), m)
	}
	l.Spent = e.view.Spent
	e.loops.Run(&l.Line, e.free, l.jobs[:end-first], l.links, e.ends[first:end])
	e.view.Spent = l.Spent
	e.chargePieces(costs, e.ends, l.pieces)
	*e.work += workPlacesFactor * e.price(end-first)
	e.pass(end, len(e.order), costs)
	e.close(costs, &e.free[m-1], &e.view.Spent)
}

func (l *laneLine[T]) rowMoves(first, width int) []kernel.Move {
	l.moves = l.moves[:0]
	for _, p := range l.pieces {
		l.moves = append(l.moves, kernel.Move{To: (p.position - int32(first)) * int32(width), From: p.job * int32(width), Mask: p.mask})
	}
	return l.moves
}

// linkMoves gives each lane the setups between its own neighbours.
func (l *laneLine[T]) linkMoves(links *scenario.Links, lead int32, first int) []kernel.Move {
	l.moves = l.moves[:0]
	for i, p := range l.pieces {
		to := (p.position - int32(first)) * int32(l.Stages)
		if to == 0 {
			l.moves = append(l.moves, kernel.Move{From: links.Link(lead, p.job), Mask: p.mask})
		}
		// A position has at most three pieces.
		for _, q := range l.pieces[max(0, i-5):i] {
			if q.position == p.position-1 && q.mask&p.mask != 0 {
				l.moves = append(l.moves, kernel.Move{To: to, From: links.Link(q.job, p.job), Mask: q.mask & p.mask})
			}
		}
	}
	return l.moves
}
