package kernel

import (
	"math"
	"testing"
)

func TestNarrowLoopsMatchPortable(t *testing.T) { loopsMatchPortable[uint16](t) }
func TestWideLoopsMatchPortable(t *testing.T)   { loopsMatchPortable[uint32](t) }

func loopsMatchPortable[T Tick](t *testing.T) {
	for name, call := range map[string]func(*trial, *Loops[T]) any{
		"Run": tryRun[T], "Tails": tryTails[T], "Join": tryJoin[T], "Insert": tryInsert[T],
		"Totals": tryTotals[T], "Charge": tryCharge[T], "Merge": tryMerge[T], "Splat": trySplat[T],
	} {
		t.Run(name, func(t *testing.T) {
			sameAsPortable(t, func(tr *trial, set *Set) any { return call(tr, For[T](set)) })
		})
	}
}

// lineCase is a random line and an order of some of its jobs.
type lineCase[T Tick] struct {
	Line[T]
	*trial
	shopJobs int
	jobs     []int32
	top      T
}

const setupRows = 9

func newLineCase[T Tick](tr *trial) *lineCase[T] {
	c := &lineCase[T]{trial: tr, shopJobs: tr.size(1, 12, 20)}
	// Insert takes another path for orders that outgrow the first cache.
	large := tr.IntN(3) == 0
	n := tr.size(0, 13, 60)
	c.Stages = tr.size(1, 8, 200)
	if large {
		c.Stages = 1 + tr.IntN(40)
		n += 640 / c.Stages
	}
	c.jobs = tr.indexes(n, c.shopJobs)
	// The second top takes sums past the sign bit, and the third makes them wrap.
	c.top = oneOf(tr, 3, ^T(0)/T(len(c.jobs)+c.Stages+1), ^T(0))
	c.Times, c.Spent = vecs(tr, c.shopJobs*c.Stages, c.top), vecs(tr, 1, ^T(0))[0]
	if tr.coin() {
		c.Releases = vecs(tr, c.shopJobs, oneOf(tr, c.top, ^T(0)/2))
	}
	if tr.coin() {
		c.Next = vecs(tr, c.shopJobs*c.Stages, c.top)
	}
	if tr.coin() {
		c.Pool = guarded(tr, 100+Lanes-1, func() T { return upTo(tr, c.top) })
		c.Setups = tr.indexes(setupRows+c.Stages-1, 100)
		c.NeedJob = guarded(tr, c.Stages, tr.coin)
	}
	return c
}

func (c *lineCase[T]) links(n int) []int32 {
	if c.Setups == nil {
		return nil
	}
	return c.indexes(n, setupRows)
}

func (c *lineCase[T]) vecs(n int) []Vec[T] { return vecs(c.trial, n, c.top) }

func tryRun[T Tick](tr *trial, loops *Loops[T]) any {
	c := newLineCase[T](tr)
	loops.Run(&c.Line, c.vecs(c.Stages), c.jobs, c.links(len(c.jobs)), c.vecs(len(c.jobs)))
	return c.Line
}

func tryTails[T Tick](tr *trial, loops *Loops[T]) any {
	c := newLineCase[T](tr)
	places := len(c.jobs) + 1
	loops.Tails(&c.Line, c.jobs, c.links(places), c.vecs(places*(c.Stages+1)))
	return c.Line
}

// place calls Join or Insert, and returns the rows of tails before the last.
func (c *lineCase[T]) place(loop joinFunc[T]) []Vec[T] {
	places := len(c.jobs) + 1
	added := &Added{Job: int32(c.IntN(c.shopJobs)), Into: c.links(places), OutOf: c.links(places)}
	tails := c.vecs(places * (c.Stages + 1))
	loop(&c.Line, c.vecs(c.Stages), c.jobs, c.links(places), added, tails, c.vecs(places))
	return tails[:len(c.jobs)*(c.Stages+1)]
}

func tryJoin[T Tick](tr *trial, loops *Loops[T]) any {
	c := newLineCase[T](tr)
	c.place(loops.Join)
	return c.Line
}

func tryInsert[T Tick](tr *trial, loops *Loops[T]) any {
	c := newLineCase[T](tr)
	clear(c.place(loops.Insert)) // scratch
	return c.Line
}

// latest is the largest finish that Totals and Charge may meet.
func latest[T Tick]() T { return T(min(uint32(^T(0)), 1<<24-1)) }

func tryTotals[T Tick](tr *trial, loops *Loops[T]) any {
	n, top := tr.size(0, 13, 300), latest[T]()
	low, high := oneOf(tr, 0, top, upTo(tr, top)), oneOf(tr, ^T(0), upTo(tr, top))
	loops.Totals(guarded(tr, n, tr.Uint64), vecs(tr, n, top), low, high)
	return nil
}

func tryCharge[T Tick](tr *trial, loops *Loops[T]) any {
	rows, top := tr.size(1, 9, 100), oneOf(tr, 3, latest[T]())
	inf := float32(math.Inf(1))
	terms := guarded(tr, tr.size(0, 9, 100), func() Term {
		due := oneOf(tr, float32(upTo(tr, top)), float32(top)*tr.Float32(), float32(top)*tr.Float32(), -7.5, inf)
		return Term{Row: int32(tr.IntN(rows)), Mask: tr.mask(), Due: due, Weight: 0.01 + 9*tr.Float32()}
	})
	costs := guarded(tr, Lanes, func() float32 { return oneOf(tr, 0, -1e9, 100*tr.Float32()) })
	loops.Charge(oneOf(tr, Late, Early, Miss, Worst), (*Costs)(costs), vecs(tr, rows, top), terms)
	return nil
}

// randomMoves returns moves within slices of the returned size.
func randomMoves(tr *trial) (moves []Move, width, size int) {
	width, starts := tr.size(0, 10, 200), tr.size(1, 10, 40)
	return guarded(tr, tr.size(0, 6, 30), func() Move {
		return Move{To: int32(tr.IntN(starts)), From: int32(tr.IntN(starts)), Mask: tr.mask()}
	}), width, starts + width - 1
}

func tryMerge[T Tick](tr *trial, loops *Loops[T]) any {
	moves, width, size := randomMoves(tr)
	loops.Merge(vecs(tr, size, ^T(0)), vecs(tr, size, ^T(0)), moves, width)
	return nil
}

func trySplat[T Tick](tr *trial, loops *Loops[T]) any {
	moves, width, size := randomMoves(tr)
	loops.Splat(vecs(tr, size, ^T(0)), guarded(tr, size, func() T { return T(tr.Uint32()) }), moves, width)
	return nil
}
