package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of kernel.Entry.
const entryBytes, entryRow, entryHold = 16, 4, 8

// list holds the registers that every loop over a kernel.List needs. These loops are for AVX2 and 16-bit lanes.
type list struct {
	*target
	operations, count, entries, times, ready reg.Register
	latest                                   reg.VecPhysical
}

func (t *target) listFunction(name string, body func(l list)) {
	t.function(name, "l *List", func() {
		body(list{
			target: t, operations: fieldBase("l", "Operations"), count: Load(field("l", "Operations").Len(), GP64()),
			entries: fieldBase("l", "Entries"), times: fieldBase("l", "Times"), ready: fieldBase("l", "Ready"),
			latest: t.constant(0xfffefffe),
		})
	})
}

// item is the addresses of one place in a list.
type item struct{ entry, time, ready Mem }

func (l list) item(place reg.Register) item {
	op := scale(int32At(l.operations, place, 0), entryBytes)
	job, entry := GP64(), indexed(l.entries, op)
	MOVLQSX(entry, job)
	return item{entry, Mem{Base: l.times, Index: op, Scale: uint8(l.vecBytes() / entryBytes)}, indexed(l.ready, scale(job, l.vecBytes()))}
}

// arrival writes part p of when an item's job counts as having arrived.
func (l list) arrival(it item, p int, to reg.VecPhysical) {
	VPBROADCASTD(it.entry.Offset(entryHold), to)
	l.max(l.part(it.ready, p), to, to)
}

// addTime adds a time, and stops at Latest.
func (l list) addTime(time Op, to reg.VecPhysical) {
	VPADDUSW(time, to, to)
	l.min(l.latest, to, to)
}

// eachWidth emits body for each number of machines that fits the registers, and once for any more.
func (l list) eachWidth(most int, body func(machines)) {
	free, width, end := fieldBase("l", "Free"), Load(field("l", "Free").Len(), GP64()), l.label("end")
	for w := 1; w <= most; w++ {
		l.when(is(width, w), func() {
			body(newHeld(l.target, func() reg.Register { return free }, w))
			JMP(LabelRef(end))
		})
	}
	l.scope(func() { body(newStored(l.target, free, width)) })
	Label(end)
}

func (t *target) strict() {
	t.listFunction("strict", func(l list) {
		l.eachWidth(6, func(free machines) {
			place := zeroed()
			l.upTo(place, 1, l.count, func() {
				it := l.item(place)
				free.replace(func(p int, end reg.VecPhysical) {
					l.arrival(it, p, end)
					l.max(free.first(p), end, end)
					l.addTime(l.part(it.time, p), end)
					l.move(end, l.part(it.ready, p))
				})
			})
		})
	})
}

func (t *target) changeovers() {
	t.listFunction("changeovers", func(l list) {
		setups, pool, row, needs := fieldBase("l", "Setups"), fieldBase("l", "Pool"), GP64(), GP64()
		MOVLQSX(at(fieldBase("l", "Last")), row)
		MOVBQZX(address(field("l", "NeedJob")), needs)
		NEGQ(needs)
		free, spent, needJob, place := l.vec(), l.vec(), l.dwords(needs), zeroed()
		l.load(at(fieldBase("l", "Free")), free)
		l.clear(spent...)
		l.upTo(place, 1, l.count, func() {
			it := l.item(place)
			ADDQ(int32At(l.operations, place, 0), row)
			setup := Mem{Base: pool, Index: int32At(setups, row, 0), Scale: 2}
			MOVLQSX(it.entry.Offset(entryRow), row)
			l.eachPart(func(p int) {
				arrival, awaited := l.register(), l.register()
				l.arrival(it, p, arrival)
				l.and(needJob, arrival, awaited)
				l.max(awaited, free[p], free[p])
				VPADDUSW(l.part(setup, p), free[p], free[p])
				l.addTime(l.part(setup, p), spent[p])
				l.max(arrival, free[p], free[p])
				l.addTime(l.part(it.time, p), free[p])
				l.move(free[p], l.part(it.ready, p))
			})
		})
		l.store(spent, at(fieldBase("l", "Spent")))
	})
}

// sweeps serves a list by priority, or by arrival, without a gather. It passes down the list again and
// again. At each place, a lane serves the job if that is its next: it starts before any job that the
// lane has passed over arrives, and no later than any job further down could. A pass ends when every
// lane must go back for a job that it passed over.
//
// Scratch holds two vectors for each place: the arrival, with all bits set once the job
// is served, and the least of those from that place on.
func (t *target) sweeps(name string, byPriority bool) {
	t.listFunction(name, func(l list) {
		scratch, pair := fieldBase("l", "Scratch"), 2*l.vecBytes()
		cellAt := func(place reg.Register) reg.Register {
			cell := scale(plus(place, 0), pair)
			ADDQ(scratch, cell)
			return cell
		}
		arrivalIn := func(cell reg.Register, p int) Mem { return l.part(at(cell), p) }
		soonestIn := func(cell reg.Register, p int) Mem { return l.part(at(cell).Offset(l.vecBytes()), p) }
		ones := l.register()
		VPCMPEQW(ones, ones, ones)

		l.scope(func() {
			place, cell, soonest := plus(l.count, 0), cellAt(l.count), l.vec()
			l.eachPart(func(p int) {
				l.move(ones, soonest[p])
				l.move(ones, soonestIn(cell, p))
			})
			l.while(atLeast(place, 1), func() {
				DECQ(place)
				SUBQ(U32(pair), cell)
				it := l.item(place)
				l.eachPart(func(p int) {
					arrival := l.register()
					l.arrival(it, p, arrival)
					l.move(arrival, arrivalIn(cell, p))
					l.min(arrival, soonest[p], soonest[p])
					l.move(soonest[p], soonestIn(cell, p))
				})
			})
		})

		l.eachWidth(3, func(free machines) {
			// now returns a time as the rule sees it: under priority, all jobs that wait for a machine are equally early.
			now := func(time Op, p int, to reg.VecPhysical) {
				l.move(time, to)
				if byPriority {
					l.max(free.first(p), to, to)
				}
			}
			first, top := zeroed(), cellAt(zeroed())
			l.while(below(first, l.count), func() {
				// limit is just before the first arrival among the jobs that have been passed over.
				place, cell, limit, turn := plus(first, 0), plus(top, 0), l.vec(), l.label("turn")
				l.eachPart(func(p int) { l.move(l.latest, limit[p]) })
				l.upTo(place, 1, l.count, func() {
					it := l.item(place)
					l.scope(func() {
						free.replace(func(p int, end reg.VecPhysical) {
							l.scope(func() {
								served, arrival := l.register(), l.register()
								now(arrivalIn(cell, p), p, end)
								now(soonestIn(cell, p).Offset(pair), p, served)
								l.min(end, served, served)
								l.min(limit[p], served, served)
								VPCMPEQW(end, served, served)
								l.or(arrivalIn(cell, p), served, arrival)
								l.move(arrival, arrivalIn(cell, p))
								// An arrival that is passed over is above 0, unless the lane's limit is already out of reach.
								VPADDW(ones, arrival, arrival)
								l.min(arrival, limit[p], limit[p])
								if !byPriority {
									l.max(free.first(p), end, end)
								}
								l.addTime(l.part(it.time, p), end)
								l.and(served, end, end)
								l.max(l.part(it.ready, p), end, arrival)
								l.move(arrival, l.part(it.ready, p))
								// Where the job is not served, the first machine goes back as it was.
								l.max(free.first(p), end, end)
							})
						})
					})
					ADDQ(U32(pair), cell)
					goesOn := l.vec()
					l.eachPart(func(p int) {
						soonest := l.register()
						now(soonestIn(cell, p), p, soonest)
						l.min(limit[p], soonest, goesOn[p])
						VPCMPEQW(soonest, goesOn[p], goesOn[p])
					})
					l.or(goesOn[0], goesOn[1], goesOn[0])
					VPTEST(goesOn[0], goesOn[0])
					JEQ(LabelRef(turn))
				})
				Label(turn)
				soonest := limit
				l.eachPart(func(p int) { l.move(soonestIn(cell, p), soonest[p]) })
				l.while(below(top, cell), func() {
					SUBQ(U32(pair), cell)
					l.eachPart(func(p int) {
						l.min(arrivalIn(cell, p), soonest[p], soonest[p])
						l.move(soonest[p], soonestIn(cell, p))
					})
				})
				allServed := func(otherwise LabelRef) {
					l.move(arrivalIn(top, 0), soonest[0])
					l.and(arrivalIn(top, 1), soonest[0], soonest[0])
					VPTEST(ones, soonest[0])
					JCC(otherwise)
				}
				l.while(both(below(first, l.count), allServed), func() {
					INCQ(first)
					ADDQ(U32(pair), top)
				})
			})
		})
	})
}
