package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (t *target) stamp() {
	t.function("stamp", "keys []Vec[$T]", func() {
		key, end := t.keyRange()
		position, one := t.constant(0), t.constant(1)
		t.while(below(key, end), func() {
			t.eachPart(func(p int) {
				stamped := t.register()
				t.or(t.part(at(key), p), position, stamped)
				t.move(stamped, t.part(at(key), p))
			})
			t.add(one, position, position)
			ADDQ(U32(t.vecBytes()), key)
		})
	})
}

// unpack stores whole keys one lane at a time, as the scatter instructions are slow
// on AMD and AVX2 has none, and then shifts the positions out of all rows.
func (t *target) unpack() {
	t.function("unpack", "ends, keys []Vec[$T], bits int", func() {
		ps, ends := t.positions(), base("ends")
		key, end := t.keyRange()
		t.while(below(key, end), func() {
			for l := range lanes {
				value, row := GP64(), GP64()
				MOVL(at(key).Offset(4*l), value.As32())
				MOVL(value.As32(), row.As32())
				ANDL(ps.pairMask.As32(), row.As32())
				MOVL(value.As32(), indexed(ends, scale(row, t.vecBytes())).Offset(4*l))
			}
			ADDQ(U32(t.vecBytes()), key)
		})
		bits := t.dwords(Load(Param("bits"), GP64()).(reg.GPVirtual))
		last := scale(Load(Param("keys").Len(), GP64()), t.vecBytes())
		ADDQ(ends, last)
		t.while(below(ends, last), func() {
			t.eachPart(func(p int) {
				time := t.fetch(t.part(at(ends), p))
				VPSRLVD(bits, time, time)
				t.move(time, t.part(at(ends), p))
			})
			ADDQ(U32(t.vecBytes()), ends)
		})
	})
}
