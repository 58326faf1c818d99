package main

import (
	"fmt"
	"log"
)

const (
	lanes     = 32
	partBytes = 16
)

// part is the number of a vector register.
type part int

// vec is registers that hold neighbouring lanes: a whole Vec, or a pair of its parts.
type vec []part

func (t *target) vecBytes() int { return lanes * t.tick }

func (t *target) part() part {
	if t.vectors == 32 {
		log.Fatal("out of vector registers")
	}
	t.vectors++
	return part(t.vectors - 1)
}

func (t *target) parts(n int) vec {
	v := make(vec, n)
	for p := range v {
		v[p] = t.part()
	}
	return v
}

func (t *target) vec() vec { return t.parts(t.vecBytes() / partBytes) }

// pair returns the two parts of a Vec that start at a byte.
func (v vec) pair(at int) vec { return v[at/partBytes:][:2] }

// twice returns a pair of one register.
func twice(p part) vec { return vec{p, p} }

// pairs calls body with the first byte of each pair of parts, which is what one
// instruction loads or stores.
func (t *target) pairs(body func(at int)) {
	for at := 0; at < t.vecBytes(); at += 2 * partBytes {
		t.scope(func() { body(at) })
	}
}

func (t *target) load(from reg, at int, v vec) vec {
	for p := 0; p < len(v); p += 2 {
		t.emit("FLDPQ %d(%s), (F%d, F%d)", at+p*partBytes, from, v[p], v[p+1])
	}
	return v
}

// fetch loads a new pair.
func (t *target) fetch(from reg, at int) vec { return t.load(from, at, t.parts(2)) }

func (t *target) store(v vec, to reg, at int) {
	for p := 0; p < len(v); p += 2 {
		t.emit("FSTPQ (F%d, F%d), %d(%s)", v[p], v[p+1], at+p*partBytes, to)
	}
}

// shape is the suffix of a register of lanes.
func (t *target) shape() string {
	if t.tick == 2 {
		return "H8"
	}
	return "S4"
}

// op sets to = a op b in each part, and returns to.
func (t *target) op(name, shape string, a, b, to vec) vec {
	for p := range to {
		t.emit("%s V%[3]d.%[2]s, V%[4]d.%[2]s, V%[5]d.%[2]s", name, shape, b[p], a[p], to[p])
	}
	return to
}

func (t *target) add(a, b, to vec) vec { return t.op("VADD", t.shape(), a, b, to) }
func (t *target) max(a, b, to vec) vec { return t.op("VUMAX", t.shape(), a, b, to) }
func (t *target) min(a, b, to vec) vec { return t.op("VUMIN", t.shape(), a, b, to) }
func (t *target) and(a, b, to vec) vec { return t.op("VAND", "B16", a, b, to) }
func (t *target) or(a, b, to vec) vec  { return t.op("VORR", "B16", a, b, to) }
func (t *target) xor(a, b, to vec) vec { return t.op("VEOR", "B16", a, b, to) }

// blend copies from to to where the mask is set.
func (t *target) blend(from, mask, to vec) vec { return t.op("VBIT", "B16", from, mask, to) }

func (t *target) clear(v vec) vec {
	for _, p := range v {
		t.emit("VMOVI $0, V%d.B16", p)
	}
	return v
}

// broadcast returns a new pair with a register's low bits in every lane.
func (t *target) broadcast(r reg, shape string) vec {
	p := t.part()
	t.emit("VDUP %s, V%d.%s", r, p, shape)
	return twice(p)
}

// word is an instruction that Go's assembler lacks. The registers go in bits 0
// (result), 5 and 16 (sources); text is in Arm's syntax, result first.
type word struct {
	code uint32
	text string
}

var (
	fadd   = word{0x4e20d400, "fadd v%d.4s, v%d.4s, v%d.4s"}
	fsub   = word{0x4ea0d400, "fsub v%d.4s, v%d.4s, v%d.4s"}
	fmul   = word{0x6e20dc00, "fmul v%d.4s, v%d.4s, v%d.4s"}
	fcmgt  = word{0x6ea0e400, "fcmgt v%d.4s, v%d.4s, v%d.4s"}
	ucvtf  = word{0x6e21d800, "ucvtf v%d.4s, v%d.4s"}
	uadalp = word{0x6e606800, "uadalp v%d.4s, v%d.8h"}
)

// encode sets each part of to from the same part of one or two sources, and returns to.
func (t *target) encode(w word, to vec, sources ...vec) vec {
	for p := range to {
		code, operands := w.code|uint32(to[p]), []any{to[p]}
		for i, source := range sources {
			code |= uint32(source[p]) << []int{5, 16}[i]
			operands = append(operands, source[p])
		}
		t.emit("WORD $%#08x // %s", code, fmt.Sprintf(w.text, operands...))
	}
	return to
}

// bitTable writes a Vec in which each lane has its own bit of a mask. Narrow
// lanes have the bit in their half of the mask.
func (t *target) bitTable() {
	width := 8 * t.tick
	t.code.WriteString("\n")
	for l := range lanes {
		fmt.Fprintf(&t.code, "DATA laneBits%d<>+%d(SB)/%d, $%#x\n", width, l*t.tick, t.tick, uint32(1)<<(l%width))
	}
	fmt.Fprintf(&t.code, "GLOBL laneBits%d<>(SB), RODATA|NOPTR, $%d\n", width, t.vecBytes())
}

// laneBits loads the bitTable for lanes of tick bytes.
func (t *target) laneBits(tick int) vec {
	return t.load(t.value("MOVD $laneBits%d<>(SB)", 8*tick), 0, t.parts(lanes*tick/partBytes))
}
