package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// stride is how many places a key sinks between tests. A step too many changes
// nothing, and costs far less than a mispredicted branch.
const stride = 4

// sort is an insertion sort in all lanes at once: each step leaves the greater
// of two keys behind and carries the lesser on.
func (t *target) sort() {
	t.function("sort", "keys []Vec[$T]", func() {
		next, end := t.keyRange()
		first := base("keys")
		t.while(below(next, end), func() {
			key, hole, placed := t.vec(), plus(next, 0), t.label("placed")
			t.load(at(hole), key)
			room := func(n int) test {
				return func(otherwise LabelRef) { below(plus(first, (n-1)*t.vecBytes()), hole)(otherwise) }
			}
			t.while(room(stride), func() {
				t.sink(key, hole, stride)
				t.when(room(1), func() { t.inversion(at(hole).Offset(-t.vecBytes()), key)(LabelRef(placed)) })
			})
			t.while(room(1), func() { t.sink(key, hole, 1) })
			Label(placed)
			t.store(key, at(hole))
			ADDQ(U32(t.vecBytes()), next)
		})
	})
}

func (t *target) sink(key vec, hole reg.Register, steps int) {
	for step := range steps {
		t.eachPart(func(p int) {
			slot := t.part(at(hole).Offset(-step*t.vecBytes()), p)
			before, greater := t.fetch(slot.Offset(-t.vecBytes())), t.register()
			t.max(before, key[p], greater)
			t.min(before, key[p], key[p])
			t.move(greater, slot)
		})
	}
	SUBQ(U32(steps*t.vecBytes()), hole)
}

// inversion tests that the Vec at before is greater than key in some lane.
func (t *target) inversion(before Mem, key vec) test {
	return func(otherwise LabelRef) {
		var sorted choice
		for p := range key {
			c := t.atMost(t.fetch(t.part(before, p)), key[p])
			if p > 0 {
				t.andChoice(sorted, c)
			}
			sorted = c
		}
		if t.avx512 {
			KORTESTW(sorted, sorted)
			JCS(otherwise)
			return
		}
		signs := GP32()
		VPMOVMSKB(sorted, signs)
		INCL(signs)
		JEQ(otherwise)
	}
}
