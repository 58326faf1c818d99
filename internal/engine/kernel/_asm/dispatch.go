package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// station emits Dispatch, either with setups or without.
type station struct {
	positions
	setups          bool
	key             reg.Register
	free, last, end reg.Register // end is the size of Free in bytes
}

// visit is one part of a Vec of keys at a station.
type visit struct {
	station
	p       int
	arrival reg.VecPhysical
	visits  choice
	// Of the best machine so far: when it is free, its offset in Free, its entry in Setups.
	ready, machine, entry reg.VecPhysical
}

func (t *target) dispatch() {
	t.function("dispatch", "st *Station, keys []Vec[$T], bits int", func() {
		s := station{positions: t.positions(), free: fieldBase("st", "Free"), last: fieldBase("st", "Last")}
		s.end = scale(Load(field("st", "Free").Len(), GP64()), t.vecBytes())
		key, end := t.keyRange()
		s.key = key
		serve := func(setups bool) {
			s.setups = setups
			t.while(below(key, end), func() {
				t.eachPart(s.serve)
				ADDQ(U32(t.vecBytes()), key)
			})
		}
		t.either(present("st", "Setups"), func() { serve(true) }, func() { serve(false) })
	})
}

// read returns this job's entries in one of the station's tables.
func (v visit) read(table string) reg.VecPhysical {
	r := v.register()
	v.lookup(at(v.key), v.p, fieldBase("st", table), r)
	return r
}

func (s station) serve(p int) {
	v, key := visit{station: s, p: p}, s.part(at(s.key), p)
	time := v.read("Times")
	v.arrival, v.ready, v.machine, v.visits = s.register(), s.register(), s.register(), s.choice()
	s.andNot(key, s.mask, v.arrival)
	s.scope(func() {
		skip := s.constant(^uint32(0))
		if s.avx512 {
			const notEqual = U8(4)
			VPCMPUD(notEqual, skip, time, v.visits)
		} else {
			s.xor(skip, s.equal(skip, time), v.visits)
		}
	})
	if s.setups {
		v.entry = s.register()
	}
	s.scope(v.choose)

	var row reg.VecPhysical
	if s.setups {
		s.scope(v.setUp)
		row = v.read("Rows")
	}
	s.cell(v.ready, v.arrival, time)
	s.and(key, s.mask, time)
	s.or(v.ready, time, time)
	s.storeWhere(v.visits, time, key)

	c := zeroed()
	s.upTo(c, s.vecBytes(), s.end, func() {
		here := s.andChoice(v.visits, s.equal(s.dwords(c), v.machine))
		s.storeWhere(here, v.ready, s.part(indexed(s.free, c), p))
		if s.setups {
			s.storeWhere(here, row, s.part(indexed(s.last, c), p))
		}
	})
}

func (v visit) choose() {
	var column reg.VecPhysical
	c := zeroed()
	entryOf := func(to reg.VecPhysical) {
		v.scope(func() {
			index := v.register()
			v.add(v.part(indexed(v.last, c), v.p), column, index)
			v.gather(v.visits, fieldBase("st", "Setups"), index, to)
		})
	}
	if v.setups {
		column = v.read("Columns")
		entryOf(v.entry)
	}
	v.move(v.part(at(v.free), v.p), v.ready)
	v.clear(v.machine)
	ADDQ(U32(v.vecBytes()), c)
	v.while(below(c, v.end), func() {
		free := v.fetch(v.part(indexed(v.free, c), v.p))
		keep := v.atMost(v.ready, free)
		if v.setups {
			entry := v.register()
			entryOf(entry)
			v.scope(func() {
				later := v.register()
				v.max(v.ready, free, later)
				idle := v.atMost(later, v.arrival)
				v.scope(func() { v.orChoice(v.andChoice(idle, v.lessSigned(v.entry, entry)), keep) })
				shorter := v.andChoice(v.lessSigned(entry, v.entry), idle)
				v.copyChoice(v.unless(keep, shorter), keep)
			})
			v.blend(keep, v.entry, entry, v.entry)
		}
		v.blend(keep, v.ready, free, v.ready)
		v.blend(keep, v.machine, v.dwords(c), v.machine)
		ADDQ(U32(v.vecBytes()), c)
	})
}

// setUp adds the setup to ready and to Spent.
func (v visit) setUp() {
	setup, spent := v.register(), v.register()
	v.add(v.part(table("lanes", func(lane int) U32 { return U32(lane) }), v.p), v.entry, v.entry)
	v.gather(v.visits, fieldBase("st", "Pool"), v.entry, setup)
	v.when(flag(address(field("st", "NeedJob"))), func() { v.max(v.arrival, v.ready, v.ready) })
	v.add(setup, v.ready, v.ready)
	total := v.part(address(field("st", "Spent").Index(0)), v.p)
	v.add(total, setup, spent)
	v.move(spent, total)
}
