package main

import (
	"bytes"
	"fmt"
	"log"
	"math/bits"
	"strings"
)

// target collects the output, and knows the function that is being written.
type target struct {
	code, stubs bytes.Buffer
	tick        int // bytes in a lane

	params           map[string]int // offsets in the frame
	labels           int
	scalars, vectors int // how many registers are taken
}

// reg is a general register.
type reg string

// usable leaves out R16 and R17 (the linker's), R18 (the platform's), R27 (the
// assembler's), R28 (the goroutine), and the frame and link registers.
var usable = strings.Fields("R0 R1 R2 R3 R4 R5 R6 R7 R8 R9 R10 R11 R12 R13 R14 R15 R19 R20 R21 R22 R23 R24 R25 R26")

func (t *target) scalar() reg {
	if t.scalars == len(usable) {
		log.Fatal("out of general registers")
	}
	t.scalars++
	return reg(usable[t.scalars-1])
}

// scope frees the registers that body takes.
func (t *target) scope(body func()) {
	scalars, vectors := t.scalars, t.vectors
	body()
	t.scalars, t.vectors = scalars, vectors
}

func (t *target) emit(format string, args ...any) { fmt.Fprintf(&t.code, "\t"+format+"\n", args...) }

// function writes a loop and its declaration. Each parameter has its own type, in
// which $T is the lane's.
func (t *target) function(name, signature string, body func()) {
	name = fmt.Sprintf("%sNEONx%d", name, 8*t.tick)
	t.params, t.labels = map[string]int{}, 0
	size := 0
	for param := range strings.SplitSeq(signature, ", ") {
		param, kind, _ := strings.Cut(param, " ")
		t.params[param] = size
		switch {
		case strings.HasPrefix(kind, "[]"):
			size += 24
		case kind == "$T":
			size += t.tick
		default:
			size += 8
		}
	}
	declaration := fmt.Sprintf("func %s(%s)", name, strings.ReplaceAll(signature, "$T", fmt.Sprint("uint", 8*t.tick)))
	fmt.Fprintf(&t.stubs, "\n//go:noescape\n%s\n", declaration)
	fmt.Fprintf(&t.code, "\n// %s\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", declaration, name, size)
	t.scope(body)
	t.emit("RET")
}

// value returns a new register, set by an instruction with the given sources.
func (t *target) value(format string, args ...any) reg {
	r := t.scalar()
	t.emit(format+", %s", append(args, r)...)
	return r
}

func (t *target) param(name string) reg { return t.value("MOVD %s+%d(FP)", name, t.params[name]) }
func (t *target) base(name string) reg  { return t.value("MOVD %s_base+%d(FP)", name, t.params[name]) }
func (t *target) count(name string) reg { return t.value("MOVD %s_len+%d(FP)", name, t.params[name]+8) }
func (t *target) clone(r reg) reg       { return t.value("MOVD %s", r) }

func log2(size int) int { return bits.TrailingZeros(uint(size)) }

// index turns i into the address of entry i, where entries are size bytes long.
func (t *target) index(base, i reg, size int) reg {
	t.emit("ADD %s<<%d, %s, %s", i, log2(size), base, i)
	return i
}

// step moves each pointer by a number of Vecs.
func (t *target) step(vecs int, pointers ...reg) {
	for _, r := range pointers {
		t.emit("ADD $%d, %s", vecs*t.vecBytes(), r)
	}
}

func (t *target) label(name string) string {
	t.labels++
	return fmt.Sprint(name, t.labels)
}

func (t *target) place(label string) { fmt.Fprintf(&t.code, "\n%s:\n", label) }

// repeat runs body count times, and counts the register down to 0.
func (t *target) repeat(count reg, body func()) {
	loop, done := t.label("loop"), t.label("done")
	t.emit("CBZ %s, %s", count, done)
	t.place(loop)
	t.scope(body)
	t.emit("SUB $1, %s", count)
	t.emit("CBNZ %s, %s", count, loop)
	t.place(done)
}

// when runs body unless the register is 0.
func (t *target) when(r reg, body func()) {
	skip := t.label("skip")
	t.emit("CBZ %s, %s", r, skip)
	t.scope(body)
	t.place(skip)
}

// either runs body(true) unless the register is 0, and else body(false).
func (t *target) either(r reg, body func(set bool)) {
	end := t.label("end")
	t.when(r, func() {
		body(true)
		t.emit("B %s", end)
	})
	t.scope(func() { body(false) })
	t.place(end)
}

// each runs body with the address of each struct in a slice.
func (t *target) each(slice, structure string, body func(entry reg)) {
	entry := t.base(slice)
	t.repeat(t.count(slice), func() {
		body(entry)
		t.emit("ADD $%s__size, %s", structure, entry)
	})
}
