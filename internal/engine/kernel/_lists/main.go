// Command _lists writes the loops for lists in package kernel. Each is written once, in a few vector
// primitives, and comes out for AVX-512, AVX2 and NEON, in ticks and in float64. The file
// lists_lane.go in that package says what the loops do; the comments here say how.
//
// Run it with go generate in the package's folder.
package main

import (
	"errors"
	"log"
	"os"
	"reflect"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

func main() {
	amd64, arm64 := newWriter("amd64"), newWriter("arm64")
	for _, exact := range []bool{false, true} {
		amd64.exact, arm64.exact = exact, exact
		for _, t := range []target{{amd64, x86{amd64, true}}, {amd64, x86{amd64, false}}, {arm64, neon{arm64}}} {
			t.function("arrival", func() { t.passes(model.Arrival) })
			t.function("strict", t.strict)
			t.function("priority", func() { t.passes(model.Priority) })
		}
	}
	for _, w := range []*writer{amd64, arm64} {
		name := "lists_" + w.architecture
		if err := errors.Join(os.WriteFile(name+".go", w.stubs.Bytes(), 0o644), os.WriteFile(name+".s", w.text(), 0o644)); err != nil {
			log.Fatal(err)
		}
	}
}

// layout gives the offsets of the fields of kernel.List and of its parts.
func (w *writer) layout(part string) reflect.Type {
	list := pick(w.exact, reflect.TypeFor[kernel.ExactList](), reflect.TypeFor[kernel.TickList]())
	if part == "" {
		return list
	}
	field, _ := list.FieldByName(part)
	return field.Type.Elem()
}

// field returns the address of a field of the struct at base, which is the list or an item of one of its slices.
func (w *writer) field(base reg, part, name string) address {
	at, in := address{base: base}, w.layout(part)
	field, found := in.FieldByName(name)
	if !found {
		log.Fatalf("%s has no field %s", in, name)
	}
	for _, i := range field.Index {
		at.offset, in = at.offset+int(in.Field(i).Offset), in.Field(i).Type
	}
	return at
}

func pick[V any](first bool, a, b V) V {
	if first {
		return a
	}
	return b
}
