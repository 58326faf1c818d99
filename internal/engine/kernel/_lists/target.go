package main

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// operation is a step on two vectors whose order does not matter.
type operation int

const (
	later   operation = iota
	earlier           // the minimum
	sum               // in ticks it stops at all bits set
	product           // in ticks it wraps around
	wrapped           // a sum of ticks that wraps around
)

// logic is a step on two masks.
type logic int

const (
	both logic = iota
	either
	unless // the first, but not the second
)

// isa holds the primitives of one instruction set. Results come last, and may be written over any source.
type isa interface {
	// describe returns the name, the bytes in a vector, the number of vector registers, and the general ones.
	describe() (name string, partBytes, vectors int, general []reg)
	argument(to reg)
	leave()

	// read loads a number of 1, 2, 4 or 8 bytes that is not negative.
	read(from address, bytes int, to reg)
	write(from reg, to address)
	set(n int, to reg)
	offset(from reg, by int, to reg)
	multiply(by, to reg)
	// index turns i into base + i·2^shift.
	index(base reg, shift int, i reg)
	jump(label string)
	jumpIfBelow(a, b reg, label string)
	// jumpIfZero and jumpIfAny jump if their test comes out as wanted.
	jumpIfZero(r reg, want bool, label string)

	move(from operand, to vector)
	store(from vector, to address)
	// broadcast fills the lanes with a value of so many bytes, and spread with a whole number.
	broadcast(from address, bytes int, to vector)
	spread(from reg, to vector)
	apply(op operation, a operand, b, to vector)
	// scale multiplies ticks by factors of kernel.WholeFactor, and stops at all bits set.
	scale(ticks, factors, to vector)
	// lookUp sets each lane to the entry of the table that the lane of classes names.
	// The table has count entries, and that register is void afterwards.
	lookUp(table, count reg, classes operand, to vector)

	newMask() mask
	atMost(a vector, b operand, to mask)
	// within tests low ≤ x ≤ high.
	within(low, x, high vector, to mask)
	// same compares whole numbers.
	same(a, b vector, to mask)
	combine(op logic, a, b, to mask)
	// blend takes chosen where the mask is set, and other elsewhere.
	blend(m mask, chosen, other, to vector)
	// only clears the lanes where the mask is not set, and never gives the others the time of that name.
	only(m mask, v vector)
	never(m mask, v vector)
	jumpIfAny(m mask, want bool, label string)
}

// target writes loops for one instruction set.
type target struct {
	*writer
	isa
}

func (t target) function(name string, body func()) {
	var tier string
	tier, _, t.vectors, t.general = t.describe()
	name = fmt.Sprintf("%s%sx%d", name, tier, 8*t.laneBytes())
	declaration := fmt.Sprintf("func %s(l *%s)", name, pick(t.exact, "ExactList", "TickList"))
	fmt.Fprintf(&t.stubs, "\n//go:noescape\n%s\n", declaration)
	fmt.Fprintf(&t.code, "\n// %s\nTEXT ·%s(SB), NOSPLIT, $0-8\n", declaration, name)
	t.labels = 0
	t.scope(func() {
		t.list = t.scalar()
		t.argument(t.list)
		body()
	})
	t.leave()
}

// neverTime is later than any time, and latestTime is the one just before it.
func (w *writer) neverTime() address  { return w.constant(math.MaxUint16, math.Inf(1)) }
func (w *writer) latestTime() address { return w.constant(kernel.Latest, math.MaxFloat64) }

// word returns a new register with a number or a pointer, and listWord with a field of the list.
func (t target) word(from address, bytes int) reg {
	r := t.scalar()
	t.read(from, bytes, r)
	return r
}

func (t target) listField(name string) address { return t.field(t.list, "", name) }
func (t target) listWord(name string) reg      { return t.word(t.listField(name), 8) }
func (t target) length(slice string) reg       { return t.word(t.listField(slice).plus(8), 8) }

func (t target) plus(from reg, by int) reg {
	r := t.scalar()
	t.offset(from, by, r)
	return r
}

// item turns i into the address of that item of one of the list's slices.
func (t target) item(slice string, i reg) address {
	t.scope(func() { t.index(t.listWord(slice), log2(int(t.layout(slice).Size())), i) })
	return address{base: i}
}

func log2(n int) int {
	if bits.OnesCount(uint(n)) != 1 {
		panic(fmt.Sprint(n, " is no power of two"))
	}
	return bits.TrailingZeros(uint(n))
}

// loop runs body, and then moves at on by so many bytes, for as long as it is below end. It runs at least once.
func (t target) loop(at reg, step int, end reg, body func()) {
	top := t.label("loop")
	t.place(top)
	t.scope(body)
	t.offset(at, step, at)
	t.jumpIfBelow(at, end, top)
}

// withSetups runs one of two bodies, by whether the list has setups.
func (t target) withSetups(with, without func()) {
	plain, done := t.label("plain"), t.label("done")
	t.scope(func() { t.jumpIfZero(t.listWord("Means"), true, plain) })
	t.scope(with)
	t.jump(done)
	t.place(plain)
	t.scope(without)
	t.place(done)
}

// part is one of the vectors that make up a row.
type part struct{ number, offset int }

func (p part) of(row address) address { return row.plus(p.offset) }

func (t target) parts() (parts []part) {
	_, bytes, _, _ := t.describe()
	for at := 0; at < rowBytes; at += bytes {
		parts = append(parts, part{len(parts), at})
	}
	return parts
}

func (t target) eachPart(body func(p part)) {
	for _, p := range t.parts() {
		t.scope(func() { body(p) })
	}
}

// row returns new registers that hold the row at an address.
func (t target) row(from address) (row []vector) {
	for _, p := range t.parts() {
		row = append(row, t.fetch(p.of(from)))
	}
	return row
}

func (t target) fetch(from operand) vector {
	v := t.vector()
	t.move(from, v)
	return v
}

// applied returns a new register with the result.
func (t target) applied(op operation, a operand, b vector) vector {
	v := t.vector()
	t.apply(op, a, b, v)
	return v
}

// untied returns the earliest times that are the same moments. In ticks they are the times themselves.
func (t target) untied(times vector) vector {
	if !t.exact {
		return times
	}
	return t.applied(product, t.constant(1, 1-model.Tie), times)
}

// jumpIfAnyPart jumps if test sets a lane of its mask in any part, or with want false if it sets none.
func (t target) jumpIfAnyPart(want bool, label string, test func(p part, to mask)) {
	t.scope(func() {
		all := t.newMask()
		t.eachPart(func(p part) {
			if p.number == 0 {
				test(p, all)
				return
			}
			m := t.newMask()
			test(p, m)
			t.combine(either, m, all, all)
		})
		t.jumpIfAny(all, want, label)
	})
}
