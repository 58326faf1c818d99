package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	golden    = 0x9e3779b97f4a7c15
	halfBlock = 64 // values
)

// drawer walks the parameter dst. counter is the generator's state before the value at to.
type drawer struct {
	floats
	to, counter reg.Register
}

// eachBlock runs body at every so many values of dst.
func (t *target) eachBlock(values int, body func(d drawer)) {
	d := drawer{t.floats(), base("dst"), Load(Param("seed"), GP64())}
	end, stride := scale(Load(Param("dst").Len(), GP64()), t.tick), GP64()
	ADDQ(d.to, end)
	MOVQ(U64(uint64(values)*golden), stride)
	t.while(below(d.to, end), func() {
		body(d)
		ADDQ(U32(values*t.tick), d.to)
		ADDQ(stride, d.counter)
	})
}

func (f floats) values() int { return f.groupSize() * f.partLanes() }

func (d drawer) from(value int) group { return d.memory(at(d.to).Offset(value * d.tick)) }

// words sets a to the words of the values from the given one on.
func (d drawer) words(value int) {
	state := GP64()
	MOVQ(U64(uint64(value)*golden), state)
	ADDQ(d.counter, state)
	all := d.b[0]
	VMOVQ(state, all.AsX())
	VPBROADCASTQ(all.AsX(), all)
	d.step(VPADDQ, d.memory(longTable("steps", halfBlock, func(lane int) U64 { return U64(uint64(lane+1) * golden) })), same(all), d.a)
	fold := func(bits int) {
		d.step(VPSRLQ, shift(bits), d.a, d.b)
		d.step(d.xorOf, d.b, d.a, d.a)
	}
	fold(30)
	d.multiply(0xbf58476d1ce4e5b9)
	fold(27)
	d.multiply(0x94d049bb133111eb)
	fold(31)
}

// minusLog replaces the words in a. AVX2 cannot convert whole numbers of 64 bits,
// so they go into the fraction of a power of two, which is then taken away.
func (f floats) minusLog() {
	const one, rootHalf, fraction = 0x3ff << 52, 0x3fe6a09e667f3bcd, 1<<52 - 1
	a, b, c, d := f.a, f.b, f.c, f.d
	f.step(VPSRLQ, shift(32), a, b)
	f.step(f.orOf, f.number(0x1p20), b, b)
	f.step(VSUBPD, f.number(0x1p20+0x1p-12), b, b)
	f.step(f.andOf, f.bits(1<<32-1), a, a)
	f.step(f.orOf, f.bits(math.Float64bits(0x1p-12)|1), a, a)
	f.step(VADDPD, b, a, a)

	f.step(VPADDQ, f.bits(one-rootHalf), a, a)
	f.step(VPSRLQ, shift(52), a, d)
	f.step(f.andOf, f.bits(fraction), a, a)
	f.step(VPADDQ, f.bits(rootHalf), a, a)
	f.step(VADDPD, f.number(1), a, b)
	f.step(VSUBPD, f.number(1), a, a)
	f.step(VDIVPD, b, a, a)

	// The exponent is at most 1023, so flipping its ten bits takes it from 1023.
	f.step(f.xorOf, f.bits(math.Float64bits(0x1p52)|1023), d, d)
	f.step(VSUBPD, f.number(0x1p52), d, d)
	f.step(VMULPD, f.number(math.Ln2), d, d)

	f.step(VMULPD, a, a, b)
	f.series(b, c, 2.0/15, 2.0/13, 2.0/11, 2.0/9, 2.0/7, 2.0/5, 2.0/3, 2)
	f.step(VMULPD, c, a, a)
	f.step(VSUBPD, a, d, a)
}

const drawParams = "dst []float64, seed uint64"

func (t *target) exponentials() {
	t.function("exponentials", drawParams, func() {
		t.eachBlock(t.groupSize()*t.partLanes(), func(d drawer) {
			d.words(0)
			d.minusLog()
			d.step(d.copyOf, d.a, d.from(0))
		})
	})
}

// normals takes two passes, as the processor can then see several short chains at once.
func (t *target) normals() {
	t.function("normals", drawParams, func() {
		for _, pass := range []func(drawer, int){drawer.diameters, drawer.turn} {
			t.scope(func() {
				t.eachBlock(2*halfBlock, func(d drawer) {
					for value := 0; value < halfBlock; value += d.values() {
						pass(d, value)
					}
				})
			})
		}
	})
}

func (d drawer) diameters(value int) {
	d.words(value)
	d.minusLog()
	d.step(VMULPD, d.number(8), d.a, d.a)
	d.step(VSQRTPD, d.a, d.a)
	d.step(d.copyOf, d.a, d.from(value))
}

func (d drawer) turn(value int) {
	sign, sine, square, other, diameter := d.a, d.b, d.c, d.d, d.from(value)
	d.words(halfBlock + value)
	d.step(VPSRLQ, shift(12), d.a, sine)
	d.step(VPSLLQ, shift(63), d.a, sign)
	d.step(d.orOf, d.number(1), sine, sine)
	d.step(VSUBPD, d.number(1.5), sine, sine)
	d.step(VMULPD, d.number(math.Pi/2), sine, sine)
	d.step(VMULPD, sine, sine, square)
	d.series(square, other, 1.0/6227020800, -1.0/39916800, 1.0/362880, -1.0/5040, 1.0/120, -1.0/6, 1)
	d.step(VMULPD, other, sine, sine)
	d.step(VMULPD, sine, sine, square)
	d.step(VMULPD, diameter, sine, sine)

	d.step(d.copyOf, d.number(0.5), other)
	d.step(VSUBPD, square, other, other)
	d.step(VMULPD, diameter, other, other)
	d.step(d.xorOf, sign, other, other)
	d.step(d.copyOf, other, d.from(value))

	d.step(d.copyOf, d.number(1), other)
	d.step(VSUBPD, square, other, other)
	d.step(VSQRTPD, other, other)
	d.step(VMULPD, other, sine, sine)
	d.step(d.copyOf, sine, d.from(halfBlock+value))
}

func (t *target) lognormals() {
	t.function("lognormals", "scores, means, sigmas []float64", func() {
		const round = 3 << 51
		f, offset, end := t.floats(), zeroed(), scale(Load(Param("scores").Len(), GP64()), t.tick)
		slice := func(name string) group { return f.memory(indexed(base(name), offset)) }
		scores, means, sigmas := slice("scores"), slice("means"), slice("sigmas")
		x, rounded, sum := f.a, f.b, f.c
		t.while(below(offset, end), func() {
			f.step(f.copyOf, sigmas, f.d)
			f.step(VMULPD, f.number(-0.5), f.d, x)
			f.step(VADDPD, scores, x, x)
			f.step(VMULPD, f.d, x, x)
			f.step(VMULPD, f.number(math.Log2E), x, x)
			f.step(VADDPD, f.number(round), x, rounded)
			f.step(VSUBPD, f.number(round), rounded, sum)
			f.step(VSUBPD, sum, x, x)
			f.step(VMULPD, f.number(math.Ln2), x, x)
			f.series(x, sum, 1.0/3628800, 1.0/362880, 1.0/40320, 1.0/5040, 1.0/720, 1.0/120, 1.0/24, 1.0/6, 0.5, 1, 1)
			f.step(VPSLLQ, shift(52), rounded, rounded)
			f.step(VPADDQ, rounded, sum, sum)
			f.step(VMULPD, means, sum, sum)
			f.step(f.copyOf, sum, scores)
			ADDQ(U32(t.groupSize()*t.partBytes()), offset)
		})
	})
}
