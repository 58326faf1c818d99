package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// choice is a truth value for each 32-bit lane of a part: a mask register with
// AVX-512, and a vector of all-ones or zero lanes with AVX2.
type choice = reg.Register

func (t *target) choice() choice {
	if t.avx512 {
		return K()
	}
	return t.register()
}

func (t *target) equal(a Op, b reg.VecPhysical) choice {
	c := t.choice()
	VPCMPEQD(a, b, c)
	return c
}

// lessSigned chooses where a < b.
func (t *target) lessSigned(a, b reg.VecPhysical) choice {
	c := t.choice()
	VPCMPGTD(a, b, c)
	return c
}

// atMost chooses where a ≤ b, unsigned.
func (t *target) atMost(a, b reg.VecPhysical) choice {
	c := t.choice()
	if t.avx512 {
		const lessOrEqual = U8(2)
		VPCMPUD(lessOrEqual, b, a, c)
	} else {
		t.min(a, b, c)
		VPCMPEQD(a, c, c)
	}
	return c
}

// The logical operations overwrite their last operand, and return it.

func (t *target) andChoice(a, b choice) choice { return t.logic(KANDW, VPAND, a, b) }
func (t *target) orChoice(a, b choice) choice  { return t.logic(KORW, VPOR, a, b) }

// unless chooses a, but not where b.
func (t *target) unless(a, b choice) choice { return t.logic(KANDNW, VPANDN, a, b) }

func (t *target) logic(onMasks, onVectors func(a, b, to Op), a, b choice) choice {
	pick(t.avx512, onMasks, onVectors)(a, b, b)
	return b
}

func (t *target) copyChoice(from, to choice) { pick(t.avx512, KMOVW, VMOVDQU)(from, to) }

// blend sets to to chosen where c, and to other elsewhere.
func (t *target) blend(c choice, chosen Op, other, to reg.VecPhysical) {
	if t.avx512 {
		VPBLENDMD(chosen, other, c, to)
	} else {
		VPBLENDVB(c, chosen, other, to)
	}
}

// storeWhere writes the chosen lanes of v.
func (t *target) storeWhere(c choice, v reg.VecPhysical, to Mem) {
	// A load can take its value from a pending store only if that is not masked.
	t.scope(func() {
		old := t.fetch(to)
		t.blend(c, v, old, old)
		t.move(old, to)
	})
}

// gather sets the chosen lanes of to to the dwords table[index], and the rest to 0.
func (t *target) gather(c choice, table reg.Register, index, to reg.VecPhysical) {
	t.scope(func() {
		from, pending := Mem{Base: table, Index: index, Scale: 4}, t.choice()
		t.clear(to)
		t.copyChoice(c, pending)
		if t.avx512 {
			VPGATHERDD(from, pending, to)
		} else {
			VPGATHERDD(pending, from, to)
		}
	})
}
