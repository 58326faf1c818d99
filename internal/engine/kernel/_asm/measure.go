package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (t *target) totals() {
	t.function("totals", "sums []uint64, rows []Vec[$T], low, high $T", func() {
		low, high := t.bound("low"), t.bound("high")
		var lowWords reg.VecPhysical
		if t.tick == 2 {
			lowWords = t.constant(0xffff)
		}
		sums, rows := base("sums"), base("rows")
		t.batches(zeroed(), length("rows"), []int{4, 1}, func(i reg.Register, n int) {
			partial := t.registers(n)
			for j, sum := range partial {
				t.eachPart(func(p int) {
					v, spare := pick(p == 0, sum, t.register()), t.register()
					t.max(t.part(at(rows).Offset(j*t.vecBytes()), p), low, v)
					t.min(high, v, v)
					if t.tick == 2 {
						VPSRLD(U8(16), v, spare)
						t.and(lowWords, v, v)
						VPADDD(spare, v, v)
					}
					if p > 0 {
						VPADDD(v, sum, sum)
					}
				})
			}
			ADDQ(U32(n*t.vecBytes()), rows)

			total, to := t.across(partial), Mem{Base: sums, Index: i, Scale: 8}
			if n == 1 {
				r := GP64()
				VMOVD(total.AsX(), r.As32())
				ADDQ(r, to)
				return
			}
			VPMOVZXDQ(total.AsX(), total.AsY())
			VPADDQ(to, total.AsY(), total.AsY())
			VMOVDQU(total.AsY(), to)
		})
	})
}

// bound returns a register with a parameter in every lane.
func (t *target) bound(param string) reg.VecPhysical {
	r := GP64()
	Load(Param(param), r.As32())
	v := t.dwords(r)
	t.broadcast(v.AsX(), v)
	return v
}

// across sums the dwords of each of 1 or 4 registers, and returns the sums as
// the first dwords of one. Transposing lets four rows share each addition.
func (t *target) across(v vec) reg.VecPhysical {
	spare := t.register()
	weave := func(low, high func(...Op), a, b reg.VecPhysical) {
		high(b, a, spare)
		low(b, a, a)
		VPADDD(spare, a, a)
	}
	sum := v[0]
	if len(v) == 4 {
		weave(VPUNPCKLDQ, VPUNPCKHDQ, sum, v[1])
		weave(VPUNPCKLDQ, VPUNPCKHDQ, v[2], v[3])
		weave(VPUNPCKLQDQ, VPUNPCKHQDQ, sum, v[2])
	} else {
		weave(VPUNPCKLDQ, VPUNPCKHDQ, sum, sum)
		weave(VPUNPCKLQDQ, VPUNPCKHQDQ, sum, sum)
	}
	if t.avx512 {
		VEXTRACTI64X4(U8(1), sum, spare.AsY())
		VPADDD(spare.AsY(), sum.AsY(), sum.AsY())
	}
	VEXTRACTI128(U8(1), sum.AsY(), spare.AsX())
	VPADDD(spare.AsX(), sum.AsX(), sum.AsX())
	return sum
}

// The values of kernel.Kind.
const (
	late = iota
	early
	miss
	worst
)

// greater is the predicate of VCMPPS that is Go's >.
const greater = U8(0x1e)

func (t *target) charge() {
	t.function("charge", "kind Kind, costs *Costs, ends []Vec[$T], terms []Term", func() {
		floats := *t
		floats.tick = 4
		costs, zero := t.registers(floats.parts()), t.register()
		to, ends := at(Load(Param("costs"), GP64())), base("ends")
		t.load(to, costs)
		t.clear(zero)
		for _, kind := range []int{late, early, miss, worst} {
			// avo cannot resolve a parameter of a named integer type.
			t.when(is(NewParamAddr("kind", 0), kind), func() {
				t.each("terms", "Term", func(term gotypes.Component) { t.chargeTerm(kind, term, ends, costs, zero) })
			})
		}
		t.store(costs, to)
	})
}

func (t *target) chargeTerm(kind int, term gotypes.Component, ends reg.Register, costs vec, zero reg.VecPhysical) {
	end := indexed(ends, scale(Load(term.Field("Row"), GP64()), t.vecBytes()))
	due, weight, mask, amount := t.register(), t.register(), t.register(), t.register()
	VBROADCASTSS(address(term.Field("Due")), due)
	if kind != worst {
		VBROADCASTSS(address(term.Field("Weight")), weight)
	}
	if !t.avx512 {
		VPBROADCASTD(address(term.Field("Mask")), mask)
	}
	applies, inMask := t.register(), t.register()
	for p, cost := range costs {
		from := end.Offset(p * t.vecBytes() / len(costs))
		if t.tick == 2 {
			VPMOVZXWD(from, amount)
			VCVTDQ2PS(amount, amount)
		} else {
			VCVTDQ2PS(from, amount)
		}
		if kind == early {
			VSUBPS(amount, due, amount)
		} else {
			VSUBPS(due, amount, amount)
		}

		floor, k := pick(kind == worst, cost, zero), K()
		if t.avx512 {
			KMOVW(address(term.Field("Mask")).Offset(2*p), k)
			VCMPPS(greater, floor, amount, k, k)
		} else {
			// A blend reads only the sign, so each lane's bit is shifted there.
			VPSLLVD(t.part(table("toSign", func(lane int) U32 { return U32(31 - lane) }), p), mask, inMask)
			VCMPPS(greater, floor, amount, applies)
			VPAND(inMask, applies, applies)
		}

		if kind == late || kind == early {
			VMULPS(weight, amount, amount)
		}
		added := pick(kind == miss, weight, amount)
		switch {
		case t.avx512 && kind == worst:
			VMOVAPS(amount, k, cost)
		case t.avx512:
			VADDPS(added, cost, k, cost)
		case kind == worst:
			VBLENDVPS(applies, amount, cost, cost)
		default:
			VADDPS(added, cost, amount)
			VBLENDVPS(applies, amount, cost, cost)
		}
	}
}
