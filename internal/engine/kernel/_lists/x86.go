package main

import (
	"fmt"
	"strings"
)

// x86 is AVX-512 or AVX2. Only the first operand of an instruction may be in memory.
type x86 struct {
	*writer
	avx512 bool
}

// R15 is left out, as the linker may need it to reach a constant.
func (x x86) describe() (string, int, int, []reg) {
	general := []reg{"AX", "BX", "CX", "DX", "SI", "DI", "R8", "R9", "R10", "R11", "R12", "R13", "R14"}
	return pick(x.avx512, "AVX512", "AVX2"), pick(x.avx512, 64, 32), pick(x.avx512, 32, 16), general
}

// do emits an instruction. A name "A/B" is A in ticks and B in float64.
func (x x86) do(name string, operands ...any) {
	if ticks, exact, two := strings.Cut(name, "/"); two {
		name = pick(x.exact, exact, ticks)
	}
	texts := make([]string, len(operands))
	for i, o := range operands {
		switch o := o.(type) {
		case vector:
			texts[i] = fmt.Sprint(pick(x.avx512, "Z", "Y"), int(o))
		case mask:
			texts[i] = pick(x.avx512, fmt.Sprint("K", int(o)+1), fmt.Sprint("Y", int(o)))
		case int:
			texts[i] = fmt.Sprint("$", o)
		default:
			texts[i] = fmt.Sprint(o)
		}
	}
	x.emit("%s %s", name, strings.Join(texts, ", "))
}

func (x x86) argument(to reg) { x.do("MOVQ", "l+0(FP)", to) }
func (x x86) leave()          { x.emit("VZEROUPPER\n\tRET") }

func (x x86) read(from address, bytes int, to reg) {
	x.do(map[int]string{1: "MOVBQZX", 2: "MOVWQZX", 4: "MOVL", 8: "MOVQ"}[bytes], from, to)
}

func (x x86) write(from reg, to address)      { x.do("MOVQ", from, to) }
func (x x86) offset(from reg, by int, to reg) { x.do("LEAQ", address{base: from, offset: by}, to) }
func (x x86) set(n int, to reg)               { x.do("MOVQ", n, to) }
func (x x86) multiply(by, to reg)             { x.do("IMULQ", by, to) }
func (x x86) jump(label string)               { x.do("JMP", label) }

func (x x86) index(base reg, shift int, i reg) {
	x.do("SHLQ", shift, i)
	x.do("ADDQ", base, i)
}

func (x x86) jumpIfBelow(a, b reg, label string) {
	x.do("CMPQ", a, b)
	x.do("JCS", label)
}

func (x x86) jumpIfZero(r reg, want bool, label string) {
	x.do("TESTQ", r, r)
	x.do(pick(want, "JEQ", "JNE"), label)
}

func (x x86) move(from operand, to vector)  { x.do("VMOVUPS", from, to) }
func (x x86) store(from vector, to address) { x.do("VMOVUPS", from, to) }

func (x x86) broadcast(from address, bytes int, to vector) {
	x.do(map[int]string{2: "VPBROADCASTW", 4: "VPBROADCASTD", 8: "VPBROADCASTQ"}[bytes], from, to)
}

func (x x86) spread(from reg, to vector) {
	low := fmt.Sprint("X", int(to))
	x.do("VMOVQ", from, low)
	x.do("VPBROADCASTW/VPBROADCASTQ", low, to)
}

func (x x86) apply(op operation, a operand, b, to vector) {
	names := []string{
		later: "VPMAXUW/VMAXPD", earlier: "VPMINUW/VMINPD", sum: "VPADDUSW/VADDPD", product: "VPMULLW/VMULPD", wrapped: "VPADDW",
	}
	x.do(names[op], a, b, to)
}

func (x x86) scale(ticks, factors, to vector) {
	x.scope(func() {
		high := x.vector()
		x.do("VPMULHUW", ticks, factors, high)
		x.do("VPMULLW", ticks, factors, to)
		x.do("VPSRLW", factorBits, to, to)
		for range 16 - factorBits {
			x.apply(sum, high, high, high)
		}
		x.apply(sum, high, to, to)
	})
}

func (x x86) lookUp(table, count reg, classes operand, to vector) {
	x.scope(func() {
		index := x.vector()
		x.move(classes, index)
		x.do("VXORPS", to, to, to)
		if x.exact {
			pending, entries := x.newMask(), fmt.Sprintf("(%s)(%s%d*8)", table, pick(x.avx512, "Z", "Y"), index)
			x.same(index, index, pending)
			x.do("VGATHERQPD", pick(x.avx512, []any{entries, pending, to}, []any{pending, entries, to})...)
			return
		}
		at, end, top := x.scalar(), count, x.label("entries")
		x.offset(table, 0, at)
		x.emit("LEAQ (%s)(%s*2), %s", table, count, end)
		entries := pick(x.avx512, x.permuteWords, x.shuffleBytes)(address{base: at}, index, to, top)
		x.offset(at, 2*entries, at)
		x.jumpIfBelow(at, end, top)
	})
}

// permuteWords begins a loop at the label. Each turn fills the lanes whose index is among the next entries, whose number it returns.
func (x x86) permuteWords(entries address, index, to vector, label string) int {
	here := x.newMask()
	x.place(label)
	x.atMost(index, x.constant(31, 0), here)
	x.do("VPERMW", entries, index, here, to)
	x.do("VPSUBW", x.constant(32, 0), index, index)
	return 32
}

// shuffleBytes is the same with AVX2. Both bytes of a lane count down the turns, and it is written until they are below 0.
func (x x86) shuffleBytes(entries address, index, to vector, label string) int {
	found, turns := x.vector(), x.vector()
	x.do("VPSRLW", 3, index, turns)
	x.apply(product, x.constant(0x0101, 0), turns, turns)
	x.do("VPAND", x.constant(7, 0), index, index)
	bytePairs(x, index)
	x.place(label)
	x.do("VBROADCASTI128", entries, found)
	x.do("VPSHUFB", index, found, found)
	x.do("VPBLENDVB", turns, to, found, to)
	x.do("VPSUBB", x.constant(0x0101, 0), turns, turns)
	return 8
}

func (x x86) newMask() mask {
	if x.avx512 {
		return mask(take(&x.taken.masks, 7))
	}
	return mask(x.vector())
}

const lessOrEqual = 2

func (x x86) atMost(a vector, b operand, to mask) {
	if x.avx512 || x.exact {
		x.do("VPCMPUW/VCMPPD", lessOrEqual, b, a, to)
		return
	}
	x.apply(earlier, b, a, vector(to))
	x.same(a, vector(to), to)
}

func (x x86) within(low, v, high vector, to mask) {
	x.scope(func() {
		if x.avx512 || x.exact {
			above := x.newMask()
			x.atMost(low, v, above)
			x.atMost(v, high, to)
			x.combine(both, above, to, to)
			return
		}
		raised := x.vector()
		x.apply(later, low, v, raised)
		x.apply(earlier, high, v, vector(to))
		x.same(raised, vector(to), to)
	})
}

func (x x86) same(a, b vector, to mask) { x.do("VPCMPEQW/VPCMPEQQ", a, b, to) }

func (x x86) combine(op logic, a, b, to mask) {
	x.do(pick(x.avx512, []string{"KANDD", "KORD", "KANDND"}, []string{"VPAND", "VPOR", "VPANDN"})[op], a, b, to)
}

func (x x86) blend(m mask, chosen, other, to vector) { x.blendFrom(m, chosen, other, to) }

func (x x86) blendFrom(m mask, chosen operand, other, to vector) {
	if x.avx512 {
		x.do("VPBLENDMW/VBLENDMPD", chosen, other, m, to)
	} else {
		x.do("VPBLENDVB/VBLENDVPD", m, chosen, other, to)
	}
}

func (x x86) only(m mask, v vector) {
	if x.avx512 {
		x.do("VMOVDQU16.Z/VMOVUPD.Z", v, m, v)
	} else {
		x.do("VPAND/VANDPD", m, v, v)
	}
}

func (x x86) never(m mask, v vector) {
	if x.avx512 || x.exact {
		x.blendFrom(m, x.neverTime(), v, v)
	} else {
		x.do("VPOR", m, v, v)
	}
}

func (x x86) jumpIfAny(m mask, want bool, label string) {
	x.do(pick(x.avx512, "KORTESTD", "VPTEST"), m, m)
	x.do(pick(want, "JNE", "JEQ"), label)
}
