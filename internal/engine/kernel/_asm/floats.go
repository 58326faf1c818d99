package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// floats emits arithmetic on groups of registers with 64-bit lanes. Every step waits
// for the one before, so four variables share out all the registers.
type floats struct {
	*target
	a, b, c, d vec
}

func (t *target) groupSize() int { return pick(t.avx512, 8, 4) }

func (t *target) floats() floats {
	v := func() vec { return t.registers(t.groupSize()) }
	return floats{t, v(), v(), v(), v()}
}

// group is an operand for each register of a group.
type group interface{ of(p int) Op }

type groupFunc func(p int) Op

func (g groupFunc) of(p int) Op { return g(p) }
func (v vec) of(p int) Op       { return v[p] }

func same(op Op) group { return groupFunc(func(int) Op { return op }) }

func (f floats) memory(m Mem) group { return groupFunc(func(p int) Op { return f.part(m, p) }) }

func shift(bits int) group { return same(U8(bits)) }

// bits returns a constant in every lane.
func (f floats) bits(value uint64) group {
	return same(longTable(fmt.Sprintf("x%016x", value), 8, func(int) U64 { return U64(value) }))
}

func (f floats) number(value float64) group { return f.bits(math.Float64bits(value)) }

// step emits one instruction for each register, with operands in the assembler's order.
func (f floats) step(instruction func(...Op), operands ...group) {
	for p := range f.groupSize() {
		var ops []Op
		for _, g := range operands {
			ops = append(ops, g.of(p))
		}
		instruction(ops...)
	}
}

func (f floats) copyOf(ops ...Op) { f.move(ops[0], ops[1]) }
func (f floats) andOf(ops ...Op)  { f.and(ops[0], ops[1], ops[2]) }
func (f floats) orOf(ops ...Op)   { f.or(ops[0], ops[1], ops[2]) }
func (f floats) xorOf(ops ...Op)  { f.xor(ops[0], ops[1], ops[2]) }

// series sets sum to the polynomial in x with these coefficients, the highest first.
func (f floats) series(x, sum vec, coefficients ...float64) {
	f.step(VMULPD, f.number(coefficients[0]), x, sum)
	for i, coefficient := range coefficients[1:] {
		if i > 0 {
			f.step(VMULPD, x, sum, sum)
		}
		f.step(VADDPD, f.number(coefficient), sum, sum)
	}
}

// multiply multiplies the whole numbers in a by a constant. AVX2 has only products
// of 32-bit halves, and uses up b and c.
func (f floats) multiply(by uint64) {
	if f.avx512 {
		f.step(VPMULLQ, f.bits(by), f.a, f.a)
		return
	}
	f.step(VPSRLQ, shift(32), f.a, f.b)
	f.step(VPMULUDQ, f.bits(by), f.b, f.b)
	f.step(VPMULUDQ, f.bits(by>>32), f.a, f.c)
	f.step(VPMULUDQ, f.bits(by), f.a, f.a)
	f.step(VPADDQ, f.c, f.b, f.b)
	f.step(VPSLLQ, shift(32), f.b, f.b)
	f.step(VPADDQ, f.b, f.a, f.a)
}
