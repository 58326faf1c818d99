package main

import (
	"fmt"
	"strings"
)

// neon is Arm's vector instructions. Go's assembler lacks most of those needed, so they are written as words.
type neon struct{ *writer }

func (neon) describe() (string, int, int, []reg) {
	var general []reg
	for i := range 16 {
		general = append(general, reg(fmt.Sprint("R", i)))
	}
	return "NEON", 16, 32, general
}

// words gives the instructions without their registers, for ticks and for float64.
var words = map[string]uint32{
	"umax.8h": 0x6e606400, "umin.8h": 0x6e606c00, "uqadd.8h": 0x6e600c00, "mul.8h": 0x4e609c00, "add.8h": 0x4e608400,
	"cmhs.8h": 0x6e603c00, "cmeq.8h": 0x6e608c00, "umaxp.4s": 0x6ea0a400,
	"fmax.2d": 0x4e60f400, "fmin.2d": 0x4ee0f400, "fadd.2d": 0x4e60d400, "fmul.2d": 0x6e60dc00,
	"fcmge.2d": 0x6e60e400, "cmeq.2d": 0x6ee08c00,
	"and.16b": 0x4e201c00, "orr.16b": 0x4ea01c00, "bic.16b": 0x4e601c00, "bsl.16b": 0x6e601c00, "sub.8h": 0x6e608400,
	"umull.4s": 0x2e60c000, "umull2.4s": 0x6e60c000, "tbx4.16b": 0x4e007000,
	// The shift of these stands where the second source would.
	"uqshrn.4h": 0x2f009400, "uqshrn2.8h": 0x6f009400,
}

// do emits to = a op b. A name "A/B" is A in ticks and B in float64.
func (n neon) do(name string, a, b, to vector) {
	if ticks, exact, two := strings.Cut(name, "/"); two {
		name = pick(n.exact, exact, ticks)
	}
	if words[name] == 0 {
		panic("no instruction " + name)
	}
	n.emit("WORD $%#08x // %s %d, %d, %d", words[name]|uint32(to)|uint32(a)<<5|uint32(b)<<16, name, to, a, b)
}

// with gives body the operand in a register.
func (n neon) with(o operand, body func(vector)) {
	n.scope(func() {
		v, held := o.(vector)
		if !held {
			v = n.vector()
			n.move(o, v)
		}
		body(v)
	})
}

func (n neon) argument(to reg) { n.emit("MOVD l+0(FP), %s", to) }
func (n neon) leave()          { n.emit("RET") }

func (n neon) read(from address, bytes int, to reg) {
	n.emit("%s %s, %s", map[int]string{1: "MOVBU", 2: "MOVHU", 4: "MOVWU", 8: "MOVD"}[bytes], from, to)
}

func (n neon) write(from reg, to address)       { n.emit("MOVD %s, %s", from, to) }
func (n neon) offset(from reg, by int, to reg)  { n.emit("ADD $%d, %s, %s", by, from, to) }
func (n neon) multiply(by, to reg)              { n.emit("MUL %s, %s", by, to) }
func (n neon) index(base reg, shift int, i reg) { n.emit("ADD %s<<%d, %s, %[1]s", i, shift, base) }
func (n neon) jump(label string)                { n.emit("B %s", label) }
func (n neon) set(value int, to reg)            { n.emit("MOVD $%d, %s", value, to) }

func (n neon) jumpIfZero(r reg, want bool, label string) {
	n.emit("%s %s, %s", pick(want, "CBZ", "CBNZ"), r, label)
}

func (n neon) jumpIfBelow(a, b reg, label string) { n.emit("CMP %s, %s\n\tBLO %s", b, a, label) }

func (n neon) move(from operand, to vector) {
	n.scope(func() {
		switch at, inMemory := from.(address); {
		case !inMemory:
			n.emit("VMOV V%d.B16, V%d.B16", from, to)
		case at.symbol != "":
			n.emit("MOVD $%s, %s\n\tFMOVQ (%[2]s), F%d", at, n.scalar(), to)
		default:
			n.emit("FMOVQ %s, F%d", at, to)
		}
	})
}

func (n neon) store(from vector, to address) { n.emit("FMOVQ F%d, %s", from, to) }

var shapes = map[int]string{2: "H8", 4: "S4", 8: "D2"}

func (n neon) broadcast(from address, bytes int, to vector) {
	n.scope(func() {
		at := n.scalar()
		n.offset(from.base, from.offset, at)
		n.emit("VLD1R (%s), [V%d.%s]", at, to, shapes[bytes])
	})
}

func (n neon) spread(from reg, to vector) { n.emit("VDUP %s, V%d.%s", from, to, shapes[n.laneBytes()]) }

func (n neon) apply(op operation, a operand, b, to vector) {
	names := []string{
		later: "umax.8h/fmax.2d", earlier: "umin.8h/fmin.2d", sum: "uqadd.8h/fadd.2d", product: "mul.8h/fmul.2d", wrapped: "add.8h",
	}
	n.with(a, func(a vector) { n.do(names[op], a, b, to) })
}

func (n neon) scale(ticks, factors, to vector) {
	n.scope(func() {
		low, high := n.vector(), n.vector()
		n.do("umull.4s", ticks, factors, low)
		n.do("umull2.4s", ticks, factors, high)
		n.do("uqshrn.4h", low, vector(32-factorBits), to)
		n.do("uqshrn2.8h", high, vector(32-factorBits), to)
	})
}

func (n neon) lookUp(table, count reg, classes operand, to vector) {
	n.scope(func() {
		index, at := n.vector(), n.scalar()
		n.move(classes, index)
		if n.exact {
			for lane := range 2 {
				n.emit("VMOV V%d.D[%d], %s\n\tMOVD (%s)(%[3]s<<3), %[3]s\n\tVMOV %[3]s, V%[5]d.D[%[2]d]", index, lane, at, table, to)
			}
			return
		}
		end, step, bytes, top := count, n.vector(), n.vector(), n.label("entries")
		n.offset(table, 0, at)
		n.index(table, 1, end)
		n.move(n.constant(32, 0), step)
		// Each turn fills the lanes whose index is among the next 32 entries.
		n.place(top)
		n.apply(earlier, step, index, bytes)
		bytePairs(n, bytes)
		entries := []any{at, n.vector(), n.vector(), n.vector(), n.vector()}
		n.emit("VLD1.P 64(%s), [V%d.B16, V%d.B16, V%d.B16, V%d.B16]", entries...)
		n.do("tbx4.16b", entries[1].(vector), bytes, to)
		n.do("sub.8h", index, step, index)
		n.jumpIfBelow(at, end, top)
	})
}

func (n neon) newMask() mask { return mask(n.vector()) }

func (n neon) atMost(a vector, b operand, to mask) {
	n.with(b, func(b vector) { n.do("cmhs.8h/fcmge.2d", b, a, vector(to)) })
}

func (n neon) within(low, v, high vector, to mask) {
	n.scope(func() {
		above := n.newMask()
		n.atMost(low, v, above)
		n.atMost(v, high, to)
		n.combine(both, above, to, to)
	})
}

func (n neon) same(a, b vector, to mask) { n.do("cmeq.8h/cmeq.2d", a, b, vector(to)) }

func (n neon) combine(op logic, a, b, to mask) {
	n.do([]string{"and.16b", "orr.16b", "bic.16b"}[op], vector(a), vector(b), vector(to))
}

func (n neon) blend(m mask, chosen, other, to vector) {
	n.scope(func() {
		v := n.vector()
		n.move(vector(m), v)
		n.do("bsl.16b", chosen, other, v)
		n.move(v, to)
	})
}

func (n neon) only(m mask, v vector) { n.do("and.16b", vector(m), v, v) }

func (n neon) never(m mask, v vector) {
	if n.exact {
		n.with(n.neverTime(), func(never vector) { n.blend(m, never, v, v) })
	} else {
		n.do("orr.16b", vector(m), v, v)
	}
}

func (n neon) jumpIfAny(m mask, want bool, label string) {
	n.scope(func() {
		folded, r := n.vector(), n.scalar()
		n.do("umaxp.4s", vector(m), vector(m), folded)
		n.emit("VMOV V%d.D[0], %s", folded, r)
		n.jumpIfZero(r, !want, label)
	})
}
