package main

import (
	"go/types"
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes     = 32
	cacheLine = 64
)

// target is an instruction set and a lane width. Operands are in the
// assembler's order: the result is last, and only the first may be in memory.
type target struct {
	avx512 bool
	tick   int // bytes in a lane
	types  *types.Package

	labels int
	taken  uint32 // vector registers in use
}

// vec is the 1, 2 or 4 registers that hold a Vec. Each is called a part.
type vec []reg.VecPhysical

func pick[V any](first bool, a, b V) V {
	if first {
		return a
	}
	return b
}

func (t *target) partBytes() int { return pick(t.avx512, 64, 32) }
func (t *target) partLanes() int { return t.partBytes() / t.tick }
func (t *target) vecBytes() int  { return lanes * t.tick }
func (t *target) parts() int     { return t.vecBytes() / t.partBytes() }

// part returns the address of part p of the Vec at m.
func (t *target) part(m Mem, p int) Mem { return m.Offset(p * t.partBytes()) }

// register takes the lowest free vector register until the scope ends. avo's own
// allocator would hand AVX2 code the upper sixteen, which only AVX-512 has.
func (t *target) register() reg.VecPhysical {
	n := bits.TrailingZeros32(^t.taken)
	if n >= pick(t.avx512, 32, 16) {
		panic("out of vector registers")
	}
	t.taken |= 1 << n
	return reg.Vector.Lookup(reg.Index(n), pick(t.avx512, reg.S512, reg.S256)).(reg.VecPhysical)
}

// scope frees the vector registers that body takes.
func (t *target) scope(body func()) {
	before := t.taken
	body()
	t.taken = before
}

func (t *target) registers(n int) vec {
	v := make(vec, n)
	for p := range v {
		v[p] = t.register()
	}
	return v
}

func (t *target) vec() vec { return t.registers(t.parts()) }

func (t *target) vecs(n int) []vec {
	v := make([]vec, n)
	for i := range v {
		v[i] = t.vec()
	}
	return v
}

// eachPart runs body, in a scope, for each part of a Vec.
func (t *target) eachPart(body func(p int)) {
	for p := range t.parts() {
		t.scope(func() { body(p) })
	}
}

func (t *target) move(from, to Op) {
	if t.avx512 {
		VMOVDQU32(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

// fetch returns a new register that holds a copy of from.
func (t *target) fetch(from Op) reg.VecPhysical {
	r := t.register()
	t.move(from, r)
	return r
}

// copy moves a part to memory, from a register or from memory.
func (t *target) copy(from Op, to Mem) {
	if IsMem(from) {
		from = t.fetch(from)
	}
	t.move(from, to)
}

func (t *target) load(from Mem, v vec) {
	for p, r := range v {
		t.move(t.part(from, p), r)
	}
}

func (t *target) store(v vec, to Mem) {
	for p, r := range v {
		t.move(r, t.part(to, p))
	}
}

// prefetch asks for a Vec. A bad address does no harm.
func (t *target) prefetch(from Mem) {
	for offset := 0; offset < t.vecBytes(); offset += cacheLine {
		PREFETCHT0(from.Offset(offset))
	}
}

func (t *target) clear(v ...reg.VecPhysical) {
	for _, r := range v {
		t.xor(r, r, r)
	}
}

func (t *target) add(a, b, to Op)       { pick(t.tick == 2, VPADDW, VPADDD)(a, b, to) }
func (t *target) max(a, b, to Op)       { pick(t.tick == 2, VPMAXUW, VPMAXUD)(a, b, to) }
func (t *target) min(a, b, to Op)       { pick(t.tick == 2, VPMINUW, VPMINUD)(a, b, to) }
func (t *target) broadcast(from, to Op) { pick(t.tick == 2, VPBROADCASTW, VPBROADCASTD)(from, to) }

func (t *target) and(a, b, to Op) { t.bitwise(VPANDD, VPAND, a, b, to) }
func (t *target) or(a, b, to Op)  { t.bitwise(VPORD, VPOR, a, b, to) }
func (t *target) xor(a, b, to Op) { t.bitwise(VPXORD, VPXOR, a, b, to) }

// andNot computes a &^ b.
func (t *target) andNot(a, b, to Op) { t.bitwise(VPANDND, VPANDN, a, b, to) }

func (t *target) bitwise(evex func(...Op), vex func(a, b, to Op), a, b, to Op) {
	if t.avx512 {
		evex(a, b, to)
	} else {
		vex(a, b, to)
	}
}

// dwords returns a new register with the low half of r in every 32 bits.
func (t *target) dwords(r reg.GPVirtual) reg.VecPhysical {
	v := t.register()
	if t.avx512 {
		VPBROADCASTD(r.As32(), v)
	} else {
		VMOVD(r.As32(), v.AsX())
		VPBROADCASTD(v.AsX(), v)
	}
	return v
}

func (t *target) constant(value uint32) reg.VecPhysical {
	r := GP64()
	MOVL(U32(value), r.As32())
	return t.dwords(r)
}

var tables = map[string]Mem{}

// table returns the address of a constant with one entry for each lane.
func table[C Constant](name string, entry func(lane int) C) Mem { return longTable(name, lanes, entry) }

func longTable[C Constant](name string, entries int, entry func(lane int) C) Mem {
	if _, ok := tables[name]; !ok {
		tables[name] = GLOBL(name, RODATA|NOPTR)
		for lane := range entries {
			DATA(lane*entry(lane).Bytes(), entry(lane))
		}
	}
	return tables[name]
}
