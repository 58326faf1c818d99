package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// machines is the sorted list of a stage's machines.
type machines interface {
	// first returns part p of the key of the machine that is free first.
	first(p int) Op
	// replace drops the first machine and sorts in the key whose parts finish writes.
	replace(finish func(p int, key reg.VecPhysical))
	// flush leaves the list in the parameter free.
	flush()
}

func (t *target) queue() {
	t.function("queue", "keys, times, free []Vec[$T], bits int", func() {
		ps, time, end := t.positions(), t.register(), t.label("end")
		for width := 1; width <= pick(t.avx512, 8, 3); width++ {
			t.when(is(length("free"), width), func() {
				ps.serve(newHeld(t, width), time)
				JMP(LabelRef(end))
			})
		}
		t.when(atLeast(length("free"), 1), func() { ps.serve(newStored(t), time) })
		Label(end)
	})
}

// rowsAhead is how far ahead of the queue the times are prefetched.
const rowsAhead = 16

func (ps positions) serve(list machines, time reg.VecPhysical) {
	key, end := ps.keyRange()
	// The keys are mostly those of the last positions.
	times, ahead := base("times"), plus(Load(Param("times").Len(), GP64()), rowsAhead)
	SUBQ(Load(Param("keys").Len(), GP64()), ahead)
	ADDQ(times, scale(ahead, ps.vecBytes()))

	step := func(timeOf func(p int) Op) {
		list.replace(func(p int, finish reg.VecPhysical) {
			arrival, takes := ps.part(at(key), p), timeOf(p)
			ps.move(arrival, finish)
			ps.max(list.first(p), finish, finish)
			ps.andNot(finish, ps.mask, finish)
			ps.add(takes, finish, finish)
			ps.and(arrival, ps.mask, time)
			ps.or(time, finish, finish)
			ps.copy(list.first(p), arrival)
		})
		ps.prefetch(at(ahead))
		for _, r := range []reg.Register{key, ahead} {
			ADDQ(U32(ps.vecBytes()), r)
		}
	}
	// Until jobs have overtaken, as at the first stage, all lanes read one row.
	ps.while(both(below(key, end), ps.uniform(at(key), time)), func() {
		row := ps.firstRow(at(key), times)
		step(func(p int) Op { return ps.part(row, p) })
	})
	ps.while(below(key, end), func() {
		step(func(p int) Op {
			ps.lookup(at(key), p, times, time)
			return time
		})
	})
	list.flush()
}

// held is a list in registers.
type held struct {
	*target
	list []vec
}

func newHeld(t *target, width int) held {
	h := held{t, t.vecs(width)}
	free := base("free")
	for c, v := range h.list {
		t.load(at(free).Offset(c*t.vecBytes()), v)
	}
	return h
}

func (h held) first(p int) Op { return h.list[0][p] }

func (h held) replace(finish func(p int, key reg.VecPhysical)) {
	h.eachPart(func(p int) {
		key, last := h.register(), len(h.list)-1
		finish(p, key)
		for c := range last {
			h.min(h.list[c+1][p], key, h.list[c][p])
			h.max(h.list[c+1][p], key, key)
		}
		h.move(key, h.list[last][p])
	})
}

func (h held) flush() {
	free := base("free")
	for c, v := range h.list {
		h.store(v, at(free).Offset(c*h.vecBytes()))
	}
}

// stored is a list of two or more machines in the parameter free.
type stored struct {
	*target
	list, last reg.Register // the last machine's offset
}

func newStored(t *target) stored {
	return stored{t, base("free"), scale(plus(Load(Param("free").Len(), GP64()), -1), t.vecBytes())}
}

func (s stored) first(p int) Op { return s.part(at(s.list), p) }

func (s stored) replace(finish func(p int, key reg.VecPhysical)) {
	key := s.vec()
	s.eachPart(func(p int) { finish(p, key[p]) })
	c := zeroed()
	s.upTo(c, s.vecBytes(), s.last, func() {
		s.eachPart(func(p int) {
			slot := s.part(indexed(s.list, c), p)
			other, sooner := s.fetch(slot.Offset(s.vecBytes())), s.register()
			s.min(other, key[p], sooner)
			s.max(other, key[p], key[p])
			s.move(sooner, slot)
		})
	})
	s.store(key, indexed(s.list, s.last))
}

func (stored) flush() {}
