package main

import (
	"fmt"
	"math/bits"
	"strings"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// function emits one loop. In params, $T stands for the type of a lane.
func (t *target) function(name, params string, body func()) {
	tier, tick := "AVX2", fmt.Sprint("uint", 8*t.tick)
	if t.avx512 {
		tier = "AVX512"
	}
	TEXT(fmt.Sprintf("%s%sx%d", name, tier, 8*t.tick), NOSPLIT, "func("+strings.ReplaceAll(params, "$T", tick)+")")
	Pragma("noescape")
	t.labels, t.taken = 0, 0
	body()
	VZEROUPPER()
	RET()
}

// label returns a name that is new in this function.
func (t *target) label(name string) string {
	t.labels++
	return fmt.Sprint(name, t.labels)
}

// A test sets the flags and jumps to the label if its condition is false.
type test func(otherwise LabelRef)

// below tests a < b, signed.
func below(a, b Op) test {
	return func(otherwise LabelRef) {
		CMPQ(a, b)
		JGE(otherwise)
	}
}

// atLeast tests a ≥ n, signed.
func atLeast(a Op, n int) test {
	return func(otherwise LabelRef) {
		CMPQ(a, U32(n))
		JLT(otherwise)
	}
}

// is tests a = n.
func is(a Op, n int) test {
	return func(otherwise LabelRef) {
		CMPQ(a, U32(n))
		JNE(otherwise)
	}
}

// flag tests a bool in memory.
func flag(at Mem) test {
	return func(otherwise LabelRef) {
		CMPB(at, U8(0))
		JEQ(otherwise)
	}
}

// present tests that a slice in a struct is not nil.
func present(param, name string) test {
	return func(otherwise LabelRef) {
		CMPQ(address(field(param, name).Base()), U8(0))
		JEQ(otherwise)
	}
}

func both(a, b test) test {
	return func(otherwise LabelRef) {
		a(otherwise)
		b(otherwise)
	}
}

func (t *target) when(condition test, then func()) {
	end := t.label("skip")
	condition(LabelRef(end))
	t.scope(then)
	Label(end)
}

func (t *target) either(condition test, then, otherwise func()) {
	other, end := t.label("else"), t.label("done")
	condition(LabelRef(other))
	t.scope(then)
	JMP(LabelRef(end))
	Label(other)
	t.scope(otherwise)
	Label(end)
}

func (t *target) while(condition test, body func()) {
	top := t.label("while")
	Label(top)
	t.when(condition, func() {
		body()
		JMP(LabelRef(top))
	})
}

// upTo runs body, then adds step to at, until at reaches limit. It runs at least once.
func (t *target) upTo(at reg.Register, step int, limit Op, body func()) {
	top := t.label("loop")
	Label(top)
	t.scope(body)
	ADDQ(U32(step), at)
	CMPQ(at, limit)
	JLT(LabelRef(top))
}

// batches advances i to count, in batches of each size in turn.
// The sizes fall to 1. The body gets the index of its first item.
func (t *target) batches(i reg.Register, count Op, sizes []int, body func(i reg.Register, size int)) {
	for _, size := range sizes {
		t.while(func(otherwise LabelRef) { below(plus(i, size-1), count)(otherwise) }, func() {
			body(i, size)
			ADDQ(U32(size), i)
		})
	}
}

// each runs body on each item of a slice parameter.
func (t *target) each(param, itemType string, body func(item gotypes.Component)) {
	typ := t.types.Scope().Lookup(itemType).Type()
	at, left := base(param), Load(Param(param).Len(), GP64())
	t.while(atLeast(left, 1), func() {
		body(gotypes.NewComponent(typ, Mem{Base: at}))
		ADDQ(U32(gotypes.Sizes.Sizeof(typ)), at)
		DECQ(left)
	})
}

func address(c gotypes.Component) Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func field(param, name string) gotypes.Component { return Dereference(Param(param)).Field(name) }

func base(param string) reg.Register { return Load(Param(param).Base(), GP64()) }

func fieldBase(param, name string) reg.Register { return Load(field(param, name).Base(), GP64()) }

func length(param string) Mem { return address(Param(param).Len()) }

func zeroed() reg.GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

func plus(r reg.Register, n int) reg.Register {
	sum := GP64()
	LEAQ(Mem{Base: r, Disp: n}, sum)
	return sum
}

// scale multiplies r by a power of two.
func scale(r reg.Register, factor int) reg.Register {
	SHLQ(U8(bits.TrailingZeros(uint(factor))), r)
	return r
}

// spill keeps a value on the stack, for the inner loops need the registers.
func spill(r reg.Register) Mem {
	slot := AllocLocal(8)
	MOVQ(r, slot)
	return slot
}

func at(base reg.Register) Mem { return Mem{Base: base} }

func indexed(base, offset reg.Register) Mem { return Mem{Base: base, Index: offset, Scale: 1} }

// int32At loads entry i+skip of the int32 slice that starts at list.
func int32At(list, i reg.Register, skip int) reg.Register {
	r := GP64()
	MOVLQSX(Mem{Base: list, Index: i, Scale: 4, Disp: 4 * skip}, r)
	return r
}
